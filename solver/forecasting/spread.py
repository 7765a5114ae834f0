"""The variance of each forecast, from the real errors of those before it.

It is a factor times the mean to the power 1.75. The factor has a lasting part and a recent one, and
each is shrunk to what items of that size and horizon have across the catalogue.
"""

import numpy as np

from solver.arrays import Floats, Ints
from solver.forecasting.pooling import ratio

POWER = 1.75
_KEPT = np.array([[0.98], [0.85]])  # of an error's weight after a period: lasting, and recent
_OWN_AT = np.array([[10], [20]])  # With so many sales an item's own errors count for half.
# A forecast that lags a fall errs for weeks, but that is no reason to hold more stock.
_SHORT, _OVER = 1.4, 0.6


def totals_ahead(sales: Floats, horizons: Ints) -> Floats:
    """By item and period: the sales of the horizon from then on; NaN unless all are known."""
    sums = np.pad(np.nan_to_num(sales).cumsum(axis=1), ((0, 0), (1, 0)))
    counts = np.pad(np.isfinite(sales).cumsum(axis=1), ((0, 0), (1, 0)))
    ends = np.minimum(np.arange(sums.shape[1]) + horizons[:, None], sales.shape[1])
    is_known = np.take_along_axis(counts, ends, 1) - counts == horizons[:, None]
    return np.where(is_known, np.take_along_axis(sums, ends, 1) - sums, np.nan)


def spreads(sales: Floats, forecasts: Floats, horizons: Ints, reaches: Floats) -> Floats:
    """By item and period: the variance of the forecast made then, over its mean ** POWER.

    An error counts as at most its item's reach, in standard deviations. How much further it went
    does not move the best level, and one surprise should not raise the stock for a year.
    """
    items, known = np.arange(len(sales)), np.isfinite(sales)
    errors = totals_ahead(sales, horizons) - forecasts
    errors[np.pad(known.cumsum(axis=1), ((0, 0), (1, 0))) == 0] = np.nan
    missed, scale, selling = np.zeros((3, 2, len(sales)))
    count, sold, squares = np.zeros((3, len(sales)))
    found = np.zeros_like(forecasts)
    for period in range(1, forecasts.shape[1]):
        last, made = np.nan_to_num(sales[:, period - 1]), np.maximum(period - horizons, 0)
        error, mean = errors[items, made], forecasts[items, made]
        is_scored = np.isfinite(error) & (period >= horizons)
        error = np.where(is_scored, error, 0)
        most = reaches**2 * found[items, made] * np.maximum(mean, 1) ** POWER + (mean / 10) ** 2
        square = np.minimum(error**2 * np.where(error > 0, _SHORT, _OVER), most)
        kept = np.where(is_scored, _KEPT, 1)
        missed, scale = kept * missed + square, kept * scale + is_scored * mean**POWER
        selling = kept * selling + (last > 0)
        count, sold, squares = count + known[:, period - 1], sold + last, squares + last**2
        # Until there are errors to go by, the sales' own variance stands in for them.
        mean = ratio(sold, count)
        variance = ratio(squares - sold * mean + (mean + mean**2 / 4) / count.clip(1), count)
        prior = variance * horizons.astype(np.float64) * (1 + horizons / count.clip(1))
        weight = 1 / (1 + count / 10)
        own = ratio(missed + weight * prior, scale + weight * (horizons * mean) ** POWER)
        lasting, recent = np.log(np.maximum(own, 1e-12))
        sizes = np.log(np.c_[np.maximum(forecasts[:, period], 1e-3), horizons])
        trust = np.where(lasting > -20, selling / (selling + _OWN_AT), 0)
        usual, weight_of_usual = _usual(lasting, sizes, trust[0])
        change, weight_of_change = _usual(recent - lasting, sizes, trust[1])
        logs = lasting + (1 - trust[0]) * weight_of_usual * (usual - lasting)
        logs += trust[1] * (recent - lasting) + (1 - trust[1]) * weight_of_change * change
        found[:, period] = np.exp(logs)
    return found


def _usual(logs: Floats, sizes: Floats, weights: Floats) -> tuple[Floats, float]:
    """The regression on the sizes, and how far so many items can be relied on."""
    if (items := np.count_nonzero(weights)) < 2:
        return logs, 0.0
    sizes = sizes - weights @ sizes / weights.sum()
    mean, weighted = weights @ logs / weights.sum(), sizes.T * weights
    slopes = np.linalg.solve(weighted @ sizes + np.eye(2), weighted @ (logs - mean))
    return mean + sizes @ slopes, (items - 1) / (items + 9)
