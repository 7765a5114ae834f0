"""What must hold of every two-stage chain with K1 <= K2, whatever its numbers."""

import math
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import solve

quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)

finite = st.fixed_dictionaries(
    {
        "type": st.just("finite"),
        "periods": st.integers(1, 15),
        "discount": st.sampled_from([0.8, 0.95, 1]),
    }
)
discounted = st.sampled_from([0.5, 0.9, 0.99]).map(lambda b: {"type": "discounted", "discount": b})
any_horizon = finite | discounted | st.just({"type": "average"})
everyday_stock = st.tuples(st.integers(-40, 60), st.integers(0, 60))
any_stock = everyday_stock | st.tuples(st.integers(-(10**6), 10**6), st.integers(0, 10**6))


@st.composite
def models(draw, horizons=any_horizon):
    history = draw(st.lists(st.integers(0, 15), min_size=1, max_size=8).filter(any))
    capacity = math.floor(1.05 * sum(history) / len(history)) + draw(st.integers(1, 4))
    return {
        "stages": [
            {"holding_cost": 1, "capacity": capacity},
            {
                "holding_cost": draw(st.sampled_from([0.05, 0.3, 0.8, 1])),
                "capacity": capacity + draw(st.integers(0, 5)),
            },
        ],
        "backorder_cost": draw(st.sampled_from([0.5, 3, 10, 99])),
        "demand": {"type": "empirical", "history": history},
        "horizon": draw(horizons),
    }


def with_stages(model, field, change):
    return model | {"stages": [stage | {field: change(stage[field])} for stage in model["stages"]]}


def assert_no_higher(levels, others):
    """A level of None, where the stage orders nothing, is below all others."""
    for level, other in zip(levels, others, strict=True):
        assert level is None or (other is not None and level <= other), (levels, others)


@quick
@given(models(finite))
def test_theorem_3a_levels_rise_with_the_periods_left(model):
    levels = sorted(solve(model).levels, key=lambda row: row.period)
    assert len(levels) == model["horizon"]["periods"]
    for earlier, later in pairwise(levels):
        assert_no_higher(later.base_stock, earlier.base_stock)


@quick
@given(models(), st.integers(1, 5))
def test_theorem_3b_levels_and_cost_fall_as_capacity_grows(model, more):
    tight, roomy = solve(model), solve(with_stages(model, "capacity", lambda k: k + more))
    for high, low in zip(tight.levels, roomy.levels, strict=True):
        assert_no_higher(low.base_stock, high.base_stock)
    assert roomy.cost <= tight.cost * (1 + 1e-6) + 1e-9


@quick
@given(models(), st.lists(any_stock, min_size=1, max_size=4))
def test_orders_are_feasible_from_any_stock(model, stocks):
    policy = solve(model)
    first, second = (stage["capacity"] for stage in model["stages"])
    for x1, x2 in stocks:
        action = policy.action((x1, x2))
        a1, a2 = action.orders
        assert 0 <= a1 <= min(first, x2)
        assert 0 <= a2 <= second
        assert tuple(action.echelon_before) == (x1, x1 + x2)
        assert tuple(action.echelon_after) == (x1 + a1, x1 + x2 + a2)


@quick
@given(models(), everyday_stock)
def test_no_stock_costs_less_than_the_best(model, stock):
    policy = solve(model)
    assert policy.cost_from(stock).cost >= policy.cost * (1 - 1e-6) - 1e-9


@quick
@given(models(), everyday_stock, st.sampled_from([1e-4, 0.3, 7, 1e5]))
def test_the_currency_changes_no_order(model, stock, rate):
    converted = with_stages(model, "holding_cost", lambda cost: cost * rate)
    converted["backorder_cost"] *= rate
    policy, other = solve(model), solve(converted)
    assert other.base_stock == policy.base_stock
    assert other.action(stock).orders == policy.action(stock).orders
    assert other.cost / rate == pytest.approx(policy.cost, rel=2e-6, abs=1e-8)
    expected = policy.cost_from(stock).cost
    assert other.cost_from(stock).cost / rate == pytest.approx(expected, rel=2e-6, abs=1e-8)


@quick
@given(models(), everyday_stock, st.sampled_from([0.1, 0.25, 12, 1000]))
def test_quantities_and_costs_scale_with_the_unit(model, stock, unit):
    def scaled(quantities):
        return [None if quantity is None else quantity * unit for quantity in quantities]

    demand = {"type": "empirical", "history": scaled(model["demand"]["history"])}
    converted = with_stages(model, "capacity", lambda capacity: capacity * unit)
    policy, other = solve(model), solve(converted | {"demand": demand, "unit": unit})
    assert list(other.base_stock) == pytest.approx(scaled(policy.base_stock))
    action = other.action(scaled(stock))
    assert list(action.orders) == pytest.approx(scaled(policy.action(stock).orders))
    assert other.cost / unit == pytest.approx(policy.cost, rel=2e-6, abs=1e-8)
