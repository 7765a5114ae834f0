"""Messages as a code and its parameters, for programs that must not depend on the words."""

import math
from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from pydantic import BaseModel, Field

from basestock.hosting import Message


class Coded(BaseModel):
    """A message for programs to read."""

    code: str = Field(description="Stays the same in later releases, while the words may change.")
    params: dict[str, Any] = Field(description="The figures and names in the message.")


WarningCodes = Annotated[list[Coded], Field(description="One for each of `warnings`, in order.")]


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
