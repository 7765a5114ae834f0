"""No forecast looks ahead."""

import numpy as np
import pytest

from solver.forecasting.ensemble import walk
from solver.forecasting.spread import spreads


@pytest.mark.parametrize("items", [1, 12])
def test_later_sales_change_no_earlier_forecast_or_spread(items):
    random = np.random.default_rng(0)
    sales = random.poisson(10 + 5 * (np.arange(60) % 7), (items, 60)).astype(float)
    # Shuffling keeps each item's mean, which is its weight in the pools.
    changed = np.c_[sales[:, :40], random.permuted(sales[:, 40:], axis=1)]
    horizons, groups = np.arange(items) % 3 + 1, np.arange(items) % 2

    def made(history):
        totals = walk(history, 7, horizons, groups).totals
        return np.stack([totals, spreads(history, totals, horizons, np.full(items, 3.0))])

    before, after = made(sales), made(changed)
    np.testing.assert_allclose(before[..., :41], after[..., :41])
    assert not np.allclose(before[..., 41:], after[..., 41:])
