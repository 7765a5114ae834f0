"""Errors that name the field at fault and the cure."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from solver.wording import Message, Naming, renamed


class FieldError(NamedTuple):
    """One fault; `field` is a dotted path such as `stages.0.capacity`, or empty for the whole."""

    field: str
    message: str

    @property
    def code(self) -> str:
        """The kind of fault, which stays the same in later releases."""
        return self.message.code if isinstance(self.message, Message) else "invalid"

    @property
    def params(self) -> Mapping[str, Any]:
        """The figures and names in the message."""
        return self.message.params if isinstance(self.message, Message) else {}


class InputError(ValueError):
    """A model or a query that cannot be answered as given."""

    def __init__(self, *errors: FieldError) -> None:
        super().__init__(*errors)
        self.errors = errors

    @classmethod
    def at(cls, field: str, message: str) -> Self:
        """The error for a single field."""
        return cls(FieldError(field, message))

    def __str__(self) -> str:
        return " ".join(f"{field}: {text}" if field else text for field, text in self.errors)


class TooLargeError(InputError):
    """A valid model that needs more time or memory than the allowed methods may take."""


def with_names(error: InputError, naming: Naming) -> InputError:
    """The same error with each field called what `naming` calls it."""
    return type(error)(
        *(
            FieldError(field and naming(field), renamed(text, naming))
            for field, text in error.errors
        )
    )
