import random
from functools import cache

import pytest

from solver import InputError, TooLargeError, decompose, solve
from tests.reference.instances import TABLE_1, TABLE_2
from tests.support.examples import COARSE_UNIT, DECOMPOSED, MODELS, state_of

TOTALS = [{"type": "discounted", "discount": 0.9}, {"type": "finite", "periods": 6}]


def sums_in_band(policy, **when):
    """Random states as `cost_from` takes them, each with the sum of its curves."""
    rng, model = random.Random(1), policy.model
    unit = int(model.unit)
    found = decompose(policy, low=-60 * unit, high=400 * unit, step=unit, **when)
    most = (found.band or 30 * unit) // unit
    for _ in range(12):
        stock, in_transit, position, total = [], {}, 0, 0.0
        for echelon in found.echelons:
            curves = (echelon.value, *echelon.value_in_transit)
            slots = [rng.randint(0, most) * unit for _ in curves]
            if echelon.stage == 1:
                slots[0] = rng.randint(-60, 100) * unit
            for curve, slot in zip(curves, slots, strict=True):
                position += slot
                total += curve[found.positions.index(position)]
            stock.append(slots[0])
            in_transit[echelon.stage] = slots[1:]
        yield stock, in_transit, total


@pytest.mark.parametrize("horizon", TOTALS, ids=lambda horizon: horizon["type"])
@pytest.mark.parametrize("name", DECOMPOSED)
def test_the_values_add_up_to_the_cost(name, horizon):
    model = MODELS[name] | {"horizon": TOTALS[1] if name == "forecast" else horizon}
    when = {"period": 2 if "periods" in model["horizon"] else 1, "state": state_of(model)}
    other = solve(model)  # It shares no cached curves with the one decomposed.
    for stock, in_transit, total in sums_in_band(solve(model), **when):
        assert total == pytest.approx(other.cost_from(stock, in_transit=in_transit, **when).cost)


@pytest.mark.parametrize("name", ["lead_time", "seasonal", "markov_next_state", "no_capacities"])
def test_at_average_cost_they_add_up_to_the_excess_over_an_empty_chain(name):
    model, state = MODELS[name], state_of(MODELS[name])
    long_run = solve(model | {"horizon": {"type": "finite", "periods": 700}})
    policy = solve(model | {"horizon": {"type": "average"}})
    for stock, in_transit, total in sums_in_band(policy, state=state):
        nothing = {stage: [0] * len(slots) for stage, slots in in_transit.items()}
        empty = long_run.cost_from([0] * len(stock), in_transit=nothing, state=state).cost
        cost = long_run.cost_from(stock, in_transit=in_transit, state=state).cost
        assert total == pytest.approx(cost - empty, rel=1e-5, abs=1e-3)


def table_1_by_the_paper():
    """fʲᵁ and Vʲ with n periods left, straight from Theorem 1's proof and Definition 2."""
    demand = list(zip(*map(TABLE_1["demand"].get, ("values", "probabilities")), strict=True))

    @cache
    def f(j, n, y):
        later = 0.9 * sum(chance * value(j, n - 1, y - d) for d, chance in demand)
        if j == 2:
            return 0.05 * y + later
        loss = sum(chance * (max(y - d, 0) + 10 * max(d - y, 0)) for d, chance in demand)
        return loss - 0.05 * y + penalty(2, n, y + 10) + later

    @cache
    def minimiser(j, n):
        if (j, n) == (2, 1):
            return -(10**9)  # In the last period f² only rises.
        return min(range(45), key=lambda y: f(j, n, y))

    def penalty(j, n, x):
        return f(j, n, x) - f(j, n, minimiser(j, n)) if x < minimiser(j, n) else 0

    def value(j, n, x):
        if n == 0:
            return 0
        return f(j, n, max(x, minimiser(j, n))) + (penalty(1, n, x) if j == 2 else 0)

    return penalty, value


@pytest.mark.parametrize("period", [1, 9, 12])
def test_the_curves_are_those_of_the_paper(period):
    policy = solve(TABLE_1 | {"horizon": {"type": "finite", "periods": 12, "discount": 0.9}})
    found, left = decompose(policy, low=-40, high=60, period=period), 13 - period
    penalty, value = table_1_by_the_paper()
    moved = value(1, left, 0)
    for echelon, shift in zip(found.echelons, (-moved, moved), strict=True):
        j, positions = echelon.stage, range(-40, 61)
        assert echelon.penalty == pytest.approx([penalty(j, left, x) for x in positions], abs=1e-6)
        assert echelon.value == pytest.approx([value(j, left, x) + shift for x in positions])


@pytest.mark.parametrize("low", [-1, -300])
def test_the_infinite_horizons_curves_are_the_limit_of_the_finite_ones(low):
    long_run = TABLE_1 | {"horizon": {"type": "finite", "periods": 300, "discount": 0.9}}
    found, limit = (decompose(solve(model), low=low, high=90) for model in (TABLE_1, long_run))
    for echelon, expected in zip(found.echelons, limit.echelons, strict=True):
        assert echelon.value == pytest.approx(expected.value)
        assert echelon.penalty == pytest.approx(expected.penalty)


def test_the_default_range_shows_each_penalty_end_at_its_level():
    found = decompose(solve(COARSE_UNIT))
    assert found.band == 300
    assert found.positions[0] < 0 and found.positions[-1] > 648
    for echelon in found.echelons:
        assert found.positions[echelon.penalty.index(0)] == echelon.base_stock


def test_far_positions_are_right_where_the_curves_are_straight():
    policy = solve(
        MODELS["no_capacities"] | {"stages": [{"holding_cost": 1}], "horizon": TOTALS[0]}
    )
    found = decompose(policy, low=-1e9, high=1e9, step=1e9)
    costs = [policy.cost_from([x]).cost for x in found.positions]
    assert found.echelons[0].value == pytest.approx(costs)


def test_positions_are_moved_to_the_unit_with_a_warning():
    found = decompose(solve(TABLE_1 | {"unit": 0.1}), low=0.12, high=0.3)
    assert found.positions == (0.1, 0.2, 0.3)
    assert "low = 0.12" in found.warnings[0]


@pytest.mark.parametrize(
    ("asked", "field"),
    [
        ({"low": 5, "high": 4}, "high"),
        ({"low": float("nan")}, "low"),
        ({"high": "9"}, "high"),
        ({"step": 0}, "step"),
        ({"low": 0, "high": 50_000, "step": 1}, "step"),
        ({"period": 2}, "period"),
        ({"state": 2}, "state"),
    ],
)
def test_a_bad_range_is_refused(asked, field):
    with pytest.raises(InputError) as refusal:
        decompose(solve(TABLE_1), **asked)
    assert [error.field for error in refusal.value.errors] == [field]


def test_a_range_out_of_reach_is_refused():
    with pytest.raises(TooLargeError, match="low: "):
        decompose(solve(TABLE_1), low=-1e11)


def test_a_table_does_not_decompose():
    with pytest.raises(InputError, match="does not decompose"):
        decompose(solve(TABLE_2))
