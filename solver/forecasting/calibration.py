"""How much wider the spread must be for fill-rate targets to hold in replay."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.forecasting.spread import totals_ahead

_WIDENINGS = 2.0 ** np.arange(0, 3.5, 0.75)
_MOST_ITEMS, _MOST_PERIODS = 500, 52
# With so many periods, and so many sales in them, half of what the replay asks for is trusted.
_HALF_TRUSTED_AT = np.array([5, 100])


class Calibration(NamedTuple):
    widening: float = 1.0  # of every variance
    fill_rate: float | None = None  # that the replay reached without it
    stock_factor: float = 1.0  # the stock on hand with it, over that without


def calibrate(
    sales: Floats, means: Floats, variances: Floats, horizons: Ints, targets: Floats
) -> Calibration:
    """Replays ordering up to the levels that the past forecasts asked for, at several widenings.
    `means` and `variances` are by item and by the period in which they were made."""
    step = -(-len(sales) // _MOST_ITEMS)
    sample = np.argsort(-np.nansum(sales, axis=1), kind="stable")[::step]
    sales, means, variances = sales[sample], means[sample], variances[sample]
    horizons, targets = horizons[sample], targets[sample]
    whole, before = totals_ahead(sales, horizons), totals_ahead(sales, horizons - 1)
    has_begun = np.pad(np.isfinite(sales).cumsum(axis=1), ((0, 0), (1, 0))) >= 8
    counts = np.isfinite(whole) & has_begun & (means > 0)
    periods = np.flatnonzero(counts.any(axis=0))[-_MOST_PERIODS:]
    asked = np.where(counts, whole - before, 0)[:, periods]
    if not asked.any():
        return Calibration()
    shortages = ((1 - targets) / horizons)[:, None]
    levels = _levels(
        means[:, periods], _WIDENINGS[:, None, None] * variances[:, periods], shortages
    )
    levels = np.where((np.nan_to_num(sales) % 1 == 0).all(axis=1)[:, None], np.ceil(levels), levels)
    for at, period in enumerate(periods[:-1]):  # Stock above the level stays until it is sold.
        left = levels[..., at] - np.nan_to_num(sales[:, period : periods[at + 1]]).sum(axis=1)
        np.maximum(levels[..., at + 1], left, out=levels[..., at + 1])
    met = np.clip(levels - np.nan_to_num(before[:, periods]), 0, asked)
    rates = np.maximum.accumulate(met.sum(axis=(1, 2)) / asked.sum())
    stocks = (np.maximum(levels - np.nan_to_num(whole[:, periods]), 0) * counts[:, periods]).sum(
        axis=(1, 2)
    )
    logs, target = np.log(_WIDENINGS), targets @ asked.sum(axis=1) / asked.sum()
    evidence = np.array([len(periods), np.count_nonzero(asked)])
    needed = max(np.interp(target, rates, logs), 0) * np.prod(
        evidence / (evidence + _HALF_TRUSTED_AT)
    )
    plain, widened = np.interp([0, needed], logs, stocks)
    return Calibration(
        float(np.exp(needed)), float(np.interp(0, logs, rates)), widened / max(plain, 1e-9)
    )


def _levels(means: Floats, variances: Floats, shortages: Floats) -> Floats:
    """Where gamma demand's expected shortage is that share of its mean, by Newton's method."""
    from scipy import special

    shapes = np.clip(means**2 / np.maximum(variances, 1e-12), 1e-3, 1e4)
    levels = np.ones_like(shapes)  # over the mean
    for _ in range(6):
        beyond = np.maximum(special.gammaincc(shapes, shapes * levels), 1e-200)
        short = np.maximum(special.gammaincc(shapes + 1, shapes * levels) - levels * beyond, 1e-200)
        levels = np.maximum(levels + np.log(short / shortages) * short / beyond, 0)
    return np.asarray(levels * means)
