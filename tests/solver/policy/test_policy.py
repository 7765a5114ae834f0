"""Queries, reasons, progress and the stored form of a policy."""

import numpy as np
import pytest

import solver
from solver import InputError, snapshot, solve
from solver.methods.echelon import sweep
from solver.methods.fixed_point import anderson_iterate
from tests.reference.instances import TABLE_1, TABLE_2
from tests.solver.models import chain, discounted, finite, history, poisson

SEASONS = {"type": "seasonal", "seasons": [poisson(2), poisson(4)]}
PIPELINES = chain((4, 5), SEASONS, finite(6), leads=(2, 2))
QUERY = {"stock": (1, 2), "in_transit": {1: [1, 2], 2: [3, 0]}, "period": 2, "state": 1}


@pytest.mark.parametrize(
    ("changes", "field", "cure"),
    [
        ({"stock": (1,)}, "x2", "Required"),
        ({"stock": (1, 2, 3)}, "x3", "ends at stage 2"),
        ({"stock": (1, -2)}, "x2", "Only x1 can be negative"),
        ({"stock": (float("nan"), 2)}, "x1", "finite"),
        ({"stock": (1e13, 2)}, "x1", "the limit"),
        ({"stock": ("one", 2)}, "x1", "a number"),
        ({"in_transit": {2: [3, 0]}}, "in_transit1", "ordered twice"),
        ({"in_transit": {1: 3, 2: 3}}, "in_transit2", "a total will not do"),
        ({"in_transit": {1: [], 2: 0}}, "in_transit1", "Give 2 figures"),
        ({"in_transit": {1: 0, 2: 0, 3: 1}}, "in_transit3", "1 to 2"),
        ({"period": 7}, "period", "1 to 6"),
        ({"state": None}, "state", "1 to 2"),
    ],
)
def test_a_bad_query_names_the_field_and_the_cure(changes, field, cure):
    with pytest.raises(InputError) as refusal:
        solve(PIPELINES).action(**QUERY | changes)
    assert [error.field for error in refusal.value.errors] == [field]
    assert cure in str(refusal.value)


def test_a_total_in_transit_does_for_orders_but_not_for_a_cost():
    policy, total = solve(PIPELINES), QUERY | {"in_transit": {1: 3, 2: np.array([3, 0])}}
    assert policy.action(**total) == policy.action(**QUERY)
    with pytest.raises(InputError, match="in_transit1"):
        policy.cost_from(**total)


def test_x1_goes_to_the_nearest_unit_and_upstream_stock_down():
    action = solve(TABLE_1).action((7.6, 8.9))
    assert action.echelon_before == (8, 16)
    assert [warning.split()[0] for warning in action.warnings] == ["x1", "x2"]


@pytest.mark.parametrize(
    ("model", "stock", "limits"),
    [
        (TABLE_1, (8, 8), ("target", "downstream_capacity")),
        (TABLE_1, (5, 8), ("supply", "capacity")),
        (TABLE_1, (18, 8), ("target", "target")),
        (TABLE_1, (0, 40), ("capacity", "target")),
        (TABLE_1, (-30, 40), ("capacity", "downstream_capacity")),
        (TABLE_1, (50, 11), ("target", "target")),
        (TABLE_2, (0, 3), ("supply", "capacity")),
        (TABLE_2, (60, 0), ("target", "target")),
        (TABLE_2, (24, 15), ("target", "target")),
    ],
)
def test_limited_by(model, stock, limits):
    assert solve(model).action(stock).limited_by == limits


def test_a_table_invents_no_levels():
    policy = solve(TABLE_2)
    assert (policy.kind, policy.base_stock, policy.levels) == ("table", None, None)


def test_levels_are_listed_by_period_and_state_and_are_none_where_nothing_is_ordered():
    levels = solve(chain((4, 5), SEASONS, finite(3), leads=(1, 0))).levels
    assert [each[:2] for each in levels] == [(p, s) for p in (1, 2, 3) for s in (1, 2)]
    ordering = [[level is not None for level in each.base_stock] for each in levels[::2]]
    assert ordering == [[True, True], [True, False], [False, False]]


def test_progress_rises_and_can_stop_a_solve():
    seen = []
    solve(TABLE_2, progress=seen.append)
    assert seen == sorted(seen)
    assert 0 < seen[0] < seen[-1] == 1

    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(TABLE_2, progress=stop)


@pytest.mark.parametrize(("off_by", "method"), [(1e-5, "echelon"), (1, "tuned")])
def test_a_solve_that_has_not_converged_is_not_exact(off_by, method, monkeypatch):
    model = chain((4, 5), SEASONS)
    optimum = solve(model).cost
    monkeypatch.setattr(
        sweep, "anderson_iterate", lambda *arguments: anderson_iterate(*arguments) + off_by / 100
    )
    policy = solve(model)
    assert policy.optimality == policy.action((0, 0), state=1).optimality == "approximate"
    assert policy.method == method
    assert policy.lower_bound <= optimum <= policy.cost + 2 * policy.cost_error
    assert policy.warnings
    with pytest.raises(solver.TooLargeError):
        solve(model | {"method": "exact"})


@pytest.mark.parametrize(
    ("capacities", "leads", "fields", "method"),
    [
        ((4, 5), (1, 0), {}, "echelon"),
        ((4, 5), (0, 1), {}, "lanes"),
        ((5, 4), (0, 1), {}, "grid"),
        ((10**6, 4), (0, 1), {}, "echelon"),
        ((5, 4), (0, 1), {"method": "approximate"}, "tuned"),
    ],
)
def test_a_restored_policy_answers_as_the_solved_one(capacities, leads, fields, method):
    solved = solve(chain(capacities, history(1, 2, 6), discounted(0.9), leads=leads, **fields))
    restored = snapshot.restore(solved.model, snapshot.tables_of(solved))
    assert solved.method == method
    for name in ("kind", "method", "optimality", "levels", "stock_caps", "cost", "warnings"):
        assert getattr(restored, name) == getattr(solved, name)
    transit = {leads.index(1) + 1: 2}
    assert snapshot.ready_action(restored, (1, 2), in_transit=transit) is not None
    for stock in [(1, 2), (-9, 30)]:
        for answer in (solver.Policy.action, solver.Policy.cost_from):
            assert answer(restored, stock, in_transit=transit) == answer(
                solved, stock, in_transit=transit
            )


def test_overstock_is_built_on_first_need_and_then_ready():
    policy = solve(TABLE_1)
    size = snapshot.size_of(policy)
    assert snapshot.ready_action(policy, (14, 35)) is None
    assert policy.action((14, 35)) == snapshot.ready_action(policy, (14, 35))
    assert snapshot.size_of(policy) > size
