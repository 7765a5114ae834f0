"""Convex costs by position, and sums of independent demands."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.pmf import Pmf
from solver.chain.transform import convolve
from solver.errors import TooLargeError
from solver.messages import networks as messages

_TAIL = 1e-11
_FLAT = 1e-9  # of a curve's whole change of slope
MOST_POINTS = 2_000_000
NO_DEMAND = Pmf(0, np.ones(1))


def check_size(points: float) -> None:
    if points > MOST_POINTS:
        raise TooLargeError.at("unit", messages.TOO_MANY_UNITS())


def total_of(pmfs: Sequence[Pmf]) -> Pmf:
    if len(pmfs) < 2:
        return pmfs[0] if pmfs else NO_DEMAND
    half = len(pmfs) // 2
    return plus(total_of(pmfs[:half]), total_of(pmfs[half:]))


def plus(first: Pmf, second: Pmf) -> Pmf:
    check_size(len(first.weights) + len(second.weights))
    weights = convolve(first.weights, second.weights).clip(0)
    start = int(weights.cumsum().searchsorted(_TAIL))
    stop = len(weights) - int(weights[::-1].cumsum().searchsorted(_TAIL))
    return Pmf(first.least + second.least + start, weights[start:stop])


def times(pmf: Pmf, factor: int) -> Pmf:
    check_size(len(pmf.weights) * factor)
    weights = np.zeros((len(pmf.weights) - 1) * factor + 1)
    weights[::factor] = pmf.weights
    return Pmf(pmf.least * factor, weights)


class Curve(NamedTuple):
    """`slopes[k]` is the rise from `start + k` to the next position. The end ones go on."""

    start: int
    value: float  # at `start`
    slopes: Floats

    @property
    def best(self) -> int:
        """The lowest position from which it falls no further."""
        return int(self.below(np.array(-_FLAT * abs(self.slopes[0]))))

    def below(self, prices: Floats) -> Ints:
        """The position up to which the slope is under each price, within the part that bends."""
        return self.start + np.minimum(self.slopes.searchsorted(prices), len(self.slopes) - 1)

    def at(self, position: int) -> float:
        steps = position - self.start
        inside = min(max(steps, 0), len(self.slopes))
        beyond = (steps - inside) * self.slopes[0 if steps < 0 else -1]
        return self.value + float(self.slopes[:inside].sum() + beyond)

    def slopes_over(self, start: int, stop: int) -> Floats:
        return self.slopes.take(np.arange(start, stop) - self.start, mode="clip")

    def tilted(self, slope: float) -> "Curve":
        return Curve(self.start, self.value + slope * self.start, self.slopes + slope)

    def never_rising(self) -> "Curve":
        """The least cost at or below each position."""
        falling = self.slopes[: self.best - self.start]
        return Curve(self.start, self.value, np.append(falling, 0.0))

    def after(self, demand: Pmf) -> "Curve":
        """The expected cost at the position less the demand."""
        left, spread = self.slopes[0], len(demand.weights) - 1
        check_size(len(self.slopes) + spread)
        bends = convolve(np.diff(self.slopes, prepend=left), demand.weights).clip(0)
        value = self.value + left * (demand.least - demand.mean)
        return Curve(self.start + demand.least, value, left + bends.cumsum()).trimmed()

    def trimmed(self) -> "Curve":
        slopes, margin = self.slopes, _FLAT * (self.slopes[-1] - self.slopes[0])
        first = max(int(slopes.searchsorted(slopes[0] + margin, "right")) - 1, 0)
        last = max(int(slopes.searchsorted(slopes[-1] - margin)), first)
        value = self.value + float(slopes[:first].sum())
        return Curve(self.start + first, value, slopes[first : last + 1])


def shortage(rate: float) -> Curve:
    """Costs `rate` for each unit below 0."""
    return Curve(-1, rate, np.array([-rate, 0.0]))


def pooled(curves: Sequence[Curve], weights: Sequence[int]) -> Curve:
    """The least total cost by the weighted sum of positions, if stock could be moved at will.

    Each further unit goes where it saves most, so the slopes are those of all, in order.
    """
    pairs = list(zip(curves, weights, strict=True))
    left = max(curve.slopes[0] / weight for curve, weight in pairs)
    right = min(curve.slopes[-1] / weight for curve, weight in pairs)
    start, value, parts = 0, 0.0, []
    for curve, weight in pairs:
        slopes = curve.slopes / weight
        first, last = int(slopes.searchsorted(left, "right")), int(slopes.searchsorted(right))
        first = min(first, len(slopes) - 1)
        start += weight * (curve.start + first)
        value += curve.value + float(curve.slopes[:first].sum())
        parts.append((slopes[first:last], weight))
    check_size(sum(len(slopes) * weight for slopes, weight in parts) / 10)
    between = np.sort(np.concatenate([slopes.repeat(weight) for slopes, weight in parts]))
    return Curve(start - 1, value - left, np.concatenate([[left], between, [right]]))
