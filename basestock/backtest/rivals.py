"""The common rules. Each orders up to the mean demand of the lead time and one period, plus a
normal safety stock.

Each sees only `past`: sales by item and period, NaN where unknown, with a sale in every row.
"""

from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from basestock.backtest.replay import Terms
from solver.hosting import Floats

_RECENT = 13
_SMOOTHING = np.array([[0.02], [0.05], [0.1], [0.2], [0.3], [0.5], [0.8]])
_CROSTON_SMOOTHING = 0.1
_OPENING = 8  # periods, whose mean starts a smoothing
_LEAST_INDEX = 0.05


class Estimate(NamedTuple):
    mean: Floats  # of the total over the cover
    variance: Floats  # of one period


Rival = Callable[[Floats, int, int], Estimate]


def whole_history(past: Floats, cover: int, cycle: int) -> Estimate:
    mean, known = np.nanmean(past, axis=1), np.isfinite(past).sum(axis=1)
    squares = np.nansum((past - mean[:, None]) ** 2, axis=1)
    return Estimate(cover * mean, squares / np.maximum(known - 1, 1))


def recent_history(past: Floats, cover: int, cycle: int) -> Estimate:
    return whole_history(_first(past[:, ::-1], _RECENT), cover, cycle)


def smoothing(past: Floats, cover: int, cycle: int) -> Estimate:
    level, error = _smoothed(past, np.ones_like(past))
    return Estimate(cover * level, error)


def seasonal_smoothing(past: Floats, cover: int, cycle: int) -> Estimate:
    """With classical indices, for an item with two full cycles and less error for them."""
    plain, periods = smoothing(past, cover, cycle), past.shape[1]
    if periods < 2 * cycle:
        return plain
    cycles = past[:, periods % cycle :].reshape(len(past), -1, cycle)
    seen = np.isfinite(cycles).sum(axis=1)
    means = np.nansum(cycles, axis=1) / seen.clip(1)
    indices = np.maximum(means / means.mean(axis=1, keepdims=True).clip(1e-12), _LEAST_INDEX)
    level, error = _smoothed(past, indices[:, np.arange(-periods, 0) % cycle])
    # The indices were fitted on the same periods, which flatters their error.
    known = np.isfinite(past).sum(axis=1)
    error = error * (known + cycle) / np.maximum(known - cycle, 1)
    helps = (seen.min(axis=1) >= 2) & (error < plain.variance)
    mean = level * indices[:, np.arange(cover) % cycle].sum(axis=1)
    return Estimate(np.where(helps, mean, plain.mean), np.where(helps, error, plain.variance))


def croston(past: Floats, cover: int, cycle: int) -> Estimate:
    """Smooths the size of a sale and the gap between two, with Syntetos and Boylan's correction."""
    alpha, opening = _CROSTON_SMOOTHING, _first(past, _OPENING)
    sales = (opening > 0).sum(axis=1).clip(1)
    size, gap = np.nansum(opening, axis=1) / sales, np.isfinite(opening).sum(axis=1) / sales
    error, waited = np.nanvar(opening, axis=1), np.zeros(len(past))
    for sold, is_known in zip(np.nan_to_num(past.T), np.isfinite(past.T), strict=True):
        error += is_known * alpha * ((sold - (1 - alpha / 2) * size / gap) ** 2 - error)
        waited += is_known
        size += (sold > 0) * alpha * (sold - size)
        gap += (sold > 0) * alpha * (waited - gap)
        waited[sold > 0] = 0
    return Estimate(cover * (1 - alpha / 2) * size / gap, error)


RIVALS: dict[str, Rival] = {
    "Normal, all history": whole_history,
    f"Normal, last {_RECENT}": recent_history,
    "Exponential smoothing": smoothing,
    "Seasonal smoothing": seasonal_smoothing,
    "Croston": croston,
}


def levels(rival: Rival, past: Floats, terms: Terms, cycle: int) -> Floats:
    """The order-up-to levels, in whole units for an item that sells in those."""
    from scipy import special

    cover = terms.lead_time + 1
    mean, variance = rival(_since_launch(past), cover, cycle)
    std = np.sqrt(cover * variance)
    if terms.fill_rate is None:
        assert terms.backorder_cost
        chance = terms.backorder_cost / (terms.backorder_cost + terms.holding_cost)
        level = mean + NormalDist().inv_cdf(chance) * std
    else:  # The normal loss function gives the shortage that a period may have.
        factors = np.linspace(6, -6, 2401)
        losses = np.exp(-(factors**2) / 2) / np.sqrt(2 * np.pi) - factors * special.ndtr(-factors)
        allowed = (1 - terms.fill_rate) * mean / cover
        level = mean + np.interp(allowed / std.clip(1e-12), losses, factors) * std
    return np.maximum(np.where((past % 1 > 0).any(axis=1), level, np.rint(level)), 0)


def _since_launch(past: Floats) -> Floats:
    """Opening zeros are left out where they outlast all the later ones together."""
    has_sold, is_zero = (past > 0).cumsum(axis=1) > 0, past == 0
    is_launch = (is_zero & ~has_sold).sum(axis=1) > (is_zero & has_sold).sum(axis=1) + 3
    return np.where(is_launch[:, None] & ~has_sold, np.nan, past)


def _first(past: Floats, count: int) -> Floats:
    return np.where(np.isfinite(past).cumsum(axis=1) <= count, past, np.nan)


def _smoothed(past: Floats, indices: Floats) -> tuple[Floats, Floats]:
    """Each item's level and mean squared error, at the smoothing weight of least error."""
    level = np.tile(np.nanmean(_first(past / indices, _OPENING), axis=1), (len(_SMOOTHING), 1))
    squares = np.zeros_like(level)
    for sold, index in zip(past.T, indices.T, strict=True):
        error = np.nan_to_num(sold - level * index)
        squares += error**2
        level += _SMOOTHING * error / index
    best = squares.argmin(axis=0), np.arange(len(past))
    return level[best], squares[best] / np.maximum(np.isfinite(past).sum(axis=1) - 1, 1)
