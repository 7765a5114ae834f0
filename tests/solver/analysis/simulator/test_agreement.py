"""The simulator and the solvers share no mathematics, so each checks the other."""

import pytest

from solver import simulate, solve
from solver.analysis.simulator import rules
from tests.reference.instances import (
    ABOVE,
    FREE,
    HORIZONS,
    OVERSTOCKED,
    TABLE_1,
    TIGHT,
    Kind,
    random_model,
)

AVERAGE = {"horizon": {"type": "average"}}
# Each with the method that solves it, its capacities and its lead times.
CHAINS = {
    "pair": ("echelon", (TIGHT, TIGHT), (1, 0)),
    "free": ("echelon", (FREE, FREE, FREE), (0, 2, 1)),
    "lanes": ("lanes", (TIGHT, TIGHT, FREE), (0, 0, 1)),
    "grid": ("grid", (ABOVE, TIGHT), (0, 1)),
    "tuned": ("tuned", (ABOVE, TIGHT), (1, 0)),
}
CASES = [
    (chain, horizon, demand)
    for chain in CHAINS
    for horizon in HORIZONS
    for demand in ("simple", "seasonal", "markov", "forecast")
    if demand != "forecast" or horizon == "finite"
]


def assert_agrees(policy, run):
    """Twice the 95% half-width is over four standard errors."""
    stock, in_transit, period, state = run.start
    computed = policy.cost_from(stock, in_transit=in_transit, period=period, state=state)
    cost, error = run.policy.total_cost, run.policy.total_cost_error
    if policy.model.horizon.type == "average":
        assert cost is None
        cost, error = run.cost, run.cost_error
    assert error < 0.04 * cost + 1e-9
    assert cost == pytest.approx(computed.cost, abs=2 * (error + computed.cost_error) + 1e-5 * cost)


def solved(chain, horizon, demand, seed):
    method, capacities, leads = CHAINS[chain]
    model = random_model(Kind(capacities, leads, demand), horizon, seed)
    for index, stage in enumerate(model["stages"]):
        stage["holding_cost"] *= 0.9**index  # Equal costs would make it another method's.
    model["backorder_cost"] += 1  # So that it always pays to order.
    policy = solve(model | {"method": "approximate" if method == "tuned" else "exact"})
    assert policy.method == method
    return policy


@pytest.mark.parametrize(("chain", "horizon", "demand"), CASES)
def test_simulated_cost_agrees_with_computed_cost(chain, horizon, demand):
    policy = solved(chain, horizon, demand, CASES.index((chain, horizon, demand)))
    assert_agrees(policy, simulate(policy, periods=300_000))


@pytest.mark.parametrize("horizon", ["finite", "discounted"])
@pytest.mark.parametrize("chain", CHAINS)
def test_it_agrees_from_overstock_in_a_later_period_and_state(chain, horizon):
    policy = solved(chain, horizon, "markov", 0)
    stages = policy.model.stages
    run = simulate(
        policy,
        periods=200_000,
        stock=[-3, *[14] * (len(stages) - 1)],
        in_transit={j: [5, 1][: s.lead_time] for j, s in enumerate(stages, 1) if s.lead_time},
        period=2 if horizon == "finite" else 1,
        state=2,
    )
    assert_agrees(policy, run)


@pytest.mark.parametrize("type_", ["normal", "gamma", "negative_binomial"])
@pytest.mark.parametrize("unit", [0.25, 3])
def test_it_agrees_in_other_units_and_with_a_purchase_cost(type_, unit):
    demand = {"type": type_, "mean": 6, "std": 3}
    policy = solve(TABLE_1 | {"demand": demand, "unit": unit, "purchase_cost": 5, "price": 9})
    assert_agrees(policy, simulate(policy, periods=400_000))


def stages(*rows):
    names = ("holding_cost", "capacity", "lead_time")
    return {"stages": [dict(zip(names, row, strict=True)) for row in rows]}


@pytest.mark.parametrize(
    ("model", "stock"),
    [
        (OVERSTOCKED, [17, 48]),
        (OVERSTOCKED | stages((1, 10, 0), (1, 12, 0), (1, 10, 0)), [4, 25, 3]),  # flat
        (OVERSTOCKED | stages((1, 12, 0), (0.5, 10, 0)), [-30, 40]),
        (OVERSTOCKED | stages((1, 9_999, 0), (0.5, 99_999, 0), (0.2, 10, 0)), [-20_000, 30_000, 0]),
    ],
    ids=["pair", "flat", "grid", "ample"],
)
def test_every_order_is_the_one_that_the_policy_gives(model, stock):
    policy = solve(model | {"horizon": {"type": "finite", "periods": 12}})
    path = simulate(policy, stock=stock, demand=[9, 2, 14, 0, 7, 22] * 2, path=True).policy.path
    assert len(path) == 12
    for period, step in enumerate(path, start=1):
        assert step.orders == policy.action(stock, period=period).orders
        stock = step.stock


def test_outside_the_band_the_levels_are_not_followed():
    policy = solve(OVERSTOCKED)
    run = simulate(policy, stock=[17, 48], demand=[8], base_stock=policy.base_stock, path=True)
    assert (run.policy.path[0].orders[0], run.own_levels.path[0].orders[0]) == (6, 0)


def test_a_memo_that_overflows_changes_nothing(monkeypatch):
    policy = solved("lanes", "average", "markov", 2)
    roomy = simulate(policy, periods=2_000)
    monkeypatch.setattr(rules, "_MEMO_CELLS", 64)
    assert simulate(policy, periods=2_000) == roomy


def test_uncapacitated_levels_cost_89_percent_more_on_table_1():
    run = simulate(solve(TABLE_1 | AVERAGE), periods=4_000_000)
    assert run.cost == pytest.approx(9.525491, abs=2 * run.cost_error)
    assert run.uncapacitated_levels.extra_cost / run.cost == pytest.approx(0.89, abs=0.02)


def test_without_capacities_the_uncapacitated_levels_are_the_policy():
    run = simulate(solved("free", "discounted", "seasonal", 1))
    assert run.uncapacitated_levels == run.policy
