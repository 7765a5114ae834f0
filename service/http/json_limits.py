"""Holds JSON to its limits before it is parsed, since parsing can take 30 times its size."""

import numpy as np

from basestock import InputError
from service.limits import MAX_BATCH_ITEMS, MAX_CONTAINERS, MAX_NESTING
from service.messages import requests as messages

_CHUNK = 2**18
_UNMARKED = bytes(set(range(256)) - set(b'[]{},"'))
_BRACES_AS_BRACKETS = bytes.maketrans(b"{}", b"[]")


def check_outline(
    text: bytes, most_values: int, *, is_batch: bool, most_containers: int = MAX_CONTAINERS
) -> None:
    """`text` is UTF-8. It need not be valid JSON: the parser says what else is wrong."""
    if len(text) < min(most_values, MAX_BATCH_ITEMS) and _openings(text) <= MAX_NESTING:
        return  # Too short to exceed any limit.
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    in_string = False
    depth = containers = commas = items = 0
    for start in range(0, len(text), _CHUNK):
        chunk = text[start : start + _CHUNK].translate(_BRACES_AS_BRACKETS, _UNMARKED)
        if not chunk:
            continue
        marks = np.frombuffer(chunk, np.uint8)
        quoted = np.logical_xor.accumulate(marks == ord('"')) ^ in_string
        in_string = bool(quoted[-1])
        opens, closes, is_comma = ((marks == mark) & ~quoted for mark in b"[],")
        depths = np.cumsum(opens.view(np.int8) - closes.view(np.int8), dtype=np.int32) + depth
        depth = int(depths[-1])
        containers += int(np.count_nonzero(opens))
        commas += int(np.count_nonzero(is_comma))
        items += int(np.count_nonzero(is_comma & (depths == 2)))
        if depths.max() > MAX_NESTING:
            raise InputError.at("", messages.TOO_DEEP(limit=MAX_NESTING))
        if is_batch and items >= MAX_BATCH_ITEMS:
            raise InputError.at("items", messages.TOO_MANY_ITEMS(limit=MAX_BATCH_ITEMS))
        if containers > most_containers:
            raise InputError.at("", messages.TOO_MANY_CONTAINERS(limit=most_containers))
        if commas >= most_values:
            raise too_many_values(most_values)


def _openings(text: bytes) -> int:
    return text.count(b"[") + text.count(b"{")


def too_many_values(limit: int) -> InputError:
    return InputError.at("", messages.TOO_MANY_VALUES(limit=limit))
