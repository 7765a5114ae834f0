"""Messages as a code and its parameters, for programs that must not depend on the words."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BaseModel, Field

from basestock.hosting import Message, plain_params


class Coded(BaseModel):
    """A message for programs to read."""

    code: str = Field(description="Stays the same in later releases, while the words may change.")
    params: dict[str, Any] = Field(description="The figures and names in the message.")


WarningCodes = Annotated[list[Coded], Field(description="One for each of `warnings`, in order.")]


def warning_codes(warnings: Iterable[str]) -> list[dict[str, Any]]:
    """One entry for each warning, in the same order."""
    return [
        {"code": warning.code, "params": plain_params(warning.params)}
        if isinstance(warning, Message)
        else {"code": "note", "params": {}}
        for warning in warnings
    ]
