"""A shop and its warehouse, against `solve` and against a plain replay."""

import itertools
import random

import pytest

from benchmarks.plan_gaps import (
    KINDS,
    Chain,
    chains_of,
    exact_rule,
    gap,
    model_of,
    quick_rule,
    replay,
)
from solver import Stage, solve
from solver.forecasting.advising import advise
from solver.forecasting.outlook import Outlook
from solver.forecasting.terms import Terms
from solver.forecasting.two_sites import TwoSites


def drawn(seed, capacity=None):
    rng = random.Random(seed)
    pack, wait = rng.choice([1, 1, 3]), rng.randrange(6)
    rules = [{}, {"min_order": 7 * pack}, {"fixed_cost": 15}, {"capacity": 12}]
    stages = [
        Stage(holding_cost=1, lead_time=rng.randrange(2), order_multiple=pack, capacity=capacity),
        Stage(
            holding_cost=rng.uniform(0.2, 1),
            lead_time=wait,
            order_multiple=pack * rng.choice([1, 2]),
            **rng.choice(rules),
        ),
    ]
    outlook = Outlook(tuple(rng.uniform(1, 9) for _ in range(5)), 5, rng.choice([1.2, 3]))
    return rng, Chain(outlook, Terms(stages, 0, rng.choice([3, 20]), None, [], []))


def in_some_state(rng, terms):
    stock = [rng.randrange(-15, 25), rng.randrange(20)]
    pipelines = [[rng.randrange(10) for _ in range(each.lead_time)] for each in terms.stages]
    return terms._replace(stock=stock, in_transit=pipelines)


@pytest.mark.parametrize("seed", range(25))
def test_without_a_capacity_at_the_shop_the_orders_are_those_of_solve(seed):
    rng, chain = drawn(seed)
    policy = solve(model_of(chain, 0))
    for _ in range(8):
        terms = in_some_state(rng, chain.terms)
        action = TwoSites(chain.outlook, terms, 1.0).advice(terms.backorder_cost, None).action
        best = policy.action(terms.stock, in_transit=dict(enumerate(terms.in_transit, start=1)))
        assert (action.orders, action.optimality) == (best.orders, "exact")


@pytest.mark.parametrize("seed", range(40))
def test_under_a_capacity_every_order_can_be_placed(seed):
    rng, chain = drawn(seed, capacity=random.Random(seed).choice([3, 6, 12, 999_999]))
    shop, warehouse = chain.terms.stages
    for _ in range(3):
        terms = in_some_state(rng, chain.terms)
        advice = advise(chain.outlook, terms)
        shipped, bought = advice.action.orders
        assert 0 <= shipped <= min(shop.capacity, terms.stock[1])
        assert shipped % shop.order_multiple == bought % warehouse.order_multiple == 0
        assert not bought or warehouse.min_order <= bought <= (warehouse.capacity or bought)
        assert len(advice.action.reasons) == 2


@pytest.mark.parametrize("kind", KINDS)
def test_the_quick_policy_costs_what_the_optimum_does(kind):
    assert abs(gap(next(chains_of(kind, 0.2)), 10_000)) < 0.005


@pytest.mark.parametrize(
    ("shop", "warehouse"),
    [
        ({"capacity": 6}, {"lead_time": 8}),
        ({"capacity": 8, "lead_time": 1}, {"lead_time": 30}),
        ({"capacity": 8, "order_multiple": 4}, {"lead_time": 3}),
        ({"capacity": 8}, {"lead_time": 1, "min_order": 10}),
        ({}, {"lead_time": 2, "fixed_cost": 30}),
    ],
)
def test_a_target_is_met_in_replay(shop, warehouse):
    stages = [Stage(holding_cost=1, **shop), Stage(holding_cost=0.5, **warehouse)]
    pipelines = [[0] * each.lead_time for each in stages]
    outlook, terms = Outlook((4.0,), 1, 2.0), Terms(stages, 0, None, 0.9, [0, 0], pipelines)
    advice = advise(outlook, terms)
    assert advice.action.optimality == "approximate"
    assert 0.9 <= advice.fill_rate < 0.93
    chain = Chain(outlook, terms._replace(backorder_cost=advice.backorder_cost))
    assert replay(chain, quick_rule(chain), 12_000)[1] == pytest.approx(advice.fill_rate, abs=0.02)


