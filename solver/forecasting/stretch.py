"""The demand of the periods that a site's planned orders span, in units."""

import math

import numpy as np

from solver.arrays import Floats
from solver.chain.transform import backward, convolve, fft_length, forward
from solver.errors import TooLargeError
from solver.forecasting.outlook import Outlook, counts_of, stretches
from solver.messages import forecasting as messages
from solver.methods.echelon.curves import integrated

_MOST_CELLS = 20_000_000


class Stretch:
    """Each of `periods` orders *covers* the demand up to the next arrival. A long run is steady,
    so one row of each result stands for all its periods."""

    def __init__(
        self, outlook: Outlook, unit: float, cover: float, periods: int, is_long_run: bool
    ) -> None:
        self.unit, self.cover, self.periods, self.is_long_run = unit, cover, periods, is_long_run
        means = outlook.ahead(periods + math.floor(cover))
        self._each = means / unit, outlook.variances(means) / unit**2
        self.means, self.variances = (each[:periods] for each in self._each)
        self._rows = 1 if is_long_run else periods
        self._covered = [stretches(each, cover)[: self._rows] for each in self._each]

    def top(self, odds: float) -> int:
        """A position that covers any order's demand, but at these odds."""
        means, variances = self._covered
        tail = np.sqrt(2 * odds * variances) + odds * variances / np.maximum(means, 1e-9)
        return self.checked(int((means + tail).max()) + 2)

    def checked(self, size: int) -> int:
        if size * self.periods > _MOST_CELLS:
            raise TooLargeError.at("unit", messages.TOO_MANY_UNITS(unit=self.unit))
        return size

    def lag(self, capacity: int) -> int:
        """How far demand may run ahead of a capacity."""
        excess = np.maximum(self.means - capacity, 0).sum()
        return int(excess + 4 * math.sqrt(self.variances.sum())) + 1

    def demands(self, size: int) -> list[Floats]:
        """By period, the chances of 0 to at most `size` − 1 units."""
        means, variances = self.means[: self._rows], self.variances[: self._rows]
        tail = 7 * np.sqrt(variances) + 20 * variances / np.maximum(means, 1e-9)
        chances = counts_of(means, variances, min(int((means + tail).max()) + 2, size))
        chances[:, -1] += np.maximum(1 - chances.sum(axis=1), 0)
        return list(chances) * (self.periods // self._rows)

    def totals(self, length: int, size: int) -> Floats:
        """The same for so many periods from each on, with the tail left off."""
        means, variances = (stretches(each, length)[: self._rows] for each in self._each)
        return counts_of(means, variances, size)

    def slopes(self, holding: float, shortage: float, low: int, size: int) -> Floats:
        """By period and position after ordering, from `low`: the cost of one unit more."""
        means, variances = self._covered
        slopes = np.full((self._rows, size), holding - shortage)
        slopes[:, -low:] += shortage * counts_of(means, variances, size + low).cumsum(axis=1)
        return slopes

    def service(self, size: int) -> tuple[Floats, Floats]:
        """By today's position after ordering, from 0: the fill rate, and the chance of enough."""
        means, variances = (
            np.append(covered[0], stretches(each, self.cover - 1)[0])
            for covered, each in zip(self._covered, self._each, strict=True)
        )
        enough = counts_of(means, variances, size).cumsum(axis=1)
        met = integrated(enough[1] - enough[0])
        demand = means[0] - means[1]
        return np.minimum(met / demand, 1) if demand > 1e-9 else np.ones(size), enough[0]


def after_demand(slopes: Floats, chances: Floats) -> Floats:
    """E slopes(y − D), for curves that are constant below their first point."""
    size, first = slopes.shape[-1], slopes[..., :1]
    if slopes.size == size:
        return first + convolve((slopes - first).ravel(), chances.ravel()[:size])[:size]
    length = fft_length(size + min(chances.shape[-1], size))
    spectrum = forward(slopes - first, length) * forward(chances[..., :size], length)
    return first + backward(spectrum, length)[..., :size]


def over_pack(figures: Floats, pack: int) -> Floats:
    """The mean over a pack of positions, by the lowest of them. The last figure goes on."""
    if pack == 1:
        return figures
    totals = integrated(np.concatenate([figures, np.repeat(figures[..., -1:], pack, -1)], -1))
    return np.asarray((totals[..., pack:] - totals[..., :-pack]) / pack)
