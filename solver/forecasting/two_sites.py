"""Today's orders at a shop and its warehouse, in a time that hardly grows with the lead time.

Without a capacity at the shop this is Clark and Scarf's decomposition, and exact. With one, K,
the warehouse has no use for more than K a period. The shop's position when today's order can be
shipped is then the least of: the warehouse's echelon position today, and the shop's level in each
period until then plus K for each period left; all less the demand in between. So its cost depends
on that one position, and the warehouse orders like a single site. docs/methods.md has the gap.
"""

from itertools import accumulate

import numpy as np

from solver.arrays import Floats
from solver.forecasting.batches import batch_today
from solver.forecasting.buying import Buyer, Buying
from solver.forecasting.long_run import less_demand, positions_of
from solver.forecasting.outlook import Outlook
from solver.forecasting.shop import Shop
from solver.forecasting.stretch import Stretch, after_demand
from solver.forecasting.terms import Advice, Choice, Terms, advice_of, periods_ahead
from solver.model.order_rules import RULE_FIELDS, OrderRules, largest_order, rules_of
from solver.policy.answers import Limit
from solver.policy.reasons import rule_behind
from solver.units import quantity_of, units_nearest

_AMPLE_ODDS = 30
_FEW_UNITS = 8


def fits_two_sites(terms: Terms, unit: float) -> bool:
    """The shop has at most a pack, and the warehouse can buy whole ones."""
    if len(terms.stages) != 2:
        return False
    shop, warehouse = (rules_of(stage, unit) for stage in terms.stages)
    pack, most = shop.multiple, largest_order(terms.stages[1], unit) or 0
    is_nested = warehouse.multiple % pack == 0
    can_fill = pack % warehouse.multiple == 0 and (
        warehouse.least <= pack or not warehouse.least % pack
    )
    return shop.is_multiple_only and (is_nested or can_fill) and most % pack == 0


