"""A shop that draws on a warehouse: its levels, and what a unit of supply is worth to it.

All curves are slopes, as in `methods.echelon.recursion`, or their means over a pack. Under a
capacity K, a unit taken early lets the shop reach one unit higher in a later period that needs
more than K, but only if the warehouse has that unit then.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.forecasting.stretch import Stretch, after_demand, over_pack
from solver.methods.echelon.curves import ahead

# Of the warehouse's holding cost, that a later unit is taken to cost. With no lead time, all.
_SUPPLY_SHARE = 0.5


class Shop:
    """`holding` is the echelon cost here and at the warehouse, whose lead time is `wait`."""

    def __init__(
        self,
        stretch: Stretch,
        pack: int,
        capacity: int | None,
        holding: tuple[float, float],
        backorder: float,
        wait: int,
    ) -> None:
        self.pack, self.capacity, self._stretch = pack, capacity, stretch
        shortage, lag = backorder + sum(holding), stretch.lag(capacity) if capacity else 0
        self._tie, self.low = 1e-9 * shortage, -pack - lag
        top = stretch.top(math.log(shortage / max(holding[0], self._tie)) + 2) + lag + pack
        size = stretch.checked(top - self.low)
        now = over_pack(stretch.slopes(holding[0], shortage, self.low, size), pack)
        self._demands = stretch.demands(size)
        self._supply, usual = holding[1], holding[1] * (_SUPPLY_SHARE if wait else 1)
        # By period: the cost of a unit without what it spares later, and with it.
        self._own, self._whole = [now[-1]], [now[-1]]
        for period in reversed(range(stretch.periods - 1)):
            later, demand = self._whole[0], self.demand(period)
            own = now[min(period, len(now) - 1)] + after_demand(np.maximum(later, 0), demand)
            self._own.insert(0, own)
            self._whole.insert(0, own + np.minimum(self._spared(later, period) + usual, 0))
        if stretch.is_long_run:
            self._own, self._whole = self._own[:1], self._whole[:1]
        self._levels = list(map(self._level_of, self._whole))
        self._today: dict[tuple[int, bool], Floats] = {}

    def level(self, period: int) -> int:
        """The lowest position at which it takes no more, if the supply is as usual."""
        return self._levels[self._row(period)]

    def demand(self, period: int) -> Floats:
        return self._demands[min(period, len(self._demands) - 1)]

    def worth(self, period: int, size: int) -> Floats:
        """By the position that the supply allows in that period, from −`pack`."""
        slopes, below = np.zeros(size), min(self.level(period) + self.pack, size)
        slopes[:below] = self._own[self._row(period)][-self.pack - self.low :][:below]
        return slopes

    def level_today(self, supplies: Sequence[int]) -> int:
        """The same, given the position that the warehouse can fill today and in each period up to
        the arrival of today's order."""
        if not (capacity := self.capacity):
            return self.level(0)

        def is_enough(place: int) -> bool:
            steps, position = 0, self.low + place
            while steps + 1 < self._stretch.periods and (
                position + (steps + 1) * capacity < supplies[min(steps + 1, len(supplies) - 1)]
            ):
                steps += 1
            return bool(self._slopes_today(steps, len(supplies))[place] >= -self._tie)

        return self.low + bisect_left(range(len(self._own[0])), True, key=is_enough)

    def _slopes_today(self, steps: int, known: int) -> Floats:
        """If the warehouse can keep the shop at capacity for so many periods. After those whose
        supply is `known`, more can be bought."""
        can_buy = known <= steps + 1 < self._stretch.periods
        if (key := (steps, can_buy)) not in self._today:
            slopes = self._carried(steps, np.zeros(len(self._own[0])))
            if can_buy:
                further = self._carried(steps, self._whole[self._row(steps + 1)])
                slopes = np.minimum(slopes, further + self._supply)
            self._today[key] = slopes
        return self._today[key]

    def _carried(self, steps: int, later: Floats) -> Floats:
        for period in reversed(range(steps + 1)):
            later = self._own[self._row(period)] + self._spared(later, period)
        return later

    def _spared(self, later: Floats, period: int) -> Floats | float:
        if not self.capacity:
            return 0.0
        return after_demand(ahead(np.minimum(later, 0), self.capacity), self.demand(period))

    def _level_of(self, slopes: Floats) -> int:
        is_enough = slopes >= -self._tie
        return self.low + (int(is_enough.argmax()) if is_enough.any() else len(slopes))

    def _row(self, period: int) -> int:
        return min(period, len(self._own) - 1)
