import numpy as np
import pytest

from solver import InputError, Model, meet_fill_rate, simulate, solve
from solver.analysis.fill_rate.goal import Goal
from solver.analysis.fill_rate.search import check_goal

SKEWED = {"type": "negative_binomial", "mean": 6, "std": 4}
SEASONS = {"type": "seasonal", "seasons": [{"type": "poisson", "mean": m} for m in (2, 9, 5)]}
PAIR = [(1, 8, 1), (0.4, 10, 0)]


def chain(stages, demand=SKEWED, **fields):
    names = ("holding_cost", "capacity", "lead_time")
    stages = [dict(zip(names, stage, strict=True)) for stage in stages]
    return {"stages": stages, "demand": demand, "horizon": {"type": "average"}} | fields


COMPUTED = {
    "one stage": chain([(1, 8, 2)]),
    "the paper's pair": chain(PAIR),
    "a dear warehouse": chain([(1, 8, 0), (0.95, 8, 0)]),
    "a cheap warehouse": chain([(1, 7, 0), (0.02, None, 0)]),
    "no limits": chain([(1, None, 1), (0.5, None, 2), (0.2, None, 1)]),
    "a limit at the top": chain([(1, None, 0), (1, None, 1), (0.2, 8, 2)]),
    "a pair above a shop": chain([(1, None, 1), (0.6, 8, 1), (0.3, 9, 0)]),
    "discounted": chain(PAIR, horizon={"type": "discounted", "discount": 0.9}, purchase_cost=50),
    "tenths": chain(PAIR, {"type": "normal", "mean": 7, "std": 0.6}, unit=0.1),
    "a slow mover": chain(PAIR, {"type": "poisson", "mean": 0.2}),
}
SIMULATED = {
    "seasons": chain(PAIR, SEASONS),
    "a table": chain([(1, 3, 0), (0.4, 3, 1)], {"type": "poisson", "mean": 1.5}),
    "finite": chain(PAIR, horizon={"type": "finite", "periods": 12}),
}


def refusal(model, target):
    with pytest.raises(InputError) as raised:
        meet_fill_rate(model, target)
    return raised.value.errors[0]


@pytest.mark.parametrize("name", COMPUTED)
def test_a_computed_rate_is_the_simulators(name):
    found = meet_fill_rate(COMPUTED[name], 0.9)
    assert found.fill_rate_below < 0.9 <= found.fill_rate
    assert found.fill_rate_error == 0
    simulated = simulate(found.policy, periods=1_000_000).fill_rate
    assert found.fill_rate == pytest.approx(simulated, abs=0.003)


@pytest.mark.parametrize("name", SIMULATED)
def test_a_simulated_rate_is_within_its_error(name):
    found = meet_fill_rate(SIMULATED[name], 0.9)
    assert found.fill_rate_below < 0.9 <= found.fill_rate
    assert 0 < found.fill_rate_error < 0.02
    assert any("simulated" in each for each in found.warnings) == (found.fill_rate_error > 0.01)
    simulated = simulate(found.policy, periods=1_000_000).fill_rate
    assert found.fill_rate == pytest.approx(simulated, abs=1.5 * found.fill_rate_error)


def test_the_newsvendors_steps_are_found():
    # With demand even on 0 to 3, the level is 2 for a cost above 1 and up to 3, and meets 5/6.
    model = chain([(1, None, 0)], {"type": "empirical", "history": [0, 1, 2, 3]})
    found = meet_fill_rate(model, 0.8)
    assert (found.backorder_cost, found.policy.base_stock) == (1.01, (2,))
    assert (found.fill_rate_below, found.fill_rate) == pytest.approx((1 / 2, 5 / 6))
    assert "jumps from 50.0% to 83.3%" in found.warnings[0]
    assert meet_fill_rate(model, 5 / 6).backorder_cost == 1.01
    assert meet_fill_rate(model, 0.84).backorder_cost == 3.01


def test_no_lower_cost_meets_the_target():
    found = meet_fill_rate(chain(PAIR), 0.95)
    for cost in found.backorder_cost * np.array([0.99, 0.9, 0.5]):
        cheaper = solve(chain(PAIR, backorder_cost=cost))
        assert simulate(cheaper, periods=1_000_000).fill_rate < 0.95


def test_a_models_own_cost_is_replaced():
    priced = Model.parse(chain(PAIR, backorder_cost=500))
    found = meet_fill_rate(priced, 0.9)
    assert found.policy.model == meet_fill_rate(chain(PAIR), 0.9).policy.model
    assert found.policy.model.backorder_cost == found.backorder_cost != 500


@pytest.mark.parametrize("sales", [0, 5])
def test_certain_demand_needs_next_to_no_cost(sales):
    found = meet_fill_rate(chain(PAIR, {"type": "empirical", "history": [sales]}), 0.99)
    assert (found.backorder_cost, found.fill_rate, found.fill_rate_below) == (0.001, 1, None)
    assert "lowest" in found.warnings[0]


def test_too_little_capacity_is_blamed():
    field, message = refusal(chain([(1, 9, 0), (0.5, 6, 0)]), 0.5)
    assert field == "model.stages.1.capacity"
    assert message.startswith("Capacity makes the target impossible")


def test_a_target_past_the_limits_names_the_best_rate():
    rare = {"type": "discrete", "values": [1, 1000], "probabilities": [1 - 1e-8, 1e-8]}
    field, message = refusal(chain([(1, None, 0)], rare), 0.999999)
    assert field == "target"
    assert "the highest, 1e+07, gives 0.99999001." in message


@pytest.mark.parametrize("target", [0, 1, 95, True, "high"])
def test_a_target_is_a_share(target):
    assert refusal(chain(PAIR), target).field == "target"


def test_a_search_too_slow_to_be_exact_is_approximate_or_refused():
    model = chain([(1, 300, 1), (0.4, None, 6)], SKEWED | {"mean": 200, "std": 90})
    assert check_goal(Goal(model=model, target=0.9)).method == "approximate"
    field, message = refusal(model | {"method": "exact"}, 0.9)
    assert (field, message.startswith("The search would take")) == ("model.unit", True)
