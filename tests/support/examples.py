"""The model files of `examples/`."""

import json

from solver import Model
from solver.methods.selection import select_method
from tests.support.servers import ROOT

FILES = {path.stem: path for path in sorted((ROOT / "examples").glob("*.json"))}
MODELS = {name: json.loads(path.read_text(encoding="utf-8")) for name, path in FILES.items()}
COARSE_UNIT = {
    "stages": [{"holding_cost": 0.1, "capacity": 300}, {"holding_cost": 0.04, "capacity": 360}],
    "backorder_cost": 1.5,
    "unit": 12,
    "demand": {"type": "normal", "mean": 240, "std": 60},
    "horizon": {"type": "finite", "periods": 8},
}
DECOMPOSED = [
    name for name in MODELS if select_method(Model.parse(MODELS[name])).method == "echelon"
]


def state_of(model):
    """The last season or Markov state, or None where the demand has none."""
    return len(model["demand"].get("seasons") or model["demand"].get("states") or ()) or None
