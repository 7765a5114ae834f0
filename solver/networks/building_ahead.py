"""The levels of one stock whose orders are limited, by dynamic programming on its position."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.chain.expectation import Expectation
from solver.chain.pmf import Pmf
from solver.networks.curves import MOST_POINTS, Curve

_SETTLED = 1e-4  # of the cost: how much more a cycle may add at a low position than at the best
_MOST_WORK = 3e7  # in positions times periods
_CALL_WORK = 1_000  # what a period takes however few its positions


class Ahead(NamedTuple):
    levels: list[int]  # by phase
    lower_bound: float  # on the mean cost per period
    is_settled: bool  # Then the bound is the cost of these levels.


def build_ahead(
    costs: Sequence[Curve],
    demands: Sequence[Pmf],
    capacity: int | None,
    is_cycle: bool,
    effort: float = 1.0,
) -> Ahead:
    """Both are by phase. The bound holds however early the iteration stops: each cycle of value
    iteration adds at least the optimal cost somewhere, and a convex cost lies above its tangents.
    """
    own, count = [curve.best for curve in costs], len(costs)
    margin = _margin(demands, capacity, is_cycle)
    drawn = int(max(demand.mean for demand in demands))  # by which a position lies below its level
    low, high = min(own) - margin - drawn, max(own) + margin
    size = high - low
    step = size if capacity is None else min(capacity, size)
    slopes = [curve.slopes_over(low, high) for curve in costs]
    at_low = [curve.at(low) for curve in costs]
    expectations = [Expectation([demand]) for demand in demands]
    future, levels, bound = np.zeros(size), list(own), -math.inf
    cycles = max(int(effort * _MOST_WORK / (count * (size + _CALL_WORK))), 2) if is_cycle else 1
    for _ in range(cycles):
        before, rise = future, 0.0
        for phase in reversed(range(count)):
            demand = demands[phase]
            ordered = slopes[phase] + expectations[phase].of(future[None])[0]
            rise += at_low[phase] - future[0] * demand.mean
            levels[phase] = low + int((ordered >= -1e-9 * abs(ordered[0])).argmax())
            falling = np.minimum(ordered, 0)
            rise += float(falling[:step].sum())
            future = np.maximum(ordered, 0)
            future[: size - step] += falling[step:]
        added = (rise + np.append(0, (future - before).cumsum())) / count
        bound, usual = float(added.min()), max(levels[0] - low - drawn - margin // 3, 0)
        if not is_cycle or added[usual : levels[0] - low + 1].max() - bound <= _SETTLED * abs(
            bound
        ):
            return Ahead(levels, bound, True)
    return Ahead(levels, bound, False)


def _margin(demands: Sequence[Pmf], capacity: int | None, is_cycle: bool) -> int:
    """How far positions stray from the levels."""
    spread = max(demand.most - demand.mean for demand in demands) + 2
    if capacity is None:
        return int(spread + max(demand.mean for demand in demands))
    excess = np.array([demand.mean - capacity for demand in demands])
    variance = sum(demand.std**2 for demand in demands)
    if not is_cycle:
        return int(spread + excess.clip(0).sum() + 6 * math.sqrt(variance))
    slack = max(-excess.sum(), 1e-9)
    margin = spread + excess.clip(0).sum() + 8 * variance / slack
    most = MOST_POINTS / (2 * len(demands))
    return int(min(margin, max(most, 2 * spread)))
