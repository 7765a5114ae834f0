"""Plans one item: fit, solve, look up, and say why."""

import re
from collections.abc import Iterable

from basestock.catalogue.results import ItemPlan, Order, SitePlan
from basestock.catalogue.terms import Site, Terms, terms_of
from basestock.files.items.reading import Item, StageField
from basestock.files.sales.reading import Series
from basestock.messages import planning as messages
from solver import Fit, InputError, Policy, meet_fill_rate, solve
from solver.hosting import Joined, renamed, with_names

_ByStage = tuple[float | None, ...]


def plan_item(series: Series, item: Item, defaults: dict[StageField, float]) -> ItemPlan:
    warnings, about = tuple(series.warnings), ""
    try:
        fit = series.fit()
        # The plan chooses the step itself. Taking that advice would set a pack size.
        kept = (each for each in fit.warnings if getattr(each, "code", "") != "large-volume")
        fit = fit._replace(warnings=tuple(kept))
        warnings, about = fit.warnings, fit.reason
        return _orders(series.key, fit, terms_of(item, defaults, fit.unit))
    except InputError as error:
        row = Order(series.key, demand=about)
        error = with_names(error, _column_name)
        return ItemPlan(series.key, (), _in_columns(warnings), error, (row,))


def _orders(key: str, fit: Fit, terms: Terms) -> ItemPlan:
    model, warnings = terms.model() | {"demand": fit.demand}, [*terms.warnings, *fit.warnings]
    fill_rate = None
    if terms.fill_rate is None:
        policy = solve(model | {"backorder_cost": terms.backorder_cost})
    else:
        found = meet_fill_rate(model, terms.fill_rate)
        policy, fill_rate = found.policy, round(found.fill_rate, 4)
        warnings += found.warnings
    sites = terms.sites
    coming = {n: s.in_transit for n, s in enumerate(sites, 1) if s.lead_time or s.in_transit[1:]}
    action = policy.action(
        [s.stock + (0 if n in coming else sum(s.in_transit)) for n, s in enumerate(sites, 1)],
        in_transit=coming,
        state=fit.state,
    )
    warnings += [*policy.warnings, *action.warnings]
    reasons = [_with_caveat(reason, sites) for reason in action.reasons]
    levels, reorder_points = _levels(policy, fit.state)
    rows = tuple(
        Order(
            key,
            at + 1,
            action.orders[at],
            levels[at],
            None if site.is_stock_assumed else site.stock,
            sum(site.in_transit) if site.in_transit else None,
            reasons[at],
            "; ".join(terms.assumed),
            demand=fit.reason,
            fill_rate=fill_rate,
            backorder_cost=policy.model.backorder_cost,
            holding_cost=site.holding_cost,
            capacity=site.capacity,
            lead_time=site.lead_time,
            unit=terms.unit,
            optimality=action.optimality,
            reorder_point=reorder_points[at],
            order_multiple=site.order_multiple,
            min_order=site.min_order or None,
            fixed_cost=site.fixed_cost or None,
        )
        for at, site in enumerate(sites)
    )
    planned = tuple(map(SitePlan, action.orders, reasons))
    return ItemPlan(key, planned, _in_columns(warnings), None, rows)


def _levels(policy: Policy, state: int | None) -> tuple[_ByStage, _ByStage]:
    """And the reorder points."""
    blank = (None,) * len(policy.model.stages)
    if policy.levels is None:
        return blank, blank
    levels = policy.levels[(state or 1) - 1]
    return levels.base_stock, levels.reorder_points or blank


def _with_caveat(reason: str, sites: list[Site]) -> str:
    unknown = [stage for stage, site in enumerate(sites, start=1) if site.is_stock_assumed]
    template = messages.STAGE_STOCK_NOT_GIVEN if len(sites) > 1 else messages.STOCK_NOT_GIVEN
    return template(stages=Joined(unknown, " and "), reason=reason) if unknown else reason


def _in_columns(warnings: Iterable[str]) -> tuple[str, ...]:
    return tuple(renamed(each, _column_name) for each in warnings)


def _column_name(field: str) -> str:
    """The solver names a model's fields, but the user wrote an item file's columns."""
    field = field.removeprefix("model.")
    if found := re.fullmatch(r"stages\.(\d+)\.(.+)", field):
        return f"{found[2]}{int(found[1]) + 1}"
    return "fill_rate" if field == "target" else re.sub(r"^x(?=\d+$)", "stock", field)
