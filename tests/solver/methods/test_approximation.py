"""The tuned policy is near the optimum, repeatable, and honest about its bound."""

import pytest

from solver import Model, TooLargeError, solve
from solver.methods.selection import select_method
from solver.methods.tuned import grain
from tests.reference.instances import ABOVE, FREE, HORIZONS, LOOSE, TIGHT, Kind, random_model
from tests.solver.models import AVERAGE, chain, discounted, finite, gamma, poisson

KINDS = [
    Kind((ABOVE, TIGHT)),
    Kind((TIGHT, LOOSE), (1, 2)),
    Kind((ABOVE, TIGHT, LOOSE), (0, 0, 1)),
    Kind((FREE, TIGHT, LOOSE), demand="seasonal"),
    Kind((TIGHT, LOOSE), (0, 1), "markov"),
]
LONG = chain((130, None, 118, 150, 140, 125), gamma(100, 0.3), leads=(1, 2, 0, 3, 1, 2))


def approximate(model):
    return solve(model | {"method": "approximate"})


def test_it_is_within_1_percent_on_average_and_3_at_worst():
    gaps = []
    for kind in KINDS:
        for horizon in HORIZONS:
            model = random_model(kind, horizon, 0)
            optimum, tuned = solve(model).cost, approximate(model)
            assert (tuned.method, tuned.optimality) == ("tuned", "approximate")
            assert tuned.lower_bound <= optimum * (1 + 1e-8), model
            assert tuned.cost + 2 * tuned.cost_error >= optimum * (1 - 1e-8), model
            gaps.append(tuned.cost / optimum - 1)
    assert sum(gaps) / len(gaps) < 0.01
    assert max(gaps) < 0.03


def test_auto_approximates_a_chain_that_exact_refuses():
    assert select_method(Model.parse(LONG)).method == "tuned"
    with pytest.raises(TooLargeError, match="larger `unit`") as refusal:
        solve(LONG | {"method": "exact"})
    assert refusal.value.errors[0].field == "unit"


def test_it_is_repeatable_and_every_answer_says_approximate():
    model = chain((9, 7), poisson(6), discounted(0.9), leads=(0, 2))
    first, again = approximate(model), approximate(model)
    assert (first.levels, first.stock_caps, first.cost) == (
        again.levels,
        again.stock_caps,
        again.cost,
    )
    assert first.action((3, 4), in_transit={2: 11}).optimality == "approximate"
    assert "approximate" in first.warnings[0]
    cost = first.cost_from((3, 4), in_transit={2: [5, 6]})
    optimum = solve(model).cost_from((3, 4), in_transit={2: [5, 6]}).cost
    assert (cost.optimality, cost.cost) == ("approximate", pytest.approx(optimum, rel=0.02))
    assert cost.cost_error > 0


@pytest.mark.parametrize("horizon", [AVERAGE, discounted(0.9), finite(6)], ids=HORIZONS)
@pytest.mark.parametrize("points", [40, 400])
def test_a_bound_from_a_coarser_unit_stays_below_the_optimum(horizon, points, monkeypatch):
    monkeypatch.setattr(grain, "_MOST_POINTS", points)
    model = chain((1250, 1300), gamma(1000, 0.25), horizon)
    optimum, tuned = solve(model).cost, approximate(model)
    assert 0.5 * optimum < tuned.lower_bound < optimum
    assert tuned.cost == pytest.approx(optimum, rel=0.02)


def test_a_very_large_volume_scales_like_a_small_one():
    small = solve(chain((1250, 1300), gamma(1000, 0.25)))
    large = solve(chain((1250 * 10**6, 1300 * 10**6), gamma(10**9, 0.25)))
    assert (small.optimality, large.optimality) == ("exact", "approximate")
    assert large.cost == pytest.approx(small.cost * 10**6, rel=0.01)
    assert large.lower_bound == pytest.approx(small.cost * 10**6, rel=0.01)
    assert large.action((0, 2 * 10**9)).orders[0] == 1250 * 10**6


@pytest.mark.parametrize("horizon", [AVERAGE, finite(12)], ids=["average", "finite"])
def test_with_no_affordable_relaxation_it_still_answers(horizon, monkeypatch):
    model = chain((26, 24), gamma(20, 0.3), horizon, leads=(1, 0))
    optimum = solve(model).cost
    monkeypatch.setattr("solver.methods.tuned.solution.coarse_for", lambda *_, **__: None)
    tuned = approximate(model)
    assert tuned.cost == pytest.approx(optimum, rel=0.03)
    assert tuned.lower_bound == 0
    assert "No useful lower bound" in tuned.warnings[0]


def test_the_starting_pipeline_is_one_that_the_bottleneck_can_use():
    """The relaxed chain would start with two periods' demand in one slot."""
    model = chain((13, None), poisson(12), finite(8), leads=(0, 2), holding=(1, 0.89))
    assert approximate(model).cost == pytest.approx(solve(model).cost, rel=0.015)
