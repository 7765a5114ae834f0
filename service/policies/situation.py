"""The state that a look-up asks about: `x1` to `xN`, `in_transitJ`, `period` and `state`.

Only their form is checked here. The policy knows which values and pipelines its model allows.
"""

from functools import lru_cache
from typing import Any, TypedDict

from service.query import Reader, number, read_query, whole_number


class Context(TypedDict):
    """All of the state but the stock, as a policy's methods take it."""

    in_transit: dict[int, float | list[float]] | None
    period: int
    state: int | None


def read_situation(query: bytes, stages: int) -> tuple[list[float], Context]:
    names = stock_names(stages)
    values = read_query(query, _readers(stages), names)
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
    upstream = {f"x{j}": f"the stock at stage {j} that can ship now" for j in range(2, stages + 1)}
    return {"x1": "the stock at stage 1, less its backlog"} | upstream


def context_readers(stages: int) -> dict[str, Reader]:
    pipelines: dict[str, Reader] = {f"in_transit{j}": _pipeline for j in range(1, stages + 1)}
    return pipelines | {"period": whole_number, "state": whole_number}


@lru_cache
def _readers(stages: int) -> dict[str, Reader]:
    return dict.fromkeys(stock_names(stages), number) | context_readers(stages)


def _pipeline(text: str) -> float | list[float]:
    try:
        figures = [number(figure) for figure in text.split(",")]
    except ValueError:
        raise ValueError("Give one total, or one figure per period such as 4,6") from None
    return figures[0] if len(figures) == 1 else figures
