"""Today's order at a single site, by dynamic programming on its position.

It is the recursion of `methods.rules`, with the demand of each lead time taken as one distribution.
So a lead time may end within a period, and a long one costs no more time than a short one.
"""

import math

import numpy as np

from solver.arrays import Floats
from solver.chain.expectation import Expectation
from solver.chain.pmf import Pmf
from solver.errors import TooLargeError
from solver.forecasting.outlook import Outlook, counts_of, stretches
from solver.forecasting.terms import Advice, Terms, periods_ahead
from solver.messages import forecasting as messages
from solver.methods.echelon.curves import integrated
from solver.methods.grid.turns import Orders, Turn
from solver.methods.rules.levels import describes, levels_of
from solver.methods.solution import NEVER
from solver.model.order_rules import largest_order, rules_of
from solver.policy.answers import Action, Limit
from solver.policy.reasons import rule_behind
from solver.simulation.ordering import UNLIMITED, order_from_table
from solver.units import quantity_of, units_nearest

_MOST_CELLS = 20_000_000


class OneSite:
    """Quantities are in units. Each planned order *covers* the demand up to the next arrival."""

    def __init__(self, outlook: Outlook, terms: Terms, unit: float) -> None:
        (self._stage,), self._terms, self._unit = terms.stages, terms, unit
        self._rules, self._capacity = rules_of(self._stage, unit), largest_order(self._stage, unit)
        self._periods = periods_ahead(outlook, terms)
        if outlook.is_steady and self._rules.is_multiple_only and not self._capacity:
            self._periods = 1  # The next level is the same, and can be reached from this one.
        means = outlook.ahead(self._periods + math.floor(terms.cover))
        self._each = means / unit, outlook.variances(means) / unit**2
        self._cover = [stretches(each, terms.cover) for each in self._each]
        self._lead = [stretches(each, terms.cover - 1)[:1] for each in self._each]

    def cost_for(self, fill_rate: float) -> float:
        """The backorder cost at which today's level just meets the target. It takes the position
        after ordering as even over a pack, which holds with no other rule and no capacity."""
        size = self._top(-math.log1p(-fill_rate) + 4) + self._rules.multiple
        rates, enough = (self._over_pack(each) for each in self._service(size))
        first = min(int(np.searchsorted(rates, fill_rate - 1e-9)), len(rates) - 1)
        chance = (enough[first] + (enough[first - 1] if first else 0)) / 2
        return float(self._stage.holding_cost * np.clip(chance / max(1 - chance, 1e-7), 1e-3, 1e6))

    def advice(self, backorder_cost: float, fill_rate: float | None) -> Advice:
        """`fill_rate` is the one expected, where that is known already."""
        terms, unit, rules = self._terms, self._unit, self._rules
        position = units_nearest(terms.stock[0] + sum(terms.in_transit[0]), unit)
        orders, floor = self._orders(backorder_cost, position)
        order = order_from_table(
            orders, floor, rules.multiple, position, self._capacity or UNLIMITED
        )
        levels, gaps = levels_of(orders, rules, floor)
        level, point = int(levels), int(levels - gaps)
        is_described = level != NEVER and describes(
            rules, self._capacity, levels, gaps, orders, floor
        )
        if is_described and rules.is_multiple_only and not self._capacity:
            rates = self._over_pack(self._service(max(level, rules.multiple) + 1)[0])
            fill_rate = float(rates[max(point + rules.multiple, 0)])
        limit: Limit = rule_behind(rules, order)
        if position + (order if rules.is_plain else 0) >= level:
            limit = "target"
        elif order == self._capacity and position + order + rules.multiple <= level:
            limit = "capacity"
        figures = ((quantity_of(each, unit),) for each in (order, position, position + order))
        action = Action(*figures, (limit,), "exact", ())  # type: ignore[call-arg, arg-type]
        shown = [quantity_of(each, unit) if is_described else None for each in (level, point)]
        action._background = [(shown[0], any(terms.in_transit[0]), shown[1], self._stage)]
        own_levels, points = (shown[:1], shown[1:]) if is_described else (None, None)
        return Advice(action, own_levels, points, backorder_cost, fill_rate, unit)

    def _top(self, odds: float) -> int:
        """A position that covers any planned order's demand, but at these odds."""
        means, variances = self._cover
        tail = np.sqrt(2 * odds * variances) + odds * variances / np.maximum(means, 1e-9)
        top = int((means + tail).max()) + 2
        if (top + self._rules.least) * self._periods > _MOST_CELLS:
            raise TooLargeError.at("unit", messages.TOO_MANY_UNITS(unit=self._unit))
        return top

    def _service(self, size: int) -> tuple[Floats, Floats]:
        """By today's position after ordering, from 0: the fill rate, and the chance of enough."""
        means, variances = (
            np.append(a[0], b) for a, b in zip(self._cover, self._lead, strict=True)
        )
        enough = counts_of(means, variances, size).cumsum(axis=1)
        met = integrated(enough[1] - enough[0])
        demand = means[0] - means[1]
        return np.minimum(met / demand, 1) if demand > 1e-9 else np.ones(size), enough[0]

    def _over_pack(self, figures: Floats) -> Floats:
        """The mean over a pack of positions, by the highest of them. Below 0 the figures are 0."""
        pack, totals = (
            self._rules.multiple,
            np.append(np.zeros(self._rules.multiple), figures).cumsum(),
        )
        return np.asarray((totals[pack:] - totals[:-pack]) / pack)

    def _orders(self, backorder_cost: float, position: int) -> tuple[Orders, int]:
        """Today's orders by position, and the lowest position."""
        rules, capacity, periods = self._rules, self._capacity, self._periods
        holding, backorder = self._stage.holding_cost * self._unit, backorder_cost * self._unit
        means, variances = (each[:periods] for each in self._each)
        batch = rules.least + int(2 * math.sqrt(2 * rules.fixed_cost * means.max() / holding))
        top = self._top(math.log1p(backorder / holding) + 2) + batch + int(means.max())
        floor = -2 * rules.least - int(min(rules.fixed_cost / backorder, 100 * top)) - 1
        margin = 0
        if capacity and capacity < 2 * top - floor - min(position, 0):
            margin = int(np.maximum(means - capacity, 0).sum() + 4 * math.sqrt(variances.sum())) + 1
            floor = max(min(floor - capacity, position), floor - capacity * (periods + 1))
            top += margin
        size = top - floor + margin + rules.multiple
        if size * periods > _MOST_CELLS:
            raise TooLargeError.at("unit", messages.TOO_MANY_UNITS(unit=self._unit))

        zero = margin - floor
        slopes = np.full((periods, size), -backorder)
        enough = counts_of(self._cover[0], self._cover[1], size - zero).cumsum(axis=1)
        slopes[:, zero:] += (holding + backorder) * enough
        costs = integrated(slopes)
        tail = 7 * np.sqrt(variances) + 20 * variances / np.maximum(means, 1e-9)
        demands = counts_of(means, variances, min(int((means + tail).max()) + 2, size))
        demands[:, -1] += np.maximum(1 - demands.sum(axis=1), 0)
        turn = Turn(-1, None, 0, min(capacity or size, size), 0, rules)
        values = costs[-1:]
        for period in reversed(range(periods - 1)):
            later = turn.best(values, None)[0]
            values = costs[period] + Expectation([Pmf(0, demands[period])]).of(
                later, rules.multiple
            )
        orders = turn.best(values, 1e-9 * (holding + backorder))[1]
        assert orders is not None
        return orders[0, margin:], floor