def test_exact_can_be_asked_for():
    stages = [Stage(holding_cost=1, capacity=6), Stage(holding_cost=0.5, lead_time=2)]
    outlook, terms = Outlook((4.0,), 1, 2.0), Terms(stages, 0, 9, None, [2, 5], [[], [3, 4]])
    quick, exact = (advise(outlook, terms._replace(wants_exact=w)).action for w in (False, True))
    assert (quick.optimality, exact.optimality) == ("approximate", "exact")
    assert quick.orders == exact.orders


def slow_mover(stock, wait=1, **aim):
    stages = [
        Stage(holding_cost=1, capacity=3),
        Stage(holding_cost=0.17, lead_time=wait, order_multiple=4),
    ]
    terms = Terms(stages, 0, 25, None, stock, [[], [0] * wait])
    return Outlook((2.0,), 1, 1.1), terms._replace(**aim)


def test_a_slow_mover_in_batches_gets_the_exact_orders_where_they_are_quick():
    improved = 0
    for stock in itertools.product((4, 5, 6), (3, 6, 7, 8)):
        outlook, terms = slow_mover(stock)
        action = advise(outlook, terms).action
        assert action.optimality == "exact"
        assert action.orders == advise(outlook, terms._replace(wants_exact=True)).action.orders
        improved += action.orders != TwoSites(outlook, terms, 1.0).advice(25, None).action.orders
    assert improved


def test_the_shop_takes_no_unit_early_that_only_a_batch_not_bought_could_follow():
    stages = [Stage(holding_cost=1, capacity=2), Stage(holding_cost=0.21, lead_time=1, min_order=2)]
    chain = Chain(Outlook((1,), 1, 1.5), Terms(stages, 0, 9, None, [0, 0], [[], []]))
    for slots in (2, 2), (4, 0):
        assert tuple(quick_rule(chain)(0, 3, slots)) == exact_rule(chain)(0, 3, slots) == (0, 0)


@pytest.mark.parametrize(
    "asked",
    [
        slow_mover([6, 6], wait=12),
        slow_mover([-300, 5_000]),
        slow_mover([6, 6], backorder_cost=None, fill_rate=0.9),
    ],
)
def test_and_the_quick_ones_elsewhere(asked):
    assert advise(*asked).action.optimality == "approximate"


@pytest.mark.parametrize(("stock", "bought"), [(0, 12), (2, 10), (60, 0)])
def test_a_warehouse_with_no_pack_of_its_own_fills_the_shops(stock, bought):
    stages = [Stage(holding_cost=1, order_multiple=6), Stage(holding_cost=0.5, lead_time=1)]
    terms = Terms(stages, 0, 9, None, [4, stock], [[], [0]])
    action = advise(Outlook((4.0,), 1, 1.5), terms).action
    assert action.orders[1] == bought
    assert all(action.reasons)


def test_a_batch_too_large_for_a_table_still_gets_an_order(monkeypatch):
    monkeypatch.setattr("solver.forecasting.stretch._MOST_CELLS", 10)
    stages = [Stage(holding_cost=1), Stage(holding_cost=0.5, min_order=30)]
    advice = advise(Outlook((4.0,), 1, 1.5), Terms(stages, 0, 9, None, [0, 0], [[], []]))
    assert advice.action.orders[1] >= 30


@pytest.mark.parametrize("rules", [{"fixed_cost": 100}, {"min_order": 150}, {"order_multiple": 24}])
def test_a_batchs_levels_give_its_order_and_its_reason_names_no_wait(rules):
    stages = [Stage(holding_cost=1, capacity=26), Stage(holding_cost=0.5, lead_time=4, **rules)]
    described = 0
    for each in range(0, 36, 3):
        terms = Terms(stages, 0, 9, None, [25, 10], [[], [each] * 4])
        advice = advise(Outlook((20.0,), 1, 1.5), terms)
        order, position = advice.action.orders[1], advice.action.echelon_before[1]
        assert advice.stock_caps is None
        assert order <= 26 or advice.action.limited_by[1] != "downstream_capacity"
        if advice.levels[1] is not None:
            described += 1
            wanted = max(advice.levels[1] - position, stages[1].min_order)
            wanted -= wanted % (stages[1].order_multiple or 1)
            assert order == (wanted if position <= advice.reorder_points[1] else 0)
    assert described
