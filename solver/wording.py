"""Errors, warnings and reasons as text that also carries a stable code and its parameters.

Each layer words its own in its `messages` module. Code branches on `code`, never on the words.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

Naming = Callable[[str], str]


class Name(str):
    """A parameter that names a field, which a command may know as a flag or a column."""


class Joined(tuple[Any, ...]):
    """A parameter of several parts, written with `separator` between them."""

    separator: str

    def __new__(cls, parts: Iterable[object] = (), separator: str = " ") -> Self:
        joined = super().__new__(cls, parts)
        joined.separator = separator
        return joined

    def __format__(self, spec: str) -> str:
        return self.separator.join(format(part, spec) for part in self)


class Template:
    """A `str.format` pattern under a code. `{@unit}` in it stands for `Name("unit")`."""

    def __init__(self, code: str, pattern: str) -> None:
        self.code, self.pattern = code, pattern
        self._names = {f"@{name}": name for name in re.findall(r"\{@([^}]+)}", pattern)}

    def __call__(self, **params: object) -> "Message":
        return _worded(self, params, self._names)


class Message(str):
    """A sentence for users. It compares, prints and serialises as its text."""

    __slots__ = ("names", "params", "template")

    template: Template
    params: Mapping[str, Any]
    names: Mapping[str, str]  # what each `{@name}` is called

    @property
    def code(self) -> str:
        """Stays the same in later releases, while the words may change."""
        return self.template.code

    def with_names(self, naming: Naming) -> "Message":
        """The same message with each field called what `naming` calls it."""
        params = {key: _renamed(value, naming) for key, value in self.params.items()}
        return _worded(self.template, params, {k: naming(v) for k, v in self.names.items()})


def renamed(text: str, naming: Naming) -> str:
    """As `Message.with_names`; plain text has no names and stays as it is."""
    return text.with_names(naming) if isinstance(text, Message) else text


def _worded(template: Template, params: dict[str, Any], names: Mapping[str, str]) -> Message:
    message = Message(template.pattern.format_map({**params, **names} if names else params))
    message.template, message.params, message.names = template, params, names
    return message


def _renamed(value: object, naming: Naming) -> object:
    match value:
        case Message():
            return value.with_names(naming)
        case Name():
            return Name(naming(value))
        case Joined():
            return Joined((_renamed(part, naming) for part in value), value.separator)
        case list():
            return [_renamed(part, naming) for part in value]
        case dict():
            return {key: _renamed(part, naming) for key, part in value.items()}
    return value


def plain_params(value: object) -> Any:
    """A message's parameters as JSON data. What JSON cannot hold, such as infinity, is text."""
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays.
        value = value.tolist()
    if value is None or isinstance(value, int) or (type(value) is float and math.isfinite(value)):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain_params(part) for key, part in value.items()}
    if isinstance(value, tuple | list):
        return [plain_params(part) for part in value]
    return str(value)
