"""Strict reading of query strings: every parameter known, given once, and well formed."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import unquote_plus

from service.limits import MAX_ERRORS_SHOWN, MAX_NAME_SHOWN
from solver import FieldError, InputError
from solver.validation import quoted, unknown_name

# A reader turns a parameter's text into its value, or raises ValueError with the cure.
Reader = Callable[[str], Any]

_NUMBER = re.compile(r"\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?\s*", re.ASCII)


def read_query(
    query: bytes, readers: Mapping[str, Reader], required: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """The values by name. `required` maps each name that must be there to its meaning."""
    values: dict[str, Any] = {}
    errors = []
    for pair in query.decode(errors="replace").split("&"):
        if not pair:
            continue
        name, _, text = pair.partition("=")
        if "%" in pair or "+" in pair:
            name, text = unquote_plus(name), unquote_plus(text)
        if name not in readers:
            errors.append(FieldError(name[:MAX_NAME_SHOWN], unknown_name(name, readers)))
            if len(errors) > MAX_ERRORS_SHOWN:
                raise InputError(*errors)
        elif name in values:
            errors.append(FieldError(name, "This is given more than once. Send it once."))
        else:
            try:
                values[name] = readers[name](text)
            except ValueError as error:
                values[name] = None
                errors.append(FieldError(name, f"{error}, not {quoted(text)}."))
    for name, meaning in (required or {}).items():
        if name not in values:
            errors.append(FieldError(name, f"Required: add {meaning}."))
    if errors:
        raise InputError(*errors)
    return values


def number(text: str) -> float:
    if not _NUMBER.fullmatch(text) or math.isinf(value := float(text)):
        raise ValueError("Give a finite number such as 12, -3 or 0.5")
    return value


def whole_number(text: str) -> int:
    if not _NUMBER.fullmatch(text) or not (value := float(text)).is_integer():
        raise ValueError("Give a whole number")
    return int(value)


def one_of(*words: str) -> Reader:
    def read(text: str) -> str:
        if text.lower() not in words:
            raise ValueError(f"Give {' or '.join(words)}")
        return text.lower()

    return read
