import numpy as np
import pytest

from solver import InputError, Model, TooLargeError, plan_capacity, solve
from tests.reference.instances import TABLE_1, TABLE_2

VAST = TABLE_1 | {"demand": {"type": "gamma", "mean": 1e9, "std": 1e8}, "method": "exact"}


def limited(model, *capacities):
    stages = zip(model["stages"], capacities, strict=True)
    return model | {"stages": [stage | {"capacity": limit} for stage, limit in stages]}


def test_each_point_is_the_solve_with_that_capacity():
    plan = plan_capacity(limited(TABLE_1, 10, 11), [12, 10, 15, 12], unit_cost=2, fixed_cost=7)
    free = solve(limited(TABLE_1, None, None)).cost
    assert [point.capacity for point in plan.points] == [12, 10, 15, 12]
    assert (plan.best_capacity, plan.uncapacitated_cost) == (12, free)
    for point in plan.points:
        policy = solve(limited(TABLE_1, point.capacity, max(point.capacity, 11)))
        assert (point.cost, point.base_stock) == (policy.cost, policy.base_stock)
        assert (point.status, point.optimality) == ("solved", "exact")
        assert point.total_cost == pytest.approx(policy.cost + 7 + 2 * point.capacity)
        assert point.above_uncapacitated == pytest.approx(policy.cost / free - 1, abs=1e-8)


@pytest.mark.parametrize(("unit_cost", "best"), [(0, 13), (2, 12), (5, 11), (30, 10)])
def test_dearer_capacity_means_less_of_it(unit_cost, best):
    plan = plan_capacity(Model.parse(TABLE_1), np.arange(20, 9, -1), unit_cost=unit_cost)
    assert plan.best_capacity == best


@pytest.mark.parametrize("own", [(0, 0), (0.5, 3), (5, None), (None, 5)])
def test_the_models_own_capacities_may_be_too_small(own):
    (point,) = plan_capacity(limited(TABLE_1, *own), [10]).points
    assert point.base_stock == (15, 27)


def test_a_capacity_too_small_spoils_no_other():
    plan = plan_capacity(TABLE_1, [0, 0.5, 9, 9.9, 10], unit_cost=1000, settling=True)
    assert [point.status for point in plan.points] == [*["too_small"] * 4, "solved"]
    assert [point.periods_to_settle for point in plan.points] == [None, None, None, None, 16]
    assert "9.6" in plan.points[2].warnings[0]
    assert plan.best_capacity == 10
    assert plan_capacity(TABLE_1, [9]).best_capacity is None


def test_a_capacity_too_near_the_mean_to_solve_spoils_no_other():
    model = TABLE_1 | {"demand": {"type": "poisson", "mean": 9.9999999}, "method": "exact"}
    plan = plan_capacity(model | {"horizon": {"type": "average"}}, [10, 12])
    assert [point.status for point in plan.points] == ["too_large", "solved"]
    assert "may be the best" in plan.warnings[0]


def test_a_finite_horizon_runs_below_the_mean_demand():
    (point,) = plan_capacity(TABLE_2, [5]).points
    assert point.cost == solve(limited(TABLE_2, 5, 10)).cost


def test_nothing_is_divided_by_a_cost_of_zero():
    seasons = [{"type": "empirical", "history": [demand]} for demand in (2, 8)]
    model = TABLE_1 | {"demand": {"type": "seasonal", "seasons": seasons}}
    plan = plan_capacity(model | {"stages": [{"holding_cost": 1}]}, [6, 8])
    assert [point.above_uncapacitated for point in plan.points] == [None, 0]


def test_a_policy_without_levels_to_follow_keeps_its_cost():
    stages = [{"holding_cost": 1}, {"holding_cost": 0.5, "lead_time": 1}]
    (point,) = plan_capacity(TABLE_1 | {"stages": stages}, [12], settling=True).points
    assert (point.status, point.periods_to_settle) == ("solved", None)
    assert "does not decompose" in point.warnings[-1]


@pytest.mark.parametrize(
    ("model", "capacities", "options", "field"),
    [
        (TABLE_1, [], {}, "capacities"),
        (TABLE_1, [10] * 101, {}, "capacities"),
        (TABLE_1, [10, -1], {}, "capacities.1"),
        (TABLE_1, [10], {"unit_cost": -1}, "unit_cost"),
        (TABLE_2, [10], {"settling": True}, "settling"),
        (limited(TABLE_1, 10, "ten"), [10], {}, "model.stages.1.capacity"),
        (TABLE_1 | {"stages": TABLE_1["stages"][::-1]}, [10], {}, "model.stages.1.holding_cost"),
        (VAST, [10], {}, "model.unit"),
    ],
)
def test_bad_input_is_named_by_its_path(model, capacities, options, field):
    with pytest.raises(InputError) as refusal:
        plan_capacity(model, capacities, **options)
    assert [error.field for error in refusal.value.errors] == [field]


def test_too_much_work_is_refused_before_any_is_done():
    demand, done = {"type": "gamma", "mean": 10_000, "std": 3_000}, []
    model = TABLE_1 | {"demand": demand, "horizon": {"type": "finite", "periods": 300}}
    with pytest.raises(TooLargeError, match="capacities: "):
        plan_capacity(model, range(12_000, 12_100), progress=done.append)
    assert done == []
