"""What is expected of the coming periods, and its distributions."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.fitting.laws import law_of
from solver.model.distributions import Distribution

FULL_REACH = 5.0  # standard deviations, up to which an error counts in full
_COUNTED_BELOW = 200  # From this mean on, a gamma curve serves as well and is quicker.


class Outlook(NamedTuple):
    """Periods are independent, and one of mean m has the variance `spread` × m ** `power`."""

    means: tuple[float, ...]  # from the period that begins now
    cycle: int  # So many of the last means then repeat.
    spread: float
    power: float = 1.0
    is_whole: bool = True
    least_dispersion: float = 0.0  # the variance over the mean, however small the mean
    tail: float = 1.0  # The spread is so many times wider if rare large errors count in full.

    @property
    def is_steady(self) -> bool:
        return max(self.means) == min(self.means)

    def ahead(self, periods: int) -> Floats:
        fixed = len(self.means) - self.cycle
        later = np.resize(self.means[fixed:], max(periods - fixed, 0))
        return np.concatenate([self.means[:fixed], later])[:periods]

    def variances(self, means: Floats) -> Floats:
        return np.maximum(self.spread * means**self.power, self.least_dispersion * means)

    def under(self, capacity: float) -> "Outlook":
        """A surprise past the capacity leaves a backlog for longer the larger it is. So the tail
        counts, and the more so the nearer the capacity is to the mean."""
        mean = max(self.means)
        reach = FULL_REACH * math.sqrt(self.tail * self.variances(np.array(mean)))
        if self.tail == 1 or capacity >= mean + reach:
            return self
        share = min(1 - (capacity - mean) / reach, 1) if reach else 0
        return self._replace(spread=self.spread * self.tail**share, tail=1.0)

    def interval(self, means: Floats, chance: float) -> Floats:
        """The lowest and the highest demand of each period, at this chance of falling between."""
        from scipy import special

        scales = np.maximum(self.variances(means) / np.maximum(means, 1e-12), 1e-9)
        tails = np.array([[1 - chance], [1 + chance]]) / 2
        ends = np.nan_to_num(special.gammaincinv(means / scales, tails) * scales)
        return np.asarray(np.rint(ends) if self.is_whole else ends)

    def law(self, mean: float, variance: float, unit: float) -> Distribution:
        dispersion = variance / mean if mean else 1.0
        if not (self.is_whole and unit == 1 and mean < _COUNTED_BELOW):
            return law_of("gamma", mean, dispersion)
        is_steady = dispersion < 0.8 and mean > 5
        return law_of("gamma" if is_steady else "negative_binomial", mean, dispersion)


def stretches(per_period: Floats, length: float) -> Floats:
    """The total over `length` periods, which may end within one, from each period on."""
    totals, whole = np.append(0, per_period.cumsum()), math.floor(length)
    count = len(per_period) - whole
    ends = totals[whole:][:count] + (length - whole) * per_period[whole:]
    return np.asarray(np.maximum(ends - totals[:count], 0))


def counts_of(means: Floats, variances: Floats, size: int) -> Floats:
    """A row of the chances of 0 to `size` − 1 for each mean.

    It is Katz's family: negative binomial, Poisson or binomial, as the variance asks.
    """
    means = np.maximum(means, 1e-12)[:, None]
    dispersions = np.maximum(variances[:, None] / means, 0)
    # A binomial needs a whole number of trials, which moves its variance a little.
    trials = np.ceil(means / np.maximum(1 - dispersions, 1e-9) - 1e-6).clip(1)
    # A whole mean that hardly varies is certain: one more trial would add half a unit of spread.
    trials = np.where((dispersions < 0.05) & (means % 1 == 0), means, trials)
    dispersions = np.where(
        dispersions < 1 - 1e-6, np.maximum(1 - means / trials, 1e-12), dispersions
    )
    dispersions[np.abs(dispersions - 1) < 1e-6] = 1 + 1e-6
    counts = np.arange(size - 1)
    ratios = (means + (dispersions - 1) * counts) / (dispersions * (counts + 1))
    ratios[(dispersions < 1) & (counts >= trials)] = 0
    logs = np.empty((len(means), size))
    logs[:, :1] = -means * np.log(dispersions) / (dispersions - 1)
    logs[:, 1:] = np.log(np.maximum(ratios, 1e-300))
    return np.asarray(np.exp(logs.cumsum(axis=1)))
