"""The reference: a dynamic program over all physical states and all orders.

It shares no code with the solver and none of its theory. The bounds of its grid are a guess, so
it solves again on ever wider grids until two in a row agree on every state that may be asked for.

    reference = BruteForce(model, x1=(-10, 30), upstream=25)
    reference.smallest_orders((8, 8)), reference.cost_from((8, 8)), reference.cost
"""

import functools
import itertools
import math

import numpy as np

from tests.reference.chain import Chain
from tests.reference.grid import Grid

AGREEMENT = 5e-9
NEARLY_ONE = 1 - 1e-5


class BruteForce:
    """Answers for x1 in a range, upstream stock to `upstream` and pipeline figures to `transit`.

    Quantities are in the user's units. A query is written as for `Policy.action`, but with one
    figure per period of each pipeline.
    """

    def __init__(self, model, *, x1, upstream=0, transit=0):
        self.chain = chain = Chain(model)
        self.low, self.high = map(chain.nearest, x1)
        self.upstream, self.transit = chain.down(upstream), chain.down(transit)
        previous = None
        for grid in self._widening_grids():
            self.grid, self.solution = grid, Solution(grid, chain.discount)
            current = self._trusted_costs()
            if previous is not None and np.allclose(current, previous, AGREEMENT, AGREEMENT):
                return
            previous = current

    @property
    def cost(self):
        """Per period under `average`; otherwise from the best state of period 1, demand state 1.

        The best state's pipelines hold no more than orders could have put there.
        """
        if self.chain.average:
            return self.solution.gain
        limits = zip(self.chain.capacities, self.chain.multiples, strict=True)
        slots = [slice(0, None if k == math.inf else k + 1, step) for k, step in limits]
        box = self._box([slice(None)] * len(slots), slots)
        return float(self.solution.values[0][box][0].min())

    def cost_from(self, stock, *, in_transit=None, period=1, state=None):
        index = self.grid.index(*self._place(stock, in_transit, state))
        return self.cost if self.chain.average else float(self.solution.values[period - 1][index])

    def optimal_orders(self, stock, *, in_transit=None, period=1, state=None, tolerance=1e-9):
        """All orders within `tolerance` (relative) of the least cost, smallest first."""
        orders, index = self.grid.outcomes(*self._place(stock, in_transit, state))
        fixed = (orders > 0) @ self.chain.fixed_costs
        best = _near_least(self.solution.after_orders[period - 1][index] + fixed, tolerance)
        if self.chain.average and best.sum() > 1 and not any(self.chain.fixed_costs):
            # Of orders that tie in the long run, the limit of the discounted ones is wanted. With
            # a fixed cost that would prefer any delay, even at a loss within the tolerance.
            costs = self._nearly_average.after_orders[0][index]
            best = _near_least(np.where(best, costs, np.inf), tolerance)
        return [tuple(round(a * self.chain.unit, 9) for a in row) for row in orders[best].tolist()]

    def smallest_orders(self, stock, **where):
        return self.optimal_orders(stock, **where)[0]

    @functools.cached_property
    def _nearly_average(self):
        return Solution(self.grid, NEARLY_ONE)

    def _place(self, stock, in_transit, state):
        chain = self.chain
        stock = [chain.nearest(stock[0]), *map(chain.down, stock[1:])]
        lines = [
            list(map(chain.down, (in_transit or {}).get(j + 1, ()))) for j in range(len(stock))
        ]
        assert list(map(len, lines)) == chain.leads, "give one figure per period of lead time"
        assert self.low <= stock[0] <= self.high, "x1 is outside the trusted range"
        assert all(0 <= x <= self.upstream for x in stock[1:]), "stock is above `upstream`"
        assert all(0 <= x <= self.transit for x in itertools.chain(*lines)), "above `transit`"
        return state or 1, stock, lines

    def _box(self, stocks, slots):
        stages = zip(stocks, slots, self.chain.leads, strict=True)
        return (slice(None), *itertools.chain(*([x] + [slot] * lead for x, slot, lead in stages)))

    def _trusted_costs(self):
        stages, floor = len(self.chain.leads), self.grid.floor
        x1 = slice(self.low - floor, self.high - floor + 1)
        upstream = [slice(self.upstream + 1)] * (stages - 1)
        box = self._box([x1, *upstream], [slice(self.transit + 1)] * stages)
        costs = np.array([values[box] for values in self.solution.values]).ravel()
        if self.chain.average:
            # Relative values are fixed up to a constant. This one puts them all on one scale.
            costs = costs - costs.min() + np.ptp(costs)
        return np.append(costs, self.cost)

    def _widening_grids(self):
        chain = self.chain
        masses = [mass for demand in chain.demands for mass in demand.masses]
        peak = max(int(np.searchsorted(np.cumsum(mass), 1 - 1e-9)) for mass in masses)
        mean = max(mass @ np.arange(len(mass)) for mass in masses)
        delay = sum(chain.leads) + len(chain.leads)
        flow = min(chain.capacities)
        uncapacitated = flow == math.inf
        if uncapacitated:
            flow = max(-self.low, 0) + peak + math.ceil(delay * mean)
        scale = _backlog_scale(masses, flow, chain.discount)
        if chain.periods:
            scale = min(scale, chain.periods * mean / 16)
        depth, above = 22 * scale + peak + delay * mean, 4 * scale + 2
        spare = 1 if chain.capacities[0] == flow or uncapacitated else above
        batch = max(*chain.multiples, *chain.minimums, math.sqrt(4 * max(chain.fixed_costs) * mean))
        if batch > 1:
            depth, above, spare = depth + batch, above + 2 * batch, spare + 2 * batch
        while True:
            slots = [max(int(min(k, flow + spare)), self.transit) for k in chain.capacities]
            stocks = [max(self.high, peak) + above] + [max(self.upstream, flow) + spare] * (
                len(slots) - 1
            )
            queued = self.transit if uncapacitated else max(self.transit, flow)
            ceilings = [int(x + lead * queued) for x, lead in zip(stocks, chain.leads, strict=True)]
            yield Grid(chain, min(self.low, 0) - math.ceil(depth), ceilings, slots)
            depth, above, spare = 1.3 * depth + 2, 1.3 * above + 2, 1.5 * spare + 2


