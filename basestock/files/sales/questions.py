"""Gathers a file's open questions, so that one reply has them all."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from basestock.files.sales.options import BETWEEN_COLUMNS, REPEATABLE
from solver import FieldError, InputError
from solver.hosting import Message

T = TypeVar("T")
_MOST_ROUNDS = 8
_LINES_PER_ROUND = 50_000


def with_all_questions(
    read: Callable[[dict[str, str], int | None, list[str]], T], given: Mapping[str, str]
) -> T:
    """`read` takes options, a last line or None, and a list in which to put the header.

    To find the next question it reads on as if each one so far had its first answer.
    """
    header = list[str]()
    try:
        return read(dict(given), None, header)
    except InputError as error:
        if not all(fault.params.get("choices") for fault in error.errors):
            raise
        asked, latest, assumed = list(error.errors), error.errors, dict(given)
    for _ in range(_MOST_ROUNDS):
        for fault in latest:
            first = fault.params["choices"][0]
            assumed = with_answer(assumed, first["name"], first["value"])
        try:
            read(assumed, _LINES_PER_ROUND, header)
            break
        except InputError as error:
            # Any other fault may come of a wrong assumption.
            known = [fault.params["choices"] for fault in asked]
            latest = tuple(
                f for f in error.errors if (f.params.get("choices") or known[0]) not in known
            )
            fields = {fault.field for fault in asked} - {"file", *REPEATABLE}
            if not latest or any(fault.field in fields for fault in latest):
                break
            asked += latest
    raise InputError(*(_with_header(fault, header) for fault in asked))


def with_answer(options: Mapping[str, str], name: str, value: str) -> dict[str, str]:
    earlier = [options[name]] if name in REPEATABLE and options.get(name) else []
    return {**options, str(name): BETWEEN_COLUMNS.join([*earlier, value])}


def _with_header(fault: FieldError, header: Sequence[str]) -> FieldError:
    assert isinstance(fault.message, Message)
    return FieldError(
        fault.field, fault.message.template(**{**fault.params, "header": list(header)})
    )
