"""Errors that name the field at fault and the cure."""

from typing import NamedTuple, Self


class FieldError(NamedTuple):
    """One fault; `field` is a dotted path such as `stages.0.capacity`, or empty for the whole."""

    field: str
    message: str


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
