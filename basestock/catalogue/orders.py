"""Plans one item: fit, solve, look up, and say why."""

import re
from typing import NamedTuple

from basestock.catalogue.terms import Site, Terms, terms_of
from basestock.files.items.reading import Item, Name
from basestock.files.sales.reading import Series
from solver import Action, Fit, InputError, Policy, meet_fill_rate, solve


class Order(NamedTuple):
    """A row of the result: one stage of one item, or an item's error."""

    item: str
    stage: int | None = None
    order: float | None = None
    level: float | None = None
    stock: float | None = None  # None where it was not given
    in_transit: float | None = None
    reason: str = ""
    assumed: str = ""
    warnings: str = ""
    error: str = ""
    demand: str = ""
    fill_rate: float | None = None
    backorder_cost: float | None = None
    holding_cost: float | None = None
    capacity: float | None = None
    lead_time: float | None = None
    unit: float | None = None
    optimality: str = ""


def plan_item(series: Series, item: Item, flags: dict[Name, float]) -> list[Order]:
    warnings, about = list(series.warnings), ""
    try:
        fit = series.fit()
        warnings, about = list(fit.warnings), fit.reason
        return _orders(series.key, fit, terms_of(item, flags, fit.unit))
    except InputError as error:
        message = _in_columns(str(error))
        return [Order(series.key, warnings=" ".join(warnings), error=message, demand=about)]


def _orders(key: str, fit: Fit, terms: Terms) -> list[Order]:
    model, warnings = terms.model() | {"demand": fit.demand}, [*terms.warnings, *fit.warnings]
    fill_rate = None
    if terms.fill_rate is None:
        policy = solve(model | {"backorder_cost": terms.backorder_cost})
    else:
        found = meet_fill_rate(model, terms.fill_rate)
        policy, fill_rate = found.policy, round(found.fill_rate, 4)
        warnings += found.warnings
    sites = terms.sites
    action = policy.action(
        [site.stock + (0 if site.lead_time else sum(site.in_transit)) for site in sites],
        in_transit={n: site.in_transit for n, site in enumerate(sites, 1) if site.lead_time},
        state=fit.state,
    )
    notes = _in_columns(" ".join([*warnings, *policy.warnings, *action.warnings]))
    levels = _levels(policy, fit.state)
    return [
        Order(
            key,
            at + 1,
            action.orders[at],
            levels[at],
            None if site.is_stock_assumed else site.stock,
            sum(site.in_transit) if site.in_transit else None,
            _caveat(sites) + _reason(at, sites, action, levels[at]),
            "; ".join(terms.assumed),
            notes,
            "",
            fit.reason,
            fill_rate,
            policy.model.backorder_cost,
            site.holding_cost,
            site.capacity,
            site.lead_time,
            terms.unit,
            action.optimality,
        )
        for at, site in enumerate(sites)
    ]


def _levels(policy: Policy, state: int | None) -> tuple[float | None, ...]:
    if policy.levels is None:
        return (None,) * len(policy.model.stages)
    return policy.levels[(state or 1) - 1].base_stock


def _caveat(sites: list[Site]) -> str:
    unknown = [str(stage) for stage, site in enumerate(sites, start=1) if site.is_stock_assumed]
    where = f" at stage {' and '.join(unknown)}" if len(sites) > 1 else ""
    return f"STOCK NOT GIVEN{where}, so taken as 0. " if unknown else ""


def _reason(at: int, sites: list[Site], action: Action, level: float | None) -> str:
    order, before, after = action.orders[at], action.echelon_before[at], action.echelon_after[at]
    held = "stock here and downstream" if at else "stock"
    if any(any(site.in_transit) for site in sites[: at + 1]):
        held += ", with goods in transit,"
    verb = f"Order {order:,}" if order else "Order nothing"
    short = "" if level is None else f" That leaves {level - after:,.10g} short of the level."
    match action.limited_by[at]:
        case "capacity":
            return f"{verb}: the capacity allows no more.{short}"
        case "supply":
            return f"{verb}: stage {at + 2} has no more to ship.{short}"
        case "downstream_capacity":
            return f"{verb}: more would only wait, as capacity downstream cannot move it on.{short}"
    if level is None:
        return f"{verb}: {held} is {before:,}, and more would cost more to hold than it saves."
    if order:
        return f"{verb}: it raises {held} from {before:,} to the level of {level:,}."
    return f"{verb}: {held} is {before:,}, which covers the level of {level:,}."


def _in_columns(message: str) -> str:
    """The solver names a model's fields, but the user wrote an item file's columns."""
    message = re.sub(r"\bstages\.(\d+)\.(\w+)", lambda m: f"{m[2]}{int(m[1]) + 1}", message)
    message = re.sub(r"\bx(\d+)\b", r"stock\1", re.sub(r"\bmodel\.(?=\w)", "", message))
    return re.sub(r"\btarget:", "fill_rate:", message)
