"""Order rules through the public interface: published answers, far states, and the simulator."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import InputError, decompose, meet_fill_rate, plan_capacity, simulate, solve
from solver.snapshot import restore, tables_of
from tests.solver.models import AVERAGE, chain, discounted, finite, gamma, history, poisson


def ruled(model, *rules):
    return model | {"stages": [s | r for s, r in zip(model["stages"], rules, strict=True)]}


def codes(answer):
    return [warning.code for warning in answer.warnings]


PACKS = ruled(chain([None], poisson(20.7)), {"order_multiple": 100})
PAPER = ruled(chain([6, None], poisson(4), leads=[0, 1]), {}, {"order_multiple": 10})
CHAINS = {
    "packs": PACKS,
    "a table": ruled(
        chain([14], {"type": "seasonal", "seasons": [poisson(3), poisson(9)]}, leads=[1]),
        {"min_order": 5, "order_multiple": 3, "fixed_cost": 12},
    ),
    "nested": ruled(
        chain([None, 30], gamma(9, 0.5), leads=[1, 2]),
        {"order_multiple": 4},
        {"order_multiple": 8, "fixed_cost": 5},
    ),
    "the paper's chain": PAPER,
    "a pack above the supplier's capacity": ruled(
        chain([None, 7], poisson(5)), {"order_multiple": 10}, {}
    ),
}


@pytest.mark.parametrize(
    ("mean", "reorder_point", "level", "cost"),
    [(21, 15, 65, 50.406), (23, 17, 52, 52.757), (55, 47, 118, 74.149)],
)
def test_the_answers_of_zheng_and_federgruen(mean, reorder_point, level, cost):
    policy = solve(ruled(chain([None], poisson(mean)), {"fixed_cost": 64}))
    assert (policy.reorder_points, policy.base_stock) == ((reorder_point,), (level,))
    assert policy.levels[0].reorder_points == (reorder_point,)
    assert policy.cost == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize("method", ["auto", "approximate"])
@pytest.mark.parametrize("name", CHAINS)
def test_the_cost_is_what_the_orders_cost_in_the_simulator(name, method):
    """The simulator also stops at any order that breaks a rule."""
    policy = solve(CHAINS[name] | {"method": method})
    policy = restore(policy.model, tables_of(policy))
    run = simulate(policy, periods=100_000)
    assert abs(run.cost - policy.cost) <= 2 * (run.cost_error + policy.cost_error)
    optimum = solve(CHAINS[name]).cost
    assert policy.lower_bound <= optimum * (1 + 1e-9) <= policy.cost + 2 * policy.cost_error + 1e-6
    assert policy.cost <= 1.05 * optimum

    state, path = run.start, simulate(policy, periods=200, warm_up=0, path=True).policy.path
    stock, pipelines = state.stock, {stage: list(each) for stage, each in state.in_transit.items()}
    for step in path:
        season = step.state if name == "a table" else None
        assert policy.action(stock, in_transit=pipelines, state=season).orders == step.orders
        stock = step.stock
        pipelines = {j: [*each[1:], step.orders[j - 1]] for j, each in pipelines.items()}


SOLVED = {name: solve(model) for name, model in CHAINS.items() if name != "the paper's chain"}


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.sampled_from(["packs", "a table", "nested"]),
    st.integers(-(10**9), 10**9),
    st.integers(0, 999),
)
def test_orders_keep_the_rules_from_any_stock(name, x1, upstream):
    policy = SOLVED[name]
    stages = policy.model.stages
    action = policy.action(
        [x1, upstream][: len(stages)],
        in_transit={j: 0 for j, stage in enumerate(stages, 1) if stage.lead_time},
        state=1 if name == "a table" else None,
    )
    assert action.optimality == "exact"
    for order, stage in zip(action.orders, stages, strict=True):
        assert order % stage.order_multiple == 0
        assert order == 0 or stage.min_order <= order <= (stage.capacity or order)
    assert x1 >= 0 or action.orders[-1] > 0 or upstream > -x1


def test_the_long_run_cost_follows_the_remainder_that_demand_cannot_change():
    policy = solve(ruled(chain([None], history(2, 4)), {"order_multiple": 2}))
    # Positions 4 and 5: one leaves 1 on average, and the other 2.
    assert (policy.cost, policy.cost_from([1]).cost) == pytest.approx((1, 2))
    assert codes(policy) == ["cost-depends-on-start"]


@pytest.mark.parametrize("capacity", [None, 12])
def test_a_remainder_upstream_is_held_for_ever(capacity):
    policy = solve(ruled(chain([capacity, None], poisson(3)), *[{"order_multiple": 4}] * 2))
    assert policy.cost_from([0, 7]).cost == pytest.approx(policy.cost + 3 * 0.5)


def test_a_rule_that_decided_an_order_is_named():
    policy = solve(PACKS)
    (reorder_point,) = policy.reorder_points
    ordering, waiting = policy.action([reorder_point]), policy.action([reorder_point + 1])
    assert (ordering.orders, waiting.orders) == ((100,), (0,))
    assert ordering.limited_by == waiting.limited_by == ("order_multiple",)
    assert f"above the reorder point of {reorder_point}" in waiting.reasons[0]
    assert policy.action([500]).limited_by == ("target",)
    minimum = solve(ruled(chain([None], poisson(5)), {"min_order": 30})).action([0])
    assert (minimum.orders, minimum.limited_by) == ((30,), ("min_order",))
    assert SOLVED["nested"].action([-50, 3], in_transit={1: 0, 2: 0}).limited_by == (
        "supply",
        "capacity",
    )


@pytest.mark.parametrize(
    ("rules", "field"),
    [
        ({"min_order": 11}, "min_order"),
        ({"order_multiple": 12}, "order_multiple"),
        ({"order_multiple": 2.5}, "order_multiple"),
        ({"order_multiple": 4}, "capacity"),
    ],
)
def test_rules_that_cannot_be_kept_are_refused_by_name(rules, field):
    with pytest.raises(InputError) as refusal:
        solve(ruled(chain([10], poisson(8)), rules))
    assert [each.field for each in refusal.value.errors] == [f"stages.0.{field}"]


def test_the_analyses_know_the_rules():
    with pytest.raises(InputError, match=r"stages\.0\.order_multiple"):
        decompose(solve(PACKS))
    points = plan_capacity(PACKS, [50, 100]).points
    assert [point.status for point in points] == ["too_small", "solved"]
    found = meet_fill_rate(PACKS, 0.95)
    run = simulate(found.policy, periods=300_000, seed=3)
    assert found.fill_rate >= 0.95 and run.fill_rate == pytest.approx(found.fill_rate, abs=0.003)


@pytest.mark.parametrize("horizon", [AVERAGE, discounted(0.9), finite(4)])
def test_with_no_demand_nothing_is_ordered(horizon):
    policy = solve(ruled(chain([None], poisson(0), horizon), {"min_order": 5, "fixed_cost": 2}))
    assert (policy.cost, policy.action([0]).orders, policy.action([-9]).orders) == (0, (0,), (9,))


def test_a_coarse_unit_is_not_called_exact():
    policy = solve(chain([None], poisson(20.7), unit=100))
    answers = policy, policy.action([0]), policy.cost_from([0])
    assert {each.optimality for each in answers} == {"approximate"}
    assert all("order_multiple" in " ".join(each.warnings) for each in answers)
    steady = solve(chain([None], poisson(100), unit=100))
    assert codes(steady) == ["spread-moved"]
    assert solve(chain([None], poisson(1000), unit=10)).warnings == ()


def test_goods_past_the_lead_time():
    policy = solve(chain([None], poisson(20), leads=[2]))

    def action(*pipeline):
        return policy.action([10], in_transit={1: pipeline})

    with_order, late = action(5, 5, 7), action(5, 5, 0, 0, 200)
    assert (with_order.orders, with_order.optimality) == (action(5, 12).orders, "exact")
    assert (late.orders, late.optimality) == (action(5, 5).orders, "approximate")
    assert codes(late) == ["late-receipt"]
    assert action(50, 50, 0, 200).optimality == "exact"
    with pytest.raises(InputError, match="in_transit1"):
        simulate(policy, stock=[0], in_transit={1: [0, 0, 4]})


def test_what_comes_with_the_order_cannot_be_shipped_today():
    policy = solve(chain([None, None], poisson(20)))
    action = policy.action([0, 5], in_transit={2: [100]})
    assert (action.orders, action.limited_by[0], action.optimality) == ((5, 0), "supply", "exact")
