"""Messages as a code and its parameters, for programs that must not depend on the words."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from solver.hosting import Message


def warning_codes(warnings: Iterable[str]) -> list[dict[str, Any]]:
    """One entry for each warning, in the same order."""
    return [
        {"code": warning.code, "params": plain(warning.params)}
        if isinstance(warning, Message)
        else {"code": "note", "params": {}}
        for warning in warnings
    ]


def plain(value: object) -> Any:
    """A message's parameters as JSON data. What JSON cannot hold, such as infinity, is text."""
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays.
        value = value.tolist()
    if value is None or isinstance(value, int) or (type(value) is float and math.isfinite(value)):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(part) for key, part in value.items()}
    if isinstance(value, tuple | list):
        return [plain(part) for part in value]
    return str(value)