class TwoSites:
    """Quantities are in units."""

    def __init__(
        self, outlook: Outlook, terms: Terms, unit: float, is_long_run: bool = False
    ) -> None:
        (shop, warehouse), self._terms, self._unit = terms.stages, terms, unit
        self._wait, self._pack = warehouse.lead_time, rules_of(shop, unit).multiple
        periods = periods_ahead(outlook, terms, is_long_run)
        self._buyer_stretch = Stretch(outlook, unit, terms.cover, periods, is_long_run)
        cover, shipments = (
            terms.cover - self._wait - 1,
            periods + (self._wait + 1) * (not is_long_run),
        )
        self._stretch = Stretch(outlook, unit, cover, shipments, is_long_run)
        self._holding = (
            (shop.holding_cost - warehouse.holding_cost) * unit,
            warehouse.holding_cost * unit,
        )
        self._capacity = capacity = largest_order(shop, unit)
        backlog = -min(units_nearest(terms.stock[0], unit), 0)
        if capacity and capacity > 2 * self._stretch.top(_AMPLE_ODDS) + backlog + self._pack:
            capacity = None
        self._rules = multiple, least, fixed_cost = rules_of(warehouse, unit)
        rules = OrderRules(
            max(multiple, self._pack), -(-least // self._pack) * self._pack, fixed_cost
        )
        most = largest_order(warehouse, unit)
        self._buyer = Buyer(rules, most, self._holding[1], capacity, self._pack)
        self._binding = self._binding_periods()

    @property
    def is_coarse(self) -> bool:
        """Whether batches pass so small a capacity that a level one unit off costs over 0.5%."""
        return self._buyer.is_batched and 0 < (self._buyer.onward or 0) <= _FEW_UNITS

    def long_run_rate(self, backorder_cost: float) -> float:
        shop, buying = self.solved(backorder_cost, 0)
        chances, pack = positions_of(buying), self._pack
        if early := self._wait + 1 - self._binding:
            chances = less_demand(chances, self._buyer_stretch.totals(early, len(chances))[0])
        for left in reversed(range(self._binding + 1)):
            start = max(shop.level(0) + left * (shop.capacity or 0), 0)
            if len(chances) > start + pack:
                above = np.bincount(np.arange(len(chances) - start) % pack, chances[start:])
                chances = np.append(chances[:start], above)
            if left:
                chances = less_demand(chances, shop.demand(0))
        return float(chances @ self._stretch.service(len(chances))[0])

    def advice(self, backorder_cost: float, fill_rate: float | None) -> Advice:
        """`fill_rate` is the one expected, where that is known already."""
        terms, unit, pack = self._terms, self._unit, self._pack
        position = units_nearest(terms.stock[0] + sum(terms.in_transit[0]), unit)
        slots = [units_nearest(each, unit) for each in (terms.stock[1], *terms.in_transit[1])]
        positions = [position, position + sum(slots)]
        choices = self.choices(*self.solved(backorder_cost, positions[1] - pack), position, slots)
        advice = advice_of(choices, positions, terms, unit, backorder_cost, fill_rate)
        if (flow := self._buyer.onward) and not self._buyer.is_batched:
            advice = advice._replace(stock_caps=[None, quantity_of((self._wait + 1) * flow, unit)])
        return advice if self._rules.multiple % pack == 0 and not flow else advice.approximate()

    def choices(self, shop: Shop, buying: Buying, position: int, slots: list[int]) -> list[Choice]:
        """From the shop's position, and the warehouse's stock followed by its arrivals."""
        pack, wait = self._pack, self._wait
        supplies = [position + total // pack * pack for total in accumulate(slots)]
        supplies += supplies[-1:] * (wait + 1 - len(supplies))
        known, stock = supplies[: wait + 1], supplies[0] - position
        shipment = self._shipment(shop.level_today(known), position, stock)
        purchase = self._purchase(shop, buying, position + shipment.order, supplies)
        if self._buyer.batches_wait:
            # A batch brings many units or none, so the shop's level depends on today's.
            level = shop.level_today([*known, known[-1] + purchase.order])
            first, shipment = shipment, self._shipment(level, position, stock)
            if shipment.order != first.order:
                purchase = self._purchase(shop, buying, position + shipment.order, supplies)
        loose = sum(slots) % pack // self._rules.multiple * self._rules.multiple
        if purchase.order - loose >= self._rules.least:  # They become part of a pack.
            purchase = purchase._replace(order=purchase.order - loose)
        if purchase.limited_by in RULE_FIELDS:  # The shop's pack is no rule of the warehouse's.
            purchase = purchase._replace(limited_by=rule_behind(self._rules, purchase.order))
        return [shipment, purchase]

    def _purchase(self, shop: Shop, buying: Buying, shipped: int, supplies: list[int]) -> Choice:
        """`shipped` is the shop's position after today's shipment."""
        useful = batch = None
        if flow := shop.capacity:
            journey = self._wait + 1
            reached = [shipped, *supplies[1:journey]]
            useful = min(each + (journey - at) * flow for at, each in enumerate(reached))
            useful -= supplies[-1]
            if self._buyer.is_batched:
                highest = max(map(shop.level, range(buying.stretch.periods)))
                ceiling = highest + self._pack + journey * flow
                batch = batch_today(buying, supplies[-1], useful, ceiling)
        return buying.choice(supplies[-1], useful, batch)

    def _shipment(self, level: int, position: int, supply: int) -> Choice:
        pack = self._pack
        wanted = -(min(position - level, 0) // pack) * pack
        order = min(wanted, self._capacity or wanted, supply)
        limit: Limit = "target" if pack == 1 or position >= level + pack - 1 else "order_multiple"
        if order < wanted:
            limit = "capacity" if order == self._capacity else "supply"
        return Choice(order, limit, level + pack - 1, level - 1)

    def _binding_periods(self) -> int:
        """How long before a shipment the shop's level can still limit it."""
        if not (capacity := self._buyer.onward):
            return 0
        slack = max(capacity - self._stretch.means.max(), 1e-9)
        return int(min(16 * self._stretch.variances.max() / slack**2 + 2, self._wait + 1))

    def solved(self, backorder_cost: float, position: int) -> tuple[Shop, Buying]:
        backorder, pack, stretch = backorder_cost * self._unit, self._pack, self._buyer_stretch
        shop = Shop(self._stretch, pack, self._buyer.onward, self._holding, backorder, self._wait)
        buying = Buying(self._buyer, stretch, backorder, position)
        low, high = buying.window
        worth = self._worth(shop, 1 if stretch.is_long_run else stretch.periods, high + pack)
        slopes = np.concatenate([np.repeat(worth[:, :1], -pack - low, axis=1), worth], axis=1)
        buying.solve(
            slopes, self._holding[1] * int(self._stretch.cover) * (not stretch.is_long_run)
        )
        return shop, buying

    def _worth(self, shop: Shop, orders: int, size: int) -> Floats:
        """By order, and by the echelon position after it from −`pack`: the slopes of the shop's
        cost in the period in which that order can be shipped."""
        journey, flow, pack = self._wait + 1, shop.capacity or 0, self._pack
        worth = np.array([shop.worth(order + journey, size) for order in range(orders)])
        for left in range(1, self._binding + 1):
            periods = range(journey - left, journey - left + orders)
            tops = np.array([shop.level(each) + left * flow + pack for each in periods])
            part = worth[:, : tops.max()]
            part[:] = after_demand(part, np.array([shop.demand(each) for each in periods]))
            worth *= np.arange(size) < tops[:, None]
        if early := journey - self._binding:
            return after_demand(worth, self._buyer_stretch.totals(early, size))
        return worth
