"""The one reader of JSON, for request bodies and files alike."""

import json
import sys
from collections import Counter
from typing import Any

from service.limits import MAX_NAME_SHOWN, MAX_NESTING
from service.problems import UnreadableBody
from solver import InputError

_TOO_DEEP = f"Nest the JSON at most {MAX_NESTING} levels deep, the limit."


class _Repeated:
    """Stands in for an object with a repeated key until its place in the document is known."""

    def __init__(self, key: str) -> None:
        self.key = key


def read_document(raw: bytes) -> dict[str, Any]:
    """Read a JSON object in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if not raw.strip():
        raise UnreadableBody("The document is empty. Send a JSON object.")
    try:
        document = json.loads(raw, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise UnreadableBody(
            f"Not valid JSON at line {error.lineno}, column {error.colno}, near "
            f"{error.doc[error.pos : error.pos + 20]!r}: {error.msg}. "
            "JSON has no comments, trailing commas or decimal commas."
        ) from None
    except UnicodeDecodeError as error:
        raise UnreadableBody(f"Byte {error.start} is not Unicode text. Save as UTF-8.") from None
    except ValueError:
        raise UnreadableBody("A number has thousands of digits. Shorten it.") from None
    except RecursionError:
        raise _refusal((), _TOO_DEEP) from None
    if not isinstance(document, dict | _Repeated):
        raise _refusal((), "Send one JSON object, in braces, not a list or a single value.")
    _check(document, ())
    assert isinstance(document, dict)
    return document


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | _Repeated:
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    return _Repeated(Counter(key for key, _ in pairs).most_common(1)[0][0])


def _check(node: Any, path: tuple[str | int, ...]) -> None:
    if isinstance(node, _Repeated):
        raise _refusal(
            (*path, node.key), "This is given more than once. Keep the one that is meant."
        )
    if len(path) >= MAX_NESTING:
        raise _refusal((), _TOO_DEEP)
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, int | float):
            if not abs(value) <= sys.float_info.max:
                raise _refusal((*path, key), "Give a finite number, not NaN or infinity.")
        elif isinstance(value, dict | list | _Repeated):
            _check(value, (*path, key))


def _refusal(path: tuple[str | int, ...], message: str) -> InputError:
    return InputError.at(".".join(str(part)[:MAX_NAME_SHOWN] for part in path), message)
