"""Plans one chain of an item's sites."""

import math
from collections.abc import Sequence

from basestock.catalogue.limiting import SiteOrder, limited
from basestock.catalogue.results import figure
from basestock.catalogue.sites import fill_rate_of
from basestock.catalogue.stocking import Levels, Stocking, TreePlan
from basestock.catalogue.supply import Supply, after_shortfall
from basestock.messages import planning as messages
from solver.hosting import (
    Advice,
    Terms,
    advise,
    advise_on_demand,
    renamed,
)


def plan_chain(chain: Sequence[Stocking], wants_exact: bool = False) -> TreePlan:
    """`chain` runs from the customer's end. Faults name fields as a model does."""
    first, supplies = chain[0], [each.supply for each in chain]
    warnings = [each for supply in supplies for each in supply.warnings]
    usable, owed = list(supplies), [0.0] * len(chain)
    for stage in range(first.outlook is not None, len(usable)):
        if (shortfall := -usable[stage].stock) > 0:
            usable[stage], owed[stage] = after_shortfall(usable[stage])
            warnings.append(messages.SHORTFALL(quantity=shortfall, where=chain[stage].where))
    advice = _advice(chain, usable, wants_exact)
    unit = advice.unit if advice else first.item.unit or 1.0
    orders = [SiteOrder(0, "no_demand", messages.NO_CUSTOMERS())] * len(usable)
    if advice:
        names = {f"stage {stage}": each.site.name for stage, each in enumerate(chain, start=1)}
        reasons = [renamed(each, lambda n: names.get(n) or n) for each in advice.action.reasons]
        orders = list(map(SiteOrder, advice.action.orders, advice.action.limited_by, reasons))
        warnings += advice.warnings
    sites, stages = [each.site for each in chain], [each.stage for each in chain]
    final = limited(orders, sites, stages, supplies, owed, first.item.active, unit)
    is_exact = not advice or advice.action.optimality == "exact"
    for each, wanted, order in zip(chain, orders, final, strict=True):
        warnings += each.remarks(order)
        is_exact &= wanted.quantity == order.quantity or order.limited_by == "inactive"
        is_exact &= not each.supply.late or (len(chain) == 1 and order[:2] == (0, "target"))
    if advice and (awaited := first.awaited(final[0])):
        warnings, is_exact = [*warnings, awaited], False
    aims = (advice.backorder_cost, advice.fill_rate) if advice else (None, None)
    plans = [
        each.plan(chain, order, _own_levels(advice, stage), *aims)
        for stage, (each, order) in enumerate(zip(chain, final, strict=True))
    ]
    return TreePlan(plans, warnings, is_exact, unit)


def _advice(
    chain: Sequence[Stocking], supplies: Sequence[Supply], wants_exact: bool
) -> Advice | None:
    first, outlook = chain[0].site, chain[0].outlook
    if outlook is None:
        return None
    terms = Terms(
        [each.stage for each in chain],
        supplies[0].lead_time % 1,
        first.backorder_cost,
        fill_rate_of(first),
        [supply.stock for supply in supplies],
        [supply.pipeline() for supply in supplies],
        chain[0].item.unit,
        wants_exact,
    )
    if first.demand is None:
        return advise(outlook, terms)
    has_seasons = first.demand.type == "seasonal"
    return advise_on_demand(first.demand, first.state or (1 if has_seasons else None), terms)


def _own_levels(advice: Advice | None, stage: int) -> Levels:
    """The echelon level; then the reorder point and maximum, less the level of the site below."""
    if not (advice and advice.levels and advice.reorder_points):
        return Levels()
    level, point = advice.levels[stage], advice.reorder_points[stage]
    below = advice.levels[stage - 1] if stage else 0
    if level is None or point is None or below is None:
        return Levels(level)
    cap = advice.stock_caps[stage] if advice.stock_caps else None
    maximum = min(level - below, math.inf if cap is None else cap)
    return Levels(level, figure(maximum - (level - point)), figure(max(maximum, 0)))
