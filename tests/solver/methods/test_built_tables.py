"""What a look-up builds is stored with the tables, and can be put off."""

import pytest

from solver import solve
from solver.hosting import NotBuiltError, Work, ready_action, restore, tables_of, within


def chain(*stages, mean=4):
    costs = ({"holding_cost": 1 / number} | each for number, each in enumerate(stages, start=1))
    return {
        "stages": list(costs),
        "backorder_cost": 9,
        "demand": {"type": "poisson", "mean": mean},
        "horizon": {"type": "discounted", "discount": 0.9},
    }


FAR = {
    "overstock": (chain({"capacity": 6}, {}), [0, 20], {}),
    "endless stock": (chain({"capacity": 6}, {}), [0, 100_000], {}),
    "lanes": (chain({"capacity": 6}, {"lead_time": 1}), [-5, 25], {2: [3]}),
    "grid": (chain({"capacity": 7}, {"capacity": 5}), [-30, 60], {}),
    "rules": (chain({"capacity": 5000, "fixed_cost": 30}), [-4990], {}),
    "rules grid": (chain({"capacity": 6}, {"order_multiple": 4}), [-60, 9], {}),
    "ample": (chain({"capacity": 9000}, {"lead_time": 1}), [-8990, 0], {2: [0]}),
}


@pytest.mark.parametrize("name", FAR)
def test_a_restored_policy_knows_what_was_built(name):
    model, stock, in_transit = FAR[name]
    policy = solve(model)
    assert ready_action(policy, stock, in_transit=in_transit) is None
    with within(Work(0, 0)), pytest.raises(NotBuiltError):
        policy.action(stock, in_transit=in_transit)
    action = policy.action(stock, in_transit=in_transit)
    assert action == solve(model).action(stock, in_transit=in_transit)
    for _ in range(2):
        policy = restore(policy.model, tables_of(policy))
        assert ready_action(policy, stock, in_transit=in_transit) == action


@pytest.mark.parametrize("model", [*(each for each, *_ in FAR.values())][1:-1])
@pytest.mark.parametrize("method", ["auto", "approximate"])
def test_no_cost_is_worked_out_past_the_allowance(model, method):
    policy, stages = solve(model | {"method": method}), model["stages"]
    pipelines = {at: [0] for at, each in enumerate(stages, start=1) if "lead_time" in each}
    with within(Work(0, 0)), pytest.raises(NotBuiltError):
        policy.cost_from([1] * len(stages), in_transit=pipelines)
