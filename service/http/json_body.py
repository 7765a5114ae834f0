"""The one reader of JSON, for request bodies and files alike."""

import json
import math
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import orjson

from basestock import InputError
from basestock.hosting import unknown_name
from service.http.json_limits import check_outline, too_many_values
from service.http.problems import UnreadableBody
from service.limits import (
    MAX_BATCH_VALUES,
    MAX_CONTAINERS,
    MAX_DOCUMENT_VALUES,
    MAX_FIELDS,
    MAX_KEY_LENGTH,
    MAX_LISTED_OBJECTS,
    MAX_NAME_SHOWN,
    MAX_PLAN_CONTAINERS,
    MAX_PLAN_JSON_VALUES,
)
from service.messages import requests as messages

Path = tuple[str | int, ...]
_Build = Callable[[list[tuple[str, Any]]], dict[str, Any]]


class Item(NamedTuple):
    """One item of a batch: the caller's `key`, and the other fields or what is wrong with them."""

    key: str | float | None
    fields: dict[str, Any] | InputError


class _Repeated(dict[str, Any]):
    """An object with a repeated name, refused once its place in the document is known."""

    name: str


def read_document(raw: bytes, most_fields: int = MAX_FIELDS) -> dict[str, Any]:
    """Read a JSON object in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    document = _parse(raw, MAX_DOCUMENT_VALUES, is_batch=False)
    _check(document, (), most_fields=most_fields)
    return document


def read_batch(raw: bytes) -> list[Item]:
    """Read `{"items": […]}`. A fault within an item is that item's alone."""
    document = _parse(raw, MAX_BATCH_VALUES, is_batch=True)
    _check_names(document, ())
    for name in document:
        if name != "items":
            raise _refusal((name,), unknown_name(name, ["items"]))
    if not isinstance(document.get("items"), list):
        raise _refusal(("items",), messages.NO_ITEMS())
    return [_item(each) for each in document["items"]]


def read_catalogue(raw: bytes) -> tuple[dict[str, Any], dict[int, InputError]]:
    """Read the request for a plan. A fault within an item is given by that item's place."""
    document = _parse(
        raw,
        MAX_PLAN_JSON_VALUES,
        is_batch=False,
        most_containers=MAX_PLAN_CONTAINERS,
        build=_sharing_lines(),
    )
    _check_names(document, ())
    _check({name: value for name, value in document.items() if name != "items"}, ())
    items, faults = document.get("items"), {}
    for place, item in enumerate(items if isinstance(items, list) else ()):
        try:
            _check_unicode(item)
            if isinstance(item, dict):
                _check(item, (), MAX_PLAN_CONTAINERS)
        except InputError as error:
            faults[place] = error.with_traceback(None)
    return document, faults


def _check_unicode(node: object) -> None:
    """An escape can stand for half a character, which could not be stored or sent back."""
    try:
        orjson.dumps(node)
    except orjson.JSONEncodeError:  # It is quick, but also refuses a huge integer.
        try:
            json.dumps(node, ensure_ascii=False).encode()
        except UnicodeEncodeError:
            raise _refusal((), messages.HALF_A_CHARACTER()) from None


def _item(node: Any) -> Item:
    if not isinstance(node, dict):
        return Item(None, _refusal((), messages.ITEM_NOT_AN_OBJECT()))
    key = node.pop("key", None)
    if not _is_key(key):
        return Item(None, _refusal(("key",), messages.BAD_ITEM_KEY(limit=MAX_KEY_LENGTH)))
    try:
        if _check(node, ()) > MAX_DOCUMENT_VALUES:
            return Item(key, too_many_values(MAX_DOCUMENT_VALUES))
    except InputError as error:
        return Item(key, error.with_traceback(None))
    return Item(key, node)


def _is_key(key: object) -> bool:
    if isinstance(key, str):
        return len(key) <= MAX_KEY_LENGTH
    return key is None or ((type(key) is int or type(key) is float) and _is_finite(key))


def _parse(
    raw: bytes,
    most_values: int,
    *,
    is_batch: bool,
    most_containers: int = MAX_CONTAINERS,
    build: _Build | None = None,
) -> dict[str, Any]:
    if not raw or raw.isspace():
        raise UnreadableBody(messages.EMPTY_DOCUMENT())
    try:
        if not (encoding := json.detect_encoding(raw)).startswith("utf-8"):
            raw = raw.decode(encoding).encode()
        check_outline(raw, most_values, is_batch=is_batch, most_containers=most_containers)
        document = json.loads(raw.decode("utf-8-sig"), object_pairs_hook=build or _object)
    except json.JSONDecodeError as error:
        near = error.doc[error.pos : error.pos + 20]
        detail = messages.NOT_JSON(
            line=error.lineno, column=error.colno, near=near, cause=error.msg
        )
        raise UnreadableBody(detail) from None
    except UnicodeDecodeError as error:
        raise UnreadableBody(messages.NOT_UNICODE(position=error.start)) from None
    except InputError:
        raise
    except ValueError:
        raise UnreadableBody(messages.TOO_MANY_DIGITS()) from None
    if not isinstance(document, dict):
        raise _refusal((), messages.NOT_AN_OBJECT())
    return document


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    repeated = _Repeated(members)
    repeated.name = Counter(name for name, _ in pairs).most_common(1)[0][0]
    return repeated


def _sharing_lines() -> _Build:
    """Equal dated lines become one object, which halves the memory that a catalogue takes."""

    @lru_cache(maxsize=2**17, typed=True)
    def line(first: str, a: object, second: str, b: object) -> dict[str, Any]:
        return _object([(first, a), (second, b)])

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        try:
            return line(*pairs[0], *pairs[1]) if len(pairs) == 2 else _object(pairs)
        except TypeError:  # It holds a list or an object.
            return _object(pairs)

    return build


def _check(
    node: dict[str, Any] | list[Any],
    path: Path,
    most_listed: int = MAX_LISTED_OBJECTS,
    most_fields: int = MAX_FIELDS,
) -> int:
    """Refuses repeated names and numbers that are not finite, and counts the values."""
    count = len(node)
    if isinstance(node, list):
        with suppress(TypeError, OverflowError, ValueError):  # Most long lists are plain numbers.
            if math.isfinite(math.fsum(node)):
                return count
        # Pydantic checks a length only after it has validated every entry, which is costly.
        if count > most_listed and dict in map(type, node):
            raise _refusal(path, messages.TOO_MANY_LISTED(limit=most_listed))
    _check_names(node, path, most_fields)
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if (kind := type(value)) is int or kind is float:
            if not _is_finite(value):
                raise _refusal((*path, key), messages.NOT_FINITE())
        elif kind is not str and isinstance(value, dict | list):
            count += _check(value, (*path, key), most_listed, most_fields) - 1
    return count


def _check_names(node: object, path: Path, most_fields: int = MAX_FIELDS) -> None:
    if isinstance(node, _Repeated):
        raise _refusal((*path, node.name), messages.REPEATED_FIELD())
    if isinstance(node, dict) and len(node) > most_fields:
        raise _refusal(path, messages.TOO_MANY_FIELDS(limit=most_fields))


def _is_finite(number: float) -> bool:
    return abs(number) <= sys.float_info.max


def _refusal(path: Path, message: str) -> InputError:
    return InputError.at(".".join(str(part)[:MAX_NAME_SHOWN] for part in path), message)
