"""A plan's orders, followed on demand that was never rounded, give the fill rate it reported."""

import csv
import io
from functools import cache

import numpy as np
import pytest

import basestock
from basestock.catalogue.from_files import request_from_files
from basestock.catalogue.preparing import prepare
from basestock.hosting import as_csv, rows_of
from solver.forecasting.outlook import counts_of

PERIODS = 40_000


@pytest.mark.parametrize("seed", range(4))
def test_following_the_orders_gives_the_reported_fill_rate(seed):
    random = np.random.default_rng(seed)
    lead_time, size = int(random.integers(0, 3)), int(random.integers(7, 12))
    column = ["Pack size", "unit", "MOQ", "Order cost"][seed]
    # Under a year, so that the forecast has no seasons.
    history = random.poisson(random.uniform(2, 4), 50)
    weeks = ",".join(f"W{week}" for week in range(1, len(history) + 1))
    sales = basestock.read_sales(f"item,{weeks}\nA,{','.join(map(str, history))}\n".encode())

    def items(position):
        # At one stage with no capacity, only the sum of stock and goods in transit counts.
        text = f"item,stock,lead time,fill rate,{column}\nA,{position},{lead_time},0.9,{size}\n"
        return basestock.read_items(text.encode())

    @cache
    def planned(position):
        plan = basestock.plan(sales, items(position))
        (row,) = csv.DictReader(io.StringIO(as_csv(rows_of(plan))))
        return plan.items[0].sites[0].order, float(row["fill_rate"])

    stock, coming, met, orders = 0, [0] * lead_time, 0, set()
    # The rate is reported for the demand that is forecast, so the replay draws from that.
    (group,) = prepare(*request_from_files(sales, items(0), None, {})).groups
    outlook = group.items[0].demands[0].outlook
    mean = outlook.ahead(1)
    (chances,) = counts_of(mean, outlook.variances(mean), 100)
    demands = random.choice(100, PERIODS, p=chances / chances.sum()).tolist()
    for demand in demands:
        order, reported = planned(stock + sum(coming))
        orders.add(order)
        coming.append(order)
        stock += coming.pop(0)
        met += min(demand, max(stock, 0))
        stock -= demand

    assert reported >= 0.9
    assert met / sum(demands) == pytest.approx(reported, abs=0.01)
    if column == "MOQ":
        assert min(orders - {0}) >= size
    elif column != "Order cost":
        assert not any(order % size for order in orders)
