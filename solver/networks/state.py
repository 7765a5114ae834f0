"""A network's stock as the user gives it, checked and turned into whole units."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from solver.errors import FieldError, InputError
from solver.messages import networks as messages
from solver.messages import queries
from solver.networks.tree import Tree
from solver.policy.query import figures_in_transit, units_given
from solver.validation import quoted, unknown_name

Pipelines = Mapping[str, float | Sequence[float]]


class State(NamedTuple):
    """By site. A pipeline has a figure for each period of the lead time, and may go on."""

    on_hand: list[int]
    pipelines: list[list[int]]
    period: int  # from 0
    warnings: list[str]


def read_state(
    tree: Tree,
    stock: Mapping[str, float],
    in_transit: Pipelines | None,
    period: int,
    state: int | None,
) -> State:
    faults, warnings, in_transit = list[FieldError](), list[str](), in_transit or {}
    names = tree.network._places
    for field, given in (("stock", stock), ("in_transit", in_transit)):
        if not isinstance(given, Mapping):
            raise InputError.at(field, messages.BY_NAME(given=quoted(given)))
        for name in [name for name in given if name not in names][:20]:
            faults.append(FieldError(f"{field}.{name}", unknown_name(str(name), names)))
    on_hand, pipelines = [], []
    for site, below in zip(tree.sites, tree.children, strict=True):
        field, figure = f"stock.{site.name}", stock.get(site.name)
        if site.demand is None and isinstance(figure, int | float) and figure < 0:
            faults.append(FieldError(field, messages.BACKLOG_WITHOUT_CUSTOMERS(given=figure)))
            figure = 0
        is_shipped = bool(below) and isinstance(figure, int | float) and figure >= 0
        on_hand.append(
            units_given(field, figure, tree.network.unit, not is_shipped, faults, warnings)
        )
        pipeline, field = in_transit.get(site.name), f"in_transit.{site.name}"
        figures: Sequence[object] = ()
        if site.lead_time or pipeline is not None:
            figures = figures_in_transit(field, pipeline, site.lead_time, bool(below), faults)
        pipelines.append(
            [units_given(field, f, tree.network.unit, False, faults, warnings) for f in figures]
        )
    faults += _time_faults(tree, period, state)
    if faults:
        raise InputError(*faults)
    return State(on_hand, pipelines, int((state or 1) if tree.is_cycle else period) - 1, warnings)


def _time_faults(tree: Tree, period: int, state: int | None) -> list[FieldError]:
    faults, every = [], range(1, tree.periods + 1)
    if tree.is_cycle and period != 1:
        faults.append(FieldError("period", messages.PERIOD_NEEDS_FORECAST()))
    elif period not in every:
        faults.append(FieldError("period", queries.PERIOD_OUT_OF_RANGE(periods=tree.periods)))
    if tree.is_cycle and tree.network._varying:
        if state not in every:
            faults.append(FieldError("state", queries.STATE_OUT_OF_RANGE(states=tree.periods)))
    elif state not in (None, 1):
        faults.append(FieldError("state", queries.STATE_NOT_USED()))
    return faults
