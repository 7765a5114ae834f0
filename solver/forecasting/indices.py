"""Seasonal indices, as they could be known at each moment of a history.

From one full cycle on, sales are set against the mean of the cycle around them, or of the nearest
full one. An index is shrunk by the share of its swing that noise would explain.
"""

import numpy as np

from solver.arrays import Floats
from solver.forecasting.pooling import Pools, ratio

_FULL = 0.85  # of a cycle's periods must be known for its mean to count
_LEAST_INDEX = 0.02


class SeasonalIndices:
    """`sales` has a row per item, with 0 where `known` is 0. Arrays have a column per season."""

    def __init__(self, sales: Floats, known: Floats, cycle: int) -> None:
        self._sales, self._known, self._cycle = sales, known, cycle
        self._sold, self._seen, self._settled, self._pending = np.zeros((4, len(sales), cycle))
        self._mean, self._has_mean = np.zeros(len(sales)), np.zeros(len(sales))
        # Squared changes from the last period and from the last cycle, and how many of each.
        self._changes, self._pairs = np.zeros((2, 2, len(sales)))

    def add(self, period: int) -> None:
        sales, known, cycle = self._sales, self._known, self._cycle
        self._sold[:, period % cycle] += sales[:, period]
        self._seen[:, period % cycle] += known[:, period]
        self._pending[:, period % cycle] += known[:, period]
        for kind, lag in enumerate((1, cycle)):
            if period >= lag:
                both = known[:, period] * known[:, period - lag]
                self._changes[kind] += both * (sales[:, period] - sales[:, period - lag]) ** 2
                self._pairs[kind] += both
        if period + 1 < cycle:
            return
        window = slice(period + 1 - cycle, period + 1)
        count = known[:, window].sum(axis=1)
        is_full = count >= _FULL * cycle
        self._mean = np.where(is_full, ratio(sales[:, window].sum(axis=1), count), self._mean)
        self._has_mean = np.maximum(self._has_mean, is_full)
        recent = np.arange(period + 1 - cycle // 2, period + 1)
        done = self._pending.copy()
        done[:, recent % cycle] -= known[:, recent]
        done *= is_full[:, None]
        self._settled += done * self._mean[:, None]
        self._pending -= done

    def indices(self, pools: list[Pools]) -> list[Floats] | None:
        """One for each pool, the widest first, and last the item's own. Each is shrunk towards the
        one before it. None while no item has a full cycle."""
        if not self._has_mean.any():
            return None
        has_mean = self._has_mean[:, None]
        sold, usual = self._sold * has_mean, self._settled + self._pending * self._mean[:, None]
        noises = ratio(self._changes, 2 * self._pairs, np.inf)
        noise = np.where(self._pairs[1] >= 4, noises.min(axis=0), noises[0])
        variances = np.where(has_mean, noise[:, None], 0) * self._seen
        found = [np.ones_like(sold)]
        for pool in pools:
            first = np.unique(pool.of_item, return_index=True)[1]
            index = _shrunk(
                pool.sums(sold), pool.sums(usual), pool.variances(variances), found[-1][first]
            )
            found.append(index[pool.of_item])
        return [*found[1:], _shrunk(sold, usual, variances, found[-1])]


def _shrunk(sold: Floats, usual: Floats, variances: Floats, towards: Floats) -> Floats:
    swings = ratio(sold, usual, towards) - towards
    noise = ratio(variances, usual**2).sum(axis=1)
    trust = np.clip(1 - ratio(noise, (swings**2).sum(axis=1), 1.0), 0, 1)
    return np.maximum(towards + trust[:, None] * swings, _LEAST_INDEX)
