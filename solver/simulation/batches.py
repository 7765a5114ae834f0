"""Error bars by batch means.

One period's cost says much about the next, but long stretches of a run are nearly independent.
So the error is taken from the spread of 20 stretches. Each is kept as 8 shorter batches, whose
correlation shows when the stretches are too short.
"""

import numpy as np
from scipy.special import stdtrit

from solver.arrays import Floats, Ints

STRETCHES = 20
_BATCHES = 8 * STRETCHES
_MOST_CORRELATION = 0.4


def batch_edges(count: int) -> Ints:
    """Cuts so many periods or runs into batches; with few, some batches are empty."""
    return np.arange(_BATCHES + 1) * count // _BATCHES


def mean_and_error(sums: Floats, edges: Ints) -> tuple[float, float]:
    """The mean per period from each batch's sum, and its 95% half-width."""
    sizes = np.diff(edges[:: _BATCHES // STRETCHES])
    return ratio_and_error(sums.reshape(STRETCHES, -1).sum(axis=1), sizes)


def ratio_and_error(sums: Floats, sizes: Floats | Ints) -> tuple[float, float]:
    """The total of the stretches' sums over that of their sizes, and its 95% half-width."""
    mean = sums.sum() / sizes.sum()
    misses = (sums - mean * sizes)[sizes > 0]
    freedom = len(misses) - 1
    if not freedom:
        return float(mean), 0.0
    spread = np.sqrt(misses @ misses * len(misses) / freedom) / sizes.sum()
    return float(mean), float(stdtrit(freedom, 0.975) * spread)


def is_too_short(sums: Floats, edges: Ints) -> bool:
    """Whether the error of one long run is likely to be understated."""
    sizes = np.diff(edges)
    if sizes.min() < 2:
        return True
    means = sums / sizes
    misses = means - means.mean()
    rounding = (1e-9 * means.mean()) ** 2
    return bool(misses[1:] @ misses[:-1] > _MOST_CORRELATION * (misses @ misses) + rounding)
