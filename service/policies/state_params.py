"""The state that a look-up asks about: `x1` to `xN`, `in_transitJ`, `period` and `state`.

Only their form is checked here. The policy knows which values and pipelines its model allows.
"""

import re
from functools import lru_cache
from typing import Any, TypedDict

from basestock import FieldError
from basestock.hosting import quoted, unknown_name
from service.http.query import Reader, number, read_query, require, whole_number
from service.limits import MAX_ERRORS_SHOWN, MAX_NAME_SHOWN
from service.messages import requests as messages

_PER_STAGE = re.compile("(x|in_transit)[0-9]+")


class Context(TypedDict):
    """All of the state but the stock, as a policy's methods take it."""

    in_transit: dict[int, float | list[float]] | None
    period: int
    state: int | None


def read_state_params(query: bytes, stages: int) -> tuple[list[float], Context]:
    names = stock_names(stages)
    values = read_query(query, _readers(stages), names)
    stock = [values.pop(name) for name in names]
    return stock, context_of(values)


def read_item(fields: dict[str, Any], stages: int) -> tuple[list[float], Context]:
    """The same from an item of a batch, where a null or blank field counts as left out.

    A flat table has a column for every stage of its longest chain, so those may be blank too.
    """
    names = stock_names(stages)
    readers = _readers(stages)
    values: dict[str, Any] = {}
    errors = []
    for name, given in fields.items():
        is_blank = given is None or (type(given) is str and not given.strip())
        if name not in readers:
            if not (is_blank and _PER_STAGE.fullmatch(name)):
                hint = unknown_name(name, ["key", "id", *readers])
                errors.append(FieldError(name[:MAX_NAME_SHOWN], hint))
                if len(errors) > MAX_ERRORS_SHOWN:
                    break
        elif not is_blank:
            try:
                values[name] = readers[name](given)
            except ValueError as error:
                values[name] = None
                errors.append(FieldError(name, error.args[0]))
    require(values, names, errors)
    stock = [values.pop(name) for name in names]
    return stock, context_of(values)


def context_of(values: dict[str, Any]) -> Context:
    in_transit = {
        int(name.removeprefix("in_transit")): value
        for name, value in values.items()
        if name.startswith("in_transit")
    }
    return {
        "in_transit": in_transit or None,
        "period": values.get("period", 1),
        "state": values.get("state"),
    }


@lru_cache
def stock_names(stages: int) -> dict[str, str]:
    """Each stock parameter, with its meaning."""
    upstream = {f"x{j}": messages.UPSTREAM_STOCK(stage=j) for j in range(2, stages + 1)}
    return {"x1": messages.FIRST_STOCK(), **upstream}


def context_readers(stages: int) -> dict[str, Reader]:
    pipelines: dict[str, Reader] = {f"in_transit{j}": _pipeline for j in range(1, stages + 1)}
    return pipelines | {"period": whole_number, "state": whole_number}


@lru_cache
def _readers(stages: int) -> dict[str, Reader]:
    return dict.fromkeys(stock_names(stages), number) | context_readers(stages)


def _pipeline(given: object) -> float | list[float]:
    listed = given.split(",") if isinstance(given, str) else given
    try:
        figures = [number(each) for each in (listed if isinstance(listed, list) else [listed])]
    except ValueError:
        raise ValueError(messages.NOT_A_PIPELINE(given=quoted(given))) from None
    return figures[0] if len(figures) == 1 else figures
