"""The orders of the site that buys from outside, by dynamic programming on its echelon position.

It is the recursion of `methods.rules`, with the demand of each lead time taken as one distribution.
So a lead time may end within a period, and a long one costs no more time than a short one.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.chain.chain import Window
from solver.chain.expectation import Expectation
from solver.chain.pmf import Pmf
from solver.forecasting.stretch import Stretch, after_demand
from solver.forecasting.terms import Choice
from solver.methods.echelon.curves import ahead, integrated, strided_share
from solver.methods.grid.turns import Orders, Turn
from solver.methods.rules.levels import describes, levels_of
from solver.methods.solution import NEVER
from solver.model.order_rules import OrderRules
from solver.policy.answers import Limit
from solver.policy.reasons import rule_behind
from solver.simulation.ordering import UNLIMITED, order_from_table, order_up_to


class Buyer(NamedTuple):
    rules: OrderRules
    capacity: int | None
    holding: float
    onward: int | None = None  # the most that the site below takes in a period
    pack: int = 1  # of the site below; slopes are then means over a pack

    @property
    def is_batched(self) -> bool:
        """Whether it buys in anything but single packs of the site below."""
        return self.rules != (self.pack, self.pack, 0)

    @property
    def batches_wait(self) -> bool:
        """Whether the site below may be unable to take a batch at once."""
        return bool(self.onward) and self.is_batched

    @property
    def most(self) -> int | None:
        """Single packs are never worth buying faster than they can be passed on."""
        limits = self.capacity, None if self.is_batched else self.onward
        return min(filter(None, limits), default=None)


class Buying:
    """Give `solve` the slopes on `window`, and then ask it."""

    def __init__(self, buyer: Buyer, stretch: Stretch, backorder: float, position: int) -> None:
        self.buyer, self.stretch = buyer, stretch
        rules, holding, peak = buyer.rules, buyer.holding, stretch.means.max()
        batch = rules.least + int(2 * math.sqrt(2 * rules.fixed_cost * peak / holding))
        top = stretch.top(math.log1p(backorder / holding) + 2) + batch + int(peak)
        floor = -2 * rules.least - int(min(rules.fixed_cost / backorder, 100 * top)) - 1
        self.flow, margin = min(filter(None, (buyer.capacity, buyer.onward)), default=None), 0
        if (flow := self.flow) and flow < 2 * top - floor - min(position, 0):
            margin = stretch.lag(flow)
            floor = max(min(floor - flow, position), floor - flow * (stretch.periods + 1))
        low, high = floor - margin, top + margin + rules.multiple
        self.floor, pack = floor, buyer.pack
        self.window = Window(low // pack * pack, -(-high // pack) * pack)
        self.tie = 1e-9 * (holding + backorder)
        self.demands = stretch.demands(stretch.checked(self.window.size))

    def solve(self, slopes: Floats, closing: float = 0.0) -> None:
        """The slopes leave out its own holding cost. `closing` adds to the last period's."""
        buyer, stretch, size = self.buyer, self.stretch, self.window.size
        self.costs_below, self.closing = self._integrated(slopes), closing
        costs = self.costs_below + buyer.holding * np.arange(size)
        onward = buyer.onward if buyer.onward and buyer.onward < (buyer.most or size) else None
        last = stretch.periods - 1
        values, lagging = costs[-1] + closing * np.arange(size), slopes[-1]
        steady = Expectation([Pmf(0, self.demands[0])])
        for period in reversed(range(last)):
            row, demand = min(period, len(costs) - 1), self.demands[period]
            expectation = steady if stretch.is_long_run else Expectation([Pmf(0, demand)])
            later = self._best(values, lagging, onward, None)[0]
            values = costs[row] + expectation.of(later[None], buyer.rules.multiple)[0]
            if onward:
                lagging = slopes[row] + after_demand(ahead(np.minimum(lagging, 0), onward), demand)
        self._values, self._lagging = values, lagging
        orders = self._best(values.copy(), lagging, onward, self.tie)[1]
        self.orders = orders[self.floor - self.window.low :]

    def order_at(self, position: int) -> int:
        stride, most = self.buyer.rules.multiple, self.buyer.most or UNLIMITED
        return order_from_table(self.orders, self.floor, stride, position, most)

    def choice(self, position: int, useful: int | None = None, order: int | None = None) -> Choice:
        """`useful` is how much more could be passed on by the time that today's order can. An
        `order` that was found otherwise is only explained."""
        buyer, rules = self.buyer, self.buyer.rules
        if order is None:
            order = self.order_at(position)
            if useful is not None and buyer.onward and useful < min(order, buyer.onward):
                order = self._order_behind(position, useful, order)
        levels, gaps = levels_of(self.orders, rules, self.floor)
        level, point = int(levels), int(levels - gaps)
        limit: Limit = rule_behind(rules, order)
        has_room = position + order + rules.multiple <= level
        if position + (order if rules.is_plain else 0) >= level and (rules.is_plain or not order):
            limit = "target"
        elif order == buyer.capacity and has_room:
            limit = "capacity"
        elif useful is not None and has_room and position <= point:
            is_held_back = useful < order + rules.multiple and order < max(useful, 0) + buyer.pack
            limit = "downstream_capacity" if is_held_back else limit
        if level == NEVER:
            is_described = False
        elif buyer.batches_wait:  # The best batch also depends on the pipeline.
            most = buyer.capacity or UNLIMITED
            is_described = order == order_up_to(
                level - position, most, level - point, rules.multiple, rules.least
            )
        else:
            is_described = describes(rules, buyer.most, levels, gaps, self.orders, self.floor)
        return Choice(order, limit, *((level, point) if is_described else (None, None)))

    def _order_behind(self, position: int, useful: int, most: int) -> int:
        rules, place = self.buyer.rules, position - self.window.low
        if not self.buyer.is_batched or place + useful < 0:
            return min(-(-max(useful, 0) // rules.least) * rules.least, most)
        orders = np.append(0, np.arange(rules.least, most + 1, rules.multiple))
        waiting = self._integrated(np.minimum(self._lagging, 0))
        costs = (self._values - waiting)[place + orders] + rules.fixed_cost * (orders > 0)
        costs += waiting[place + np.minimum(orders, useful)]
        return int(orders[(costs <= costs.min() + self.tie).argmax()])

    def _best(
        self, values: Floats, lagging: Floats, onward: int | None, tie: float | None
    ) -> tuple[Floats, Orders]:
        """The values before ordering, and given `tie` the orders. What passes `onward` is paid for
        like the rest, but reaches customers later: `lagging` is the cost of each unit behind."""
        rules, size = self.buyer.rules, len(values)
        most = min(self.buyer.most or size, size)
        if onward is None:
            return _turn(values, rules, most, tie)
        waiting = self._integrated(np.minimum(lagging, 0))
        first = max(rules.least, (onward // rules.multiple + 1) * rules.multiple)
        packs = OrderRules(rules.multiple, rules.multiple)
        large, extras = _turn(values - waiting, packs, most - first, tie)
        large = large[first:] + waiting[onward : size - first + onward] + rules.fixed_cost
        if rules.least <= onward:
            values, orders = _turn(values, rules, onward, tie)
        else:
            orders = np.zeros(size, np.uint64)
        if tie is not None:
            orders = orders.astype(np.uint64)
            is_better = large < values[:-first] - tie
            orders[:-first][is_better] = extras[first:][is_better].astype(np.uint64) + first
        np.minimum(values[:-first], large, out=values[:-first])
        return values, orders

    def _integrated(self, slopes: Floats) -> Floats:
        pack = self.buyer.pack
        return integrated(slopes) if pack == 1 else pack * strided_share(slopes, self.window, pack)


def _turn(values: Floats, rules: OrderRules, most: int, tie: float | None) -> tuple[Floats, Orders]:
    best, orders = Turn(-1, None, 0, most, 0, rules).best(values, tie)
    return best, np.empty(0, np.uint64) if orders is None else orders
