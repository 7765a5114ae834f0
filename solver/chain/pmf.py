"""A distribution as probabilities of whole numbers of units."""

import math

import numpy as np

from solver.arrays import Floats
from solver.model.distributions import (
    Discrete,
    Distribution,
    Empirical,
    Gamma,
    NegativeBinomial,
    Normal,
    Poisson,
)
from solver.units import all_units_nearest, units_nearest

# With costs at most 1e7 apart, a tail this thin moves no cost by 1e-6 of itself.
_TAIL = 1e-15
_FURTHER = 1.2 ** np.arange(8)

_Curve = Poisson | NegativeBinomial | Normal | Gamma


class Pmf:
    """`weights[i]` is the probability of `least + i` units."""

    def __init__(self, least: int, weights: Floats) -> None:
        self.least, self.most = least, least + len(weights) - 1
        self.weights: Floats = weights / weights.sum()
        offsets = np.arange(len(weights), dtype=float)
        offset = float(self.weights @ offsets)
        offsets -= offset
        self.mean, self.std = least + offset, math.sqrt(self.weights @ (offsets * offsets))


def extent(distribution: Distribution) -> tuple[float, float]:
    """The range that holds all but a negligible tail, found without listing its points."""
    if isinstance(distribution, Discrete | Empirical):
        values, _ = atoms(distribution)
        return float(values.min()), float(values.max())
    mean = distribution.mean
    std = math.sqrt(mean) if isinstance(distribution, Poisson) else distribution.std
    if std == 0:
        return mean, mean
    tries = mean + (8 * std + 1e-9) * _FURTHER
    while not (beyond := _at_least(distribution, tries) < _TAIL)[-1]:
        tries = mean + (tries - mean) * _FURTHER[-1]
    # These families are skewed to the right, so the left tail is no heavier than a normal one.
    return max(0.0, mean - 8.5 * std), float(tries[beyond.argmax()])


def pmf_of(
    distribution: Distribution, unit: float, within: tuple[float, float], grain: int = 1
) -> Pmf:
    """Demand rounded to the nearest `unit`, and then up to a `grain` of so many units.

    `within` is its extent.
    """
    least, most = (-(-units_nearest(end, unit) // grain) for end in within)
    if least == most:
        return Pmf(least, np.ones(1))
    if isinstance(distribution, Discrete | Empirical):
        values, shares = atoms(distribution)
        points = np.ceil(all_units_nearest(values, unit) / grain) - least
        weights = np.bincount(points.astype(np.intp), shares).astype(float)
        return Pmf(least, weights)
    above = np.ones(most - least + 2)
    above[1:] = _at_least(distribution, (np.arange(least, most + 1.0) * grain + 0.5) * unit)
    first = int((above[1:] < 1 - _TAIL).argmax())
    above = above[first : max(int(np.count_nonzero(above >= _TAIL)), first + 1) + 1]
    weights = np.maximum(above[:-1] - above[1:], 0)
    return Pmf(least + first, weights)


def atoms(distribution: Discrete | Empirical) -> tuple[Floats, Floats]:
    """The values and their weights, which need not sum to 1."""
    if isinstance(distribution, Discrete):
        return np.array(distribution.values), np.array(distribution.probabilities)
    return np.array(distribution.history), np.ones(len(distribution.history))


def _at_least(distribution: _Curve, points: Floats) -> Floats:
    """P(D >= x) for positive x."""
    from scipy import special  # A tenth of a second that listed demand need not pay.

    mean = distribution.mean
    if isinstance(distribution, Normal):
        return np.asarray(special.ndtr((mean - points) / distribution.std))
    if isinstance(distribution, Gamma):
        # The floor keeps the shape finite; so narrow a peak lies within one unit anyway.
        scale = max(distribution.std**2 / mean, mean * 1e-30)
        return np.asarray(special.gammaincc(mean / scale, points / scale))
    counts = np.maximum(np.ceil(points - 1e-9), 1)
    if isinstance(distribution, Poisson):
        return np.asarray(special.gammainc(counts, mean))
    variance = distribution.std**2
    successes = mean**2 / (variance - mean)
    if variance < 1_000 * mean:  # Beyond it only the complement is precise, and that is far slower.
        return np.asarray(special.betainc(counts, successes, (variance - mean) / variance))
    return np.asarray(special.betaincc(successes, counts, mean / variance))
