"""Seasons, where they predict periods that they were not fitted on.

Each cycle is held out in turn, and predicted from the seasonal means of the others: as they are,
and smoothed over neighbouring seasons. The best of these is kept if it clearly beats one mean
for all seasons, and is shrunk towards that mean as far as the held-out periods ask.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints

LEAST_CYCLES = 2
_LEAST_SALES = 12
_LEAST_EVIDENCE = 14  # periods times the log of the ratio of the held-out squared errors


class Seasons(NamedTuple):
    means: Floats  # by season
    variance: float  # of a period around its season's mean, as found on held-out periods
    gain: float  # the share of the held-out squared error that the seasons remove


def find_seasons(sales: Floats, times: Ints, cycle: int) -> Seasons | None:
    """`times` counts periods, so that `times % cycle` is the season."""
    seasons = times % cycle
    counts = np.bincount(seasons, minlength=cycle)
    if counts.min() < LEAST_CYCLES or np.count_nonzero(sales) < max(_LEAST_SALES, cycle / 2):
        return None
    folds = (times - times[0]) // cycle
    # A trend repeats its rise in every cycle, and would pass for seasons.
    late = times - (np.bincount(seasons, times) / counts)[seasons]
    trend = (late @ sales) / (late @ late) * (times - times.mean())
    swings = sales - trend - sales.mean()
    if (flat_error := float(swings @ swings)) <= 1e-18 * float(sales @ sales):
        return None

    table = np.zeros((2, int(folds[-1]) + 1, cycle))
    table[0, folds, seasons], table[1, folds, seasons] = swings, 1
    smoothed = table @ _smoothers(cycle)[:, None]  # by smoother, sum or count, fold and season
    totals = smoothed.sum(axis=2, keepdims=True)
    others = totals - smoothed
    guesses = (others[:, 0] / others[:, 1])[:, folds, seasons]
    trust = np.clip(guesses @ swings / ((guesses * guesses).sum(axis=1) + 1e-300), 0, 1)
    misses = swings - trust[:, None] * guesses
    best = int((misses * misses).sum(axis=1).argmin())
    miss = misses[best]
    error = max(float(miss @ miss), 1e-12 * flat_error)
    if _independent(miss, error) * math.log(flat_error / error) < _LEAST_EVIDENCE:
        return None

    profile = totals[best, 0, 0] / totals[best, 1, 0]
    means = np.maximum(sales.mean() + trust[best] * profile, 0)
    means *= sales.sum() / (means @ counts)
    miss = miss + trend  # The model has no trend, so to it that is noise.
    return Seasons(means, float(miss @ miss) / (len(sales) - 1), 1 - error / flat_error)


def _independent(misses: Floats, error: float) -> float:
    """How many independent periods these are worth: demand that drifts repeats itself by chance."""
    alike = min(max(float(misses[1:] @ misses[:-1]) / error, 0.0), 1.0)
    return len(misses) * (1 - alike) / (1 + alike)


@cache
def _smoothers(cycle: int) -> Floats:
    """Weights between seasons: none, and then bell curves up to a twelfth of the cycle wide."""
    apart = np.abs(np.subtract.outer(np.arange(cycle), np.arange(cycle)))
    apart = np.minimum(apart, cycle - apart)
    widths = [width for width in (cycle / 48, cycle / 24, cycle / 12) if width >= 0.75]
    return np.array([np.eye(cycle), *(np.exp(-0.5 * (apart / width) ** 2) for width in widths)])
