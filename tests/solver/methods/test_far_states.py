"""Any stock gets an answer: exact where that can be had, and marked where it cannot."""

import pytest

from solver import solve
from tests.reference.brute_force import BruteForce
from tests.reference.instances import TABLE_1
from tests.solver.models import AVERAGE, chain, discounted, finite, history, poisson

MILLION = 1_000_000
DEMAND = history(1, 2, 3, 6)


def test_a_million_in_stock_is_held_and_sold_down():
    cost = solve(TABLE_1).cost_from((MILLION, 50))
    held = sum(0.9**period * (MILLION - 9.6 * (period + 1) + 0.05 * 50) for period in range(400))
    assert (cost.cost, cost.optimality) == (pytest.approx(held, rel=1e-8), "exact")


def test_a_million_in_backlog_is_worked_off_at_capacity():
    policy = solve(TABLE_1)
    assert policy.action((-MILLION, 10)).orders == (10, 10)
    owed = sum(0.9**period * (10 * (MILLION - 0.4 * (period + 1)) + 0.5) for period in range(400))
    cost = policy.cost_from((-MILLION, 10))
    assert (cost.cost, cost.optimality) == (pytest.approx(owed, rel=1e-8), "exact")


@pytest.mark.parametrize("horizon", [AVERAGE, discounted(0.9), finite(9)], ids=str)
@pytest.mark.parametrize(
    ("capacities", "leads"), [((4, 5), (0, 0)), ((4, 4, 4), (0, 0, 0)), ((5, 4), (0, 0))]
)
def test_a_million_upstream_leaves_stage_1_alone_with_its_echelon_cost(capacities, leads, horizon):
    """The warehouse's holding cost is paid whatever happens: h₁ = 0.5 remains, and p + h₂."""
    policy = solve(chain(capacities, DEMAND, horizon, leads=leads))
    alone = solve(chain(capacities[:1], DEMAND, horizon, holding=[0.5], backorder_cost=9.5))
    for x1 in range(-3, 18):
        action = policy.action((x1, MILLION, 3)[: len(capacities)])
        assert action.orders == (alone.action([x1]).orders[0], 0, 0)[: len(capacities)]
        assert action.optimality == "exact"


@pytest.mark.parametrize("capacities", [(4, 5), (5, 4)])
def test_the_cost_of_a_million_upstream(capacities):
    cost = solve(chain(capacities, DEMAND, discounted(0.8))).cost_from((2, MILLION))
    alone = chain(capacities[:1], DEMAND, discounted(0.8), holding=[0.5], backorder_cost=9.5)
    echelon = sum(0.8**period * 0.5 * (MILLION + 2 - 3 * (period + 1)) for period in range(200))
    assert cost.cost - echelon == pytest.approx(solve(alone).cost_from([2]).cost, abs=0.01)
    assert cost.optimality == "exact"


@pytest.mark.parametrize("capacities", [(4, 5), (5, 4)])
def test_stock_well_outside_the_first_grid_agrees_with_brute_force(capacities):
    model = chain(capacities, DEMAND, discounted(0.95))
    policy, reference = solve(model), BruteForce(model, x1=(-120, 120), upstream=100)
    for stock in [(-120, 0), (-120, 100), (-60, 45), (3, 100), (120, 2), (120, 100), (9, 70)]:
        action, cost = policy.action(stock), policy.cost_from(stock)
        assert action.optimality == cost.optimality == "exact"
        assert action.orders in reference.optimal_orders(stock)
        assert cost.cost == pytest.approx(reference.cost_from(stock), rel=1e-6)


def test_a_rule_of_thumb_says_so():
    policy = solve(chain((5, 4), DEMAND))
    action = policy.action((-MILLION, MILLION // 2))
    assert (policy.optimality, action.optimality) == ("exact", "approximate")
    assert action.orders == (5, 4)
    assert "rule of thumb" in action.warnings[0]


def test_a_cost_on_mean_demand_says_so():
    policy = solve(chain((4, 5), DEMAND, discounted(0.9999)))
    cost = policy.cost_from((0, 10**9))
    assert cost.optimality == "approximate"
    assert "mean demand" in cost.warnings[0]
    assert cost.cost == pytest.approx(0.5 * 10**9 / 0.0001, rel=1e-3)


def test_a_capacity_that_stands_for_no_limit_is_solved_as_one_until_it_binds():
    stated = solve(chain((999_999, 10, 10**9), poisson(8), leads=(0, 1, 1)))
    meant = solve(chain((None, 10, None), poisson(8), leads=(0, 1, 1)))
    assert (stated.optimality, stated.cost) == ("exact", meant.cost)
    transit = {2: 7, 3: 9}
    assert stated.action((2, 9, 9), in_transit=transit) == meant.action(
        (2, 9, 9), in_transit=transit
    )
    far = stated.action((-2 * MILLION, 2 * MILLION, 0), in_transit=transit)
    assert (far.orders[0], far.limited_by[0]) == (999_999, "capacity")


@pytest.mark.parametrize("capacities", [(3, 3), (4, 3), (None, None)])
def test_with_no_demand_the_backlog_is_filled_and_the_rest_is_held(capacities):
    policy = solve(chain(capacities, poisson(0), backorder_cost=0.001))
    assert (policy.cost, policy.optimality) == (0, "exact")
    assert policy.action((-2, 1)).orders == (1, 1)
    assert policy.action((3, 9)).orders == (0, 0)
    assert [policy.cost_from(stock).cost for stock in [(-2, 1), (-2, 8), (3, 8)]] == [0, 3, 7]


@pytest.mark.parametrize("demand", [0, 100])
@pytest.mark.parametrize("horizon", [AVERAGE, discounted(0.5)], ids=str)
def test_certain_demand_is_solved_exactly_though_its_cost_may_be_nothing(demand, horizon):
    alone = solve(chain([131], history(demand), horizon, leads=[1], backorder_cost=10_000))
    assert (alone.cost, alone.optimality) == (0, "exact")
    model = chain([131] * 3, history(demand), horizon, leads=[2, 2, 0], backorder_cost=10_000)
    assert solve(model).optimality == "exact"


def test_a_small_cost_under_certain_demand_is_not_taken_for_nothing():
    """One unit is built a season ahead."""
    seasons = {"type": "seasonal", "seasons": [history(1001), history(900)]}
    assert solve(chain([1000], seasons, backorder_cost=1e7)).cost == pytest.approx(0.5, rel=1e-3)


def test_a_vast_pipeline_behind_an_empty_warehouse():
    action = solve(chain((4, 5), DEMAND, leads=(0, 1))).action((0, 1), in_transit={2: [MILLION]})
    assert (action.orders, action.limited_by[0], action.optimality) == ((1, 0), "supply", "exact")
