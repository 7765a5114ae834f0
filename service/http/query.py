"""Strict reading of query strings: every parameter known, given once, and well formed."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar
from urllib.parse import unquote_plus

from basestock import FieldError, InputError
from basestock.hosting import BETWEEN_COLUMNS, CHOICES, REPEATABLE, Joined, quoted, unknown_name
from service.limits import MAX_ERRORS_SHOWN, MAX_NAME_SHOWN, MAX_WAIT_SECONDS
from service.messages import requests as messages

# A reader turns what was sent into its value, or raises ValueError with the message.
Reader = Callable[[Any], Any]
T = TypeVar("T")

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
        elif name in values and name in REPEATABLE:
            values[name] += BETWEEN_COLUMNS + text
        elif name in values:
            errors.append(FieldError(name, messages.REPEATED_PARAMETER()))
        else:
            try:
                values[name] = readers[name](text)
            except ValueError as error:
                values[name] = None
                errors.append(FieldError(name, error.args[0]))
    require(values, required or {}, errors)
    return values


def read_wait(query: bytes, default: T) -> float | T:
    """For a route whose only parameter is `wait`."""
    wait: float | T = read_query(query, {"wait": wait_seconds}).get("wait", default)
    return wait


def require(values: dict[str, Any], required: Mapping[str, str], errors: list[FieldError]) -> None:
    """Raises the errors found so far, with one more for each required name that is missing."""
    for name, meaning in required.items():
        if name not in values:
            errors.append(FieldError(name, messages.MISSING_PARAMETER(meaning=meaning)))
    if errors:
        raise InputError(*errors)


def number(given: object) -> float:
    """From text, or from a JSON number, which is known to be finite."""
    if type(given) is int or type(given) is float:
        return given
    if type(given) is not str or not _NUMBER.fullmatch(given) or math.isinf(value := float(given)):
        raise ValueError(messages.NOT_A_NUMBER(given=quoted(given)))
    return value


def whole_number(given: object) -> int:
    with suppress(ValueError):
        if (value := number(given)) % 1 == 0:
            return int(value)
    raise ValueError(messages.NOT_WHOLE(given=quoted(given)))


def one_of(*words: str) -> Reader:
    def read(text: str) -> str:
        if text.lower() not in words:
            choices = Joined(words, " or ")
            raise ValueError(messages.NOT_A_CHOICE(choices=choices, given=quoted(text)))
        return text.lower()

    return read


def reading_option(name: str) -> Reader:
    """For one of the options that say how a file is read."""
    return one_of(*CHOICES[name]) if name in CHOICES else str.strip


def wait_seconds(text: str) -> float:
    if not 0 <= (seconds := number(text)) <= MAX_WAIT_SECONDS:
        raise ValueError(messages.WAIT_OUT_OF_RANGE(limit=MAX_WAIT_SECONDS, given=quoted(text)))
    return seconds