class Solution:
    """Per period, the cost before the orders (`values`) and after them (`after_orders`)."""

    def __init__(self, grid, discount):
        self.values, self.after_orders = [], []
        if grid.chain.periods:
            values = np.zeros(grid.shape)
            for period in range(grid.chain.periods, 0, -1):
                after_orders = grid.before_demand(values, period, discount)
                values = grid.before_orders(after_orders)
                self._prepend(grid, values, after_orders)
        else:
            values, self.gain = _fixed_point(grid, discount)
            if not grid.chain.average:
                values += self.gain / (1 - discount)
            self._prepend(grid, values, grid.before_demand(values, 1, discount))

    def _prepend(self, grid, values, after_orders):
        self.values.insert(0, np.where(grid.outside, np.inf, values))
        self.after_orders.insert(0, after_orders)


def _fixed_point(grid, discount):
    """Relative value iteration, damped because seasonal chains are periodic.

    The gain lies between the least and the greatest change of a step, and the discounted cost
    between the values plus those two over 1 - discount. So it stops when they meet.
    """
    inside = ~grid.outside
    values = np.zeros(grid.shape)
    for _ in range(100_000):
        change = grid.before_orders(grid.before_demand(values, 1, discount)) - values
        change[grid.outside] = change.flat[0]
        least, most = change.min(), change.max()
        if most - least <= 1e-12 * abs(most) + 4e-15 * values.max():
            return values, float(least + most) / 2
        values += 0.85 * change
        values -= values.min(where=inside, initial=np.inf)
    raise ArithmeticError("the iteration did not converge")


def _backlog_scale(masses, flow, discount):
    """A first guess at the depth over which the weight of a backlog falls by the factor e."""
    rates = np.geomspace(0.02, 2, 60)
    growth = [np.exp(np.outer(rates, np.arange(len(m)) - flow).clip(max=99)) @ m for m in masses]
    return 1 / rates[discount * np.mean(growth, axis=0) <= 1].max(initial=rates[0])


def _near_least(costs, tolerance):
    return costs <= costs.min() + tolerance * max(1, costs.min())
