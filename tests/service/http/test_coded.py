import json

import numpy as np

from service.http.coded import warning_codes
from solver.hosting import Joined, Name, Template


def test_parameters_become_plain_data():
    inner = Template("inner", "Set {@unit}.")()
    warning = Template("outer", "{cure} {names} {size} {most}")(
        cure=inner, names=Joined([Name("a"), np.int64(2)]), size=np.float64(0.5), most=np.inf
    )
    params = {"cure": "Set unit.", "names": ["a", 2], "size": 0.5, "most": "inf"}
    assert json.loads(json.dumps(warning_codes([warning, "Plain."]), allow_nan=False)) == [
        {"code": "outer", "params": params},
        {"code": "note", "params": {}},
    ]
