"""One site's quick program, against the brute force, SciPy's distributions and plain replays."""

import math
import random

import numpy as np
import pytest
from scipy import stats

from solver import Stage
from solver.forecasting.advising import advise
from solver.forecasting.outlook import Outlook, counts_of
from solver.forecasting.terms import Terms, periods_ahead, unit_for
from tests.reference.brute_force import BruteForce


def terms_of(stage, stock=0, *, part=0.0, backorder_cost=None, fill_rate=None):
    stage = Stage(holding_cost=1, **stage)
    return Terms([stage], part, backorder_cost, fill_rate, [stock], [[0] * stage.lead_time])


@pytest.mark.parametrize(
    ("mean", "variance", "law"),
    [
        (4, 4, stats.poisson(4)),
        (6, 18, stats.nbinom(3, 1 / 3)),
        (5, 2.5, stats.binom(10, 0.5)),
        (7, 0, stats.binom(7, 1)),
    ],
)
def test_the_counts_are_the_textbook_ones(mean, variance, law):
    chances = counts_of(np.array([mean], float), np.array([variance], float), 40)[0]
    assert chances == pytest.approx(law.pmf(np.arange(40)), abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_the_order_is_that_of_the_brute_force(seed):
    rng = random.Random(seed)
    options = {"capacity": 9, "order_multiple": 3, "min_order": 4, "fixed_cost": 3}
    stage = dict(rng.sample(sorted(options.items()), rng.randint(0, 3))) | {"lead_time": seed % 2}
    outlook = Outlook(tuple(rng.choice([0.3, 2, 4, 11]) for _ in range(5)), 5, 1.5)
    terms = terms_of(stage, backorder_cost=rng.choice([2, 9]))
    periods = periods_ahead(outlook, terms) + stage["lead_time"]
    laws = [
        {"type": "negative_binomial", "mean": m, "std": math.sqrt(1.5 * m)}
        for m in outlook.ahead(periods)
    ]
    model = {
        "stages": [{"holding_cost": 1} | stage],
        "backorder_cost": terms.backorder_cost,
        "demand": {"type": "forecast", "periods": laws},
        "horizon": {"type": "finite", "periods": periods},
    }
    reference = BruteForce(model, x1=(-20, 40))
    for stock in range(-20, 41, 3):
        best = reference.optimal_orders(
            [stock], in_transit={1: terms.in_transit[0]}, tolerance=1e-6
        )
        assert advise(outlook, terms._replace(stock=[stock])).action.orders in best, (stock, model)


@pytest.mark.parametrize(("days", "pack"), [(0, 1), (1, 1), (10, 1), (17, 50)])
def test_a_daily_replay_finds_the_fill_rate_of_a_lead_time_in_days(days, pack):
    stage = {"lead_time": days // 7, "order_multiple": pack}
    advice = advise(Outlook((21.0,), 1, 1.0), terms_of(stage, part=days % 7 / 7, fill_rate=0.95))
    (point,), (level,) = advice.reorder_points, advice.levels
    demands = np.random.default_rng(days).poisson(3, 140_000)
    stock = position = met = 0
    arrivals = {}
    for day, demand in enumerate(demands.tolist()):
        if day % 7 == 0 and position <= point:
            arrivals[day + days] = order = (level - position) // pack * pack
            position += order
        stock += arrivals.pop(day, 0)
        met += min(demand, max(stock, 0))
        stock, position = stock - demand, position - demand
    assert 0.95 <= advice.fill_rate < 0.97
    assert met / demands.sum() == pytest.approx(advice.fill_rate, abs=0.004)


def test_stock_is_built_ahead_of_a_peak_above_the_capacity():
    outlook = Outlook((10, 10, 10, 10, 60, 60, 10, 10, 10, 10, 10, 10), 12, 1.0)
    orders = [
        advise(outlook, terms_of(stage, 15, backorder_cost=20)).action.orders[0]
        for stage in ({}, {"capacity": 25})
    ]
    assert orders[0] <= 1 and orders[1] >= 15


@pytest.mark.parametrize("multiple", [None, 0.25, 7, 24, 5_000])
@pytest.mark.parametrize("mean", [0.4, 30, 200_000])
def test_the_unit_is_in_step_with_the_pack_and_orders_keep_it(mean, multiple):
    outlook = Outlook((mean,), 1, 0.1, 2.0, is_whole=mean > 1)
    terms = terms_of({"order_multiple": multiple, "lead_time": 2}, -1, fill_rate=0.95)
    (order,) = advise(outlook, terms).action.orders
    assert unit_for(outlook, terms) <= max(mean / 20, 1)
    assert order >= 3 * mean or multiple == 5_000
    assert multiple is None or (order / multiple).is_integer()
