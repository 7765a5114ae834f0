"""The example models that the page offers, under the titles that their README gives them."""

import json
import re
from pathlib import Path
from typing import Any

_HERE = Path(__file__).parent
_TABLE_ROW = re.compile(r"^\| `(\w+)\.json` \| (.+?) \|", re.MULTILINE)


def list_examples() -> list[dict[str, Any]]:
    # A wheel carries the folder inside this package; a checkout has it at the top.
    packed = _HERE / "examples"
    folder = packed if packed.is_dir() else _HERE.parents[1] / "examples"
    return [
        {
            "name": name,
            "title": title.replace("`", ""),
            "model": json.loads((folder / f"{name}.json").read_bytes()),
        }
        for name, title in _TABLE_ROW.findall((folder / "README.md").read_text(encoding="utf-8"))
    ]
