import subprocess
import sys

import pytest

from solver import InputError, Start, Step, TooLargeError, simulate, solve
from solver.analysis.simulator import rules, schedule
from solver.methods.solution import Decision
from tests.reference.instances import TABLE_1, TABLE_2


def constant(value):
    return {"type": "discrete", "values": [value], "probabilities": [1]}


SEASONS = {"type": "seasonal", "seasons": [constant(2), constant(9), constant(5)]}
SWITCHING = {
    "type": "markov",
    "states": [constant(2), constant(9)],
    "transitions": [[0.9, 0.1], [0.3, 0.7]],
}


def test_a_replay_worked_out_by_hand():
    policy = solve(
        {
            "stages": [
                {"holding_cost": 2, "capacity": 5, "lead_time": 1},
                {"holding_cost": 1, "capacity": 6, "lead_time": 2},
            ],
            "backorder_cost": 10,
            "demand": {"type": "poisson", "mean": 3},
            "horizon": {"type": "discounted", "discount": 0.5},
        }
    )
    run = simulate(
        policy,
        demand=[3, 9, 1, 0],
        base_stock=[10, 20],
        stock=[4, 7],
        in_transit={1: [2], 2: [1, 3]},
        path=True,
    )
    # Stage 1's goods in transit cost stage 2's rate; the supplier's are free.
    assert run.own_levels.path == (
        Step(1, (4, 3), 3, (3, 4), (4, 6), 2 * 3 + 4 + 4),
        Step(1, (3, 3), 9, (-2, 4), (3, 6), 10 * 2 + 4 + 3),
        Step(1, (4, 6), 1, (0, 3), (4, 9), 3 + 4),  # cut by supply, and by capacity
        Step(1, (3, 4), 0, (4, 3), (3, 10), 2 * 4 + 3 + 3),
    )
    assert run[:5] == (15.5, 0, pytest.approx(11 / 13), (1.75, 3.5), 0.5)
    assert run.own_levels.mean_in_transit == (3.5, 7.75)
    assert run.own_levels.total_cost == 14 + 27 / 2 + 7 / 4 + 14 / 8
    assert run.own_levels.extra_cost == pytest.approx(15.5 - run.policy.cost)
    assert run.start == Start((4, 7), {1: (2,), 2: (1, 3)}, 1, 1)


def test_a_warm_up_is_run_but_not_counted():
    policy, history = solve(TABLE_1), [13, 13, 13, 7, 9]
    whole = simulate(policy, demand=history, path=True).policy
    later = simulate(policy, demand=history, warm_up=3, path=True).policy
    assert later.path == whole.path[3:]
    assert later.cost == pytest.approx((whole.path[3].cost + whole.path[4].cost) / 2)
    assert later.total_cost == whole.total_cost


def test_a_replay_follows_the_seasons_and_the_given_states():
    seasonal = solve(TABLE_1 | {"demand": SEASONS})
    run = simulate(seasonal, demand=[9, 5, 2, 9], state=2, stock=[0, 9], path=True)
    assert [step.state for step in run.policy.path] == [2, 3, 1, 2]
    assert [step.orders[0] for step in run.policy.path] == [9, 5, 2, 9]
    markov = solve(TABLE_1 | {"demand": SWITCHING | {"demand_from": "current_state"}})
    run = simulate(markov, demand=[9, 2, 2, 9], states=[2, 1, 1, 2], stock=[0, 9], path=True)
    assert [step.orders[0] for step in run.policy.path] == [9, 2, 2, 9]


def test_states_carry_on_from_one_block_of_draws_to_the_next(monkeypatch):
    monkeypatch.setattr(schedule, "_BLOCK", 7)
    path = simulate(solve(TABLE_1 | {"demand": SWITCHING}), periods=300, path=True).policy.path
    assert [step.demand for step in path[:-1]] == [(2, 9)[step.state - 1] for step in path[1:]]
    run = simulate(solve(TABLE_1 | {"demand": SEASONS}), periods=30, warm_up=0, path=True)
    assert [step.demand for step in run.policy.path] == [2, 9, 5] * 10


def test_the_default_start_is_stocked_with_its_pipelines_running():
    stages = [{"holding_cost": 1, "lead_time": 2}, {"holding_cost": 0.5, "lead_time": 1}]
    run = simulate(solve(TABLE_1 | {"stages": stages, "demand": constant(6)}), demand=[6] * 5)
    assert run.start == Start((0, 6), {1: (6, 6), 2: (6,)}, 1, 1)
    assert (run.fill_rate, run.cost) == (1, 0.5 * 18)


