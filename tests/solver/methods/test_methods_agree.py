"""Wherever two exact methods apply they give the same orders and costs, at real sizes too."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import InputError, Model, solve
from solver.chain import expectation
from solver.chain.chain import Chain
from solver.chain.process import When
from solver.methods.registry import METHODS, supporting
from solver.methods.solution import unwatched
from tests.solver.models import AVERAGE, chain, discounted, finite, gamma, history, poisson

histories = st.lists(st.integers(0, 5), min_size=2, max_size=5).map(lambda each: history(*each))
demands = st.one_of(
    histories,
    st.builds(lambda *seasons: {"type": "seasonal", "seasons": seasons}, histories, histories),
    st.builds(
        lambda timing, *states: {
            "type": "markov",
            "states": states,
            "transitions": [[0.7, 0.3], [0.4, 0.6]],
            "demand_from": timing,
        },
        st.sampled_from(["next_state", "current_state"]),
        histories,
        histories,
    ),
)
shapes = st.sampled_from(
    [
        ((4, 5), (0, 0)),
        ((4, None), (2, 0)),
        ((4, 4), (0, 2)),
        ((4, 5, 4), (0, 0, 0)),
        ((4, 4, None), (1, 1, 0)),
        ((None, 4, 6), (1, 0, 0)),
    ]
)
horizons = st.sampled_from([AVERAGE, discounted(0.9), finite(7, 0.95)])


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(shapes, demands, horizons, st.sampled_from([0.37, 0.81, 1.0]), st.randoms())
def test_all_methods_that_apply_agree(shape, demand, horizon, ratio, rng):
    capacities, leads = shape
    holding = [ratio**stage for stage in range(len(leads))]
    try:
        model = Model.parse(chain(capacities, demand, horizon, leads=leads, holding=holding))
    except InputError:
        assume(False)
    whole = Chain.of(model)
    assume(0 < whole.mean_demand < 3.5)
    names = supporting(whole, exact=True)
    first, *others = [METHODS[name].solve(whole, unwatched) for name in names]
    assert others
    for other in others:
        assert other.summary.cost == pytest.approx(first.summary.cost, rel=1e-7, abs=1e-7)
    for _ in range(8):
        stock = [[rng.randint(0, 9), *(rng.randint(0, 4) for _ in range(lead))] for lead in leads]
        stock[0][0] -= 4
        stock = tuple(map(tuple, stock))
        when = When(rng.randrange(whole.demand.phases), rng.randrange(whole.demand.states))
        for other in others:
            assert other.orders(stock, when, True).orders == first.orders(stock, when, True).orders
            if not whole.is_average:
                assert other.cost(stock, when) == pytest.approx(first.cost(stock, when), rel=1e-7)


@pytest.mark.parametrize("horizon", [AVERAGE, discounted(0.99)], ids=["average", "discounted"])
@pytest.mark.parametrize(
    ("capacities", "leads", "demand"),
    [
        ((1111, 1200), (0, 0), gamma(1000, 0.3)),
        ((102, 102), (1, 0), poisson(100)),
        ((33_000, 33_000), (0, 0), poisson(30_000)),
        ((None, 230), (1, 2), gamma(200, 0.5)),
        ((None, None, None), (0, 1, 0), poisson(500)),
        ((60, 60), (0, 2), gamma(50, 0.4)),
    ],
)
def test_direct_solves_agree_with_iteration(capacities, leads, demand, horizon):
    """Two equal seasons are the same demand, but take no short cut through the random walk."""
    direct = solve(chain(capacities, demand, horizon, leads=leads))
    seasons = {"type": "seasonal", "seasons": [demand, demand]}
    iterated = solve(chain(capacities, seasons, horizon, leads=leads))
    assert direct.optimality == iterated.optimality == "exact"
    assert direct.base_stock == iterated.base_stock
    assert direct.cost == pytest.approx(iterated.cost, rel=1e-7)


@pytest.mark.parametrize("capacities", [(7, 8), (7, 8, 7), (8, 7)])
def test_transforms_agree_with_direct_sums(capacities, monkeypatch):
    model = chain(capacities, history(1, 4, 6, 11), discounted(0.95))
    stock = (-3, 16, 2)[: len(capacities)]
    answers = []
    for products in (0, 10**12):
        monkeypatch.setattr(expectation, "DIRECT_PRODUCTS", products)
        policy = solve(model)
        answers.append((policy.cost, policy.cost_from(stock).cost, *policy.action(stock).orders))
    assert answers[0] == pytest.approx(answers[1], rel=1e-9)


def test_shang_and_song_2003_table_1():
    """Four stages without capacities; the paper prints the levels and the cost to 3 decimals."""
    policy = solve(chain([None] * 4, poisson(4), holding=[1, 0.75, 0.5, 0.25]))
    assert policy.base_stock == (8, 13, 18, 22)
    assert policy.cost == pytest.approx(12.688, abs=5e-4)


def test_equal_holding_costs_make_one_stage_with_a_long_lead_time():
    """Corollary 2, on a chain far too long for the lanes."""
    leads = [2] * 10
    long = solve(chain([12] + [15] * 9, poisson(10), leads=leads, holding=[1] * 10))
    single = solve(chain([12], poisson(10), leads=[sum(leads) + 9]))
    assert (long.kind, long.optimality) == ("base_stock", "exact")
    assert long.base_stock[-1] == single.base_stock[0]
    # Each unit is also held for 27 periods on its way down, which the single stage gets free.
    assert long.cost == pytest.approx(single.cost + 27 * 10, rel=1e-8)
    action = long.action([5] * 10, in_transit={stage: [9, 9] for stage in range(1, 11)})
    assert (action.orders, action.optimality) == ((5,) * 9 + (12,), "exact")


@pytest.mark.parametrize("leads", [(0, 0), (1, 2)])
def test_a_backlog_far_cheaper_than_stock_is_still_filled_in_the_long_run(leads):
    """Constant demand is met just in time, whatever the backlog costs."""
    seasons = {"type": "seasonal", "seasons": [history(2), history(2)]}
    policy = solve(chain((5, None), seasons, leads=leads, backorder_cost=0.002))
    assert policy.optimality == "exact"
    assert policy.cost == pytest.approx(2 * 0.5 * (1 + leads[0]))
