"""A policy's id: a hash of what its model means. docs/storage.md defines it; it never changes.

The canonical text is written here by hand, so that no library's serialiser can alter it.
"""

import hashlib
import math
import re
from collections.abc import Sequence

from pydantic import BaseModel

from basestock import Discrete, Empirical, Markov, Model, Network

ID_PATTERN = re.compile("[0-9a-f]{32}")


def id_of(model: Model | Network) -> str:
    return hashlib.sha256(canonical_text(model).encode()).hexdigest()[:32]


def canonical_text(value: object) -> str:
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return f"{value + 0.0:.11e}"  # Twelve digits; adding zero turns -0 into 0.
    if isinstance(value, str):
        # Escaped, so that no site's name can pass for other fields.
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    if isinstance(value, tuple | list):
        return f"[{','.join(map(canonical_text, value))}]"
    if isinstance(value, BaseModel):
        return _object_text(value)
    raise TypeError(f"{type(value).__name__} has no canonical form")


def _object_text(part: BaseModel) -> str:
    members = []
    for name, field in sorted(type(part).model_fields.items()):
        text = canonical_text(_meaning(part, name))
        # Leaving defaults out lets a later release add optional fields and keep every id.
        if name == "type" or field.is_required() or text != canonical_text(field.default):
            members.append(f'"{name}":{text}')
    return f"{{{','.join(members)}}}"


def _meaning(part: BaseModel, name: str) -> object:
    match part, name:
        case Empirical(history=history), "history":
            return sorted(history)
        case Discrete(probabilities=probabilities), "probabilities":
            return _rescaled(probabilities)
        case Markov(transitions=rows), "transitions":
            return [_rescaled(row) for row in rows]
    return getattr(part, name)


def _rescaled(probabilities: Sequence[float]) -> list[float]:
    total = math.fsum(probabilities)
    return [probability / total for probability in probabilities]