def test_a_finite_horizon_is_run_in_whole_runs_and_the_path_is_the_first():
    run = simulate(solve(TABLE_2), periods=1_000, period=4, path=True)
    assert (run.periods, run.warm_up, len(run.policy.path)) == (1_001, 0, 7)


def test_a_long_path_is_cut_with_a_warning():
    run = simulate(solve(TABLE_1), path=True)
    assert len(run.policy.path) == 10_000
    assert "first 10000" in run.warnings[0]


def test_figures_stay_in_the_users_units_and_rounding_draws_a_warning():
    policy = solve(TABLE_1 | {"unit": 0.1})
    run = simulate(policy, demand=[0.26], stock=[0.2, 1], base_stock=[0.7, None], path=True)
    assert run.own_levels.path == (Step(1, (0.5, 0), 0.3, (0.4, 0.5), (0, 0), 0.425),)
    assert run.own_levels.base_stock == (0.7, None)
    assert ["demand" in each for each in run.warnings] == [True]


@pytest.mark.parametrize(
    ("change", "asked", "field"),
    [
        ({}, {"periods": 0}, "periods"),
        ({}, {"periods": 10**9}, "periods"),
        ({"stages": [{"holding_cost": 1, "lead_time": 99}]}, {"periods": 10**7}, "periods"),
        ({}, {"seed": -1}, "seed"),
        ({}, {"demand": []}, "demand"),
        ({}, {"demand": [3, -1]}, "demand.1"),
        ({}, {"demand": [3, float("nan")]}, "demand.1"),
        ({"unit": 1e-4, "demand": constant(0.01)}, {"demand": [1e12]}, "demand"),
        ({}, {"demand": [3], "periods": 50}, "periods"),
        ({}, {"demand": [3], "warm_up": 1}, "warm_up"),
        ({}, {"demand": [3], "states": [1]}, "states"),
        ({}, {"base_stock": [15]}, "base_stock"),
        ({}, {"stock": [3]}, "x2"),
        ({}, {"period": 2}, "period"),
        ({}, {"state": 2}, "state"),
        (TABLE_2, {"demand": [3] * 5, "period": 7}, "demand"),
        (TABLE_2, {"warm_up": 5}, "warm_up"),
        (TABLE_2, {"period": 11}, "period"),
        ({"demand": SEASONS}, {"demand": [3]}, "state"),
        ({"demand": SEASONS}, {"stock": [3, 3]}, "state"),
        ({"demand": SWITCHING}, {"demand": [3]}, "states"),
        ({"demand": SWITCHING}, {"demand": [3], "states": [3]}, "states"),
        ({"demand": SWITCHING}, {"demand": [3], "states": [1], "state": 2}, "state"),
        ({"demand": SWITCHING}, {"states": [1]}, "states"),
        (
            {"stages": [{"holding_cost": 1, "lead_time": 2}]},
            {"stock": [3], "in_transit": {1: 9}},
            "in_transit1",
        ),
    ],
)
def test_bad_input_is_refused_by_name(change, asked, field):
    policy = solve(TABLE_1 | change)
    with pytest.raises(InputError) as raised:
        simulate(policy, **asked)
    assert [error.field for error in raised.value.errors] == [field]


@pytest.mark.parametrize("orders", [[-1, 0], [0, 11], [6, 0]])
def test_an_infeasible_order_stops_the_run(monkeypatch, orders):
    policy = solve(TABLE_2)
    monkeypatch.setattr(policy._solution, "orders", lambda *_: Decision(orders))
    with pytest.raises(RuntimeError, match="Period 1 "):
        simulate(policy, stock=[0, 5], demand=[1])


def test_work_past_the_limits_is_refused(monkeypatch):
    with pytest.raises(TooLargeError, match="backlog"):
        simulate(solve(TABLE_1), demand=[1e12] * 20_000)
    monkeypatch.setattr(rules, "MAX_ASKING_SECONDS", -1)
    with pytest.raises(TooLargeError, match="fewer periods"):
        simulate(solve(TABLE_2))


def test_importing_the_solver_does_not_load_the_compiler():
    check = "import sys, solver; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
