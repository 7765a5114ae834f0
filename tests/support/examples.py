"""The model files of `examples/`."""

import json

from solver import Model
from solver.methods.selection import select_method
from tests.support.servers import ROOT

FILES = {path.stem: path for path in sorted((ROOT / "examples").glob("*.json"))}
MODELS = {name: json.loads(path.read_text(encoding="utf-8")) for name, path in FILES.items()}
DECOMPOSED = [
    name for name in MODELS if select_method(Model.parse(MODELS[name])).method == "echelon"
]


def state_of(model):
    """The last season or Markov state, or None where the demand has none."""
    return len(model["demand"].get("seasons") or model["demand"].get("states") or ()) or None
