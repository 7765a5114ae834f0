"""From slopes back to costs."""

from collections.abc import Sequence
from itertools import accumulate
from itertools import chain as flattened

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain, Stock, Window
from solver.methods.budget import WindowTooLowError


def integrated(slopes: Floats) -> Floats:
    """The curves that are 0 at their first point and have these forward differences."""
    values = np.empty(slopes.shape)
    values[..., 0] = 0
    np.cumsum(slopes[..., :-1], axis=-1, out=values[..., 1:])
    return values


def strided_share(slopes: Floats, window: Window, stride: int) -> Floats:
    """The c that is 0 on [0, stride) and whose sums of `stride` in a row have these slopes."""
    rows = slopes.reshape(*slopes.shape[:-1], -1, stride)
    sums = rows.cumsum(axis=-2) - rows
    zero = -window.low // stride
    return np.asarray((sums - sums[..., zero : zero + 1, :]).reshape(slopes.shape))


def rise(slopes: Floats, window: Window, position: int) -> float:
    """A curve at `position` less the curve at 0; it goes on straight outside the window."""
    zero, inside = -window.low, min(max(position, window.low), window.high)
    if position >= 0:
        return float(slopes[zero : zero + inside].sum() + (position - inside) * slopes[-1])
    return float((position - inside) * slopes[0] - slopes[zero + inside : zero].sum())


def rise_over_slots(slopes: Floats, window: Window, stock: Stock) -> float:
    """The sum of each slot's curve at the total stock up to that slot."""
    totals = accumulate(flattened.from_iterable(stock))
    return sum(rise(curve, window, total) for curve, total in zip(slopes, totals, strict=True))


def starting_limits(chain: Chain) -> list[int | None]:
    """The most that each slot may hold at the start: in transit, one period's capacity."""
    return [
        capacity if slot else None
        for capacity, lead_time in zip(chain.capacities, chain.lead_times, strict=True)
        for slot in range(lead_time + 1)
    ]


def least_by_total(slopes: Floats, window: Window, limits: Sequence[int | None]) -> Floats:
    """By slot and by total stock up to it, from 0: the least sum of curves over all splits."""
    least = integrated(slopes[: len(limits), -window.low :])
    totals = np.arange(least.shape[1])
    for below, own, limit in zip(least, least[1:], limits[1:], strict=False):
        # The sum so far is convex, so its best total within reach is the nearest to its minimum.
        best = np.minimum(totals, below.argmin())
        own += below[best if limit is None else np.maximum(best, totals - limit)]
    return least


def best_cost(least: Floats, tie: float) -> float:
    """The minimum of `least_by_total`, which must have stopped falling within the window."""
    if least[-1, -1] < least[-1, -2] - tie:
        raise WindowTooLowError
    return float(least[-1].min())


def best_start(least: Floats, limits: Sequence[int | None], tie: float) -> Ints:
    """The stock in each slot that has the best cost."""
    best = least <= least.min(axis=1, keepdims=True) + tie
    # Of equally good stocks, the one furthest forward asks the least of any capacity.
    totals = least.shape[1] - 1 - best[:, ::-1].argmax(axis=1)
    for slot in range(len(limits) - 1, 0, -1):
        lowest = totals[slot] - (limits[slot] or totals[slot])
        totals[slot - 1] = min(max(totals[slot - 1], lowest), totals[slot])
    return np.asarray(np.diff(totals, prepend=0))


def ahead(slopes: Floats, distance: int) -> Floats:
    """The curve at y + distance, for one that is 0 above the window."""
    shifted = np.zeros(len(slopes))
    shifted[:-distance] = slopes[distance:]
    return shifted
