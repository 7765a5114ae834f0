"""What a planner asks for beyond the model: a shortfall made up, a maximum, an inactive item."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from basestock.catalogue.request import Site
from basestock.catalogue.supply import Supply
from basestock.messages import planning as messages
from solver import Stage
from solver.hosting import quantity_of, rules_of, units_down


class SiteOrder(NamedTuple):
    quantity: float
    limited_by: str
    reason: str


def limited(
    orders: Sequence[SiteOrder],
    sites: Sequence[Site],
    stages: Sequence[Stage],
    supplies: Sequence[Supply],
    owed: Sequence[float],
    is_active: bool,
    unit: float,
) -> list[SiteOrder]:
    """A chain's orders. `owed` is the shortfall at each site that its receipts do not make up."""
    final = []
    for stage, (order, site, supply) in enumerate(zip(orders, sites, supplies, strict=True)):
        if shortfall := sum(owed[: stage + 1]):
            source = max(supplies[stage + 1].stock, 0) if site.source else math.inf
            most = min(site.capacity or math.inf, source)
            quantity = _allowed(stages[stage], unit, order.quantity + shortfall, most)
            if quantity > order.quantity:
                reason = messages.MAKES_UP_SHORTFALL(quantity=quantity, shortfall=shortfall)
                order = SiteOrder(quantity, "target", reason)
        if order.quantity > (room := supply.room_under(site.max_stock)) + 1e-9:
            quantity = _allowed(stages[stage], unit, room, room)
            reason = messages.LIMITED_BY_MAX_STOCK(
                quantity=quantity, wanted=order.quantity, max_stock=site.max_stock
            )
            order = SiteOrder(quantity, "max_stock", reason)
        if not (is_active or site.source):
            order = SiteOrder(0, "inactive", messages.INACTIVE())
        final.append(order)
    return final


def _allowed(stage: Stage, unit: float, wanted: float, most: float) -> float:
    """The least order from `wanted` up that keeps the rules, or else the largest within `most`."""
    rules = rules_of(stage, unit)
    packs = -(units_down(-wanted, unit) // rules.multiple)
    units = max(packs * rules.multiple, rules.least)
    if most < math.inf:
        units = rules.largest_within(min(units, units_down(most, unit)))
    return quantity_of(units, unit)
