import pytest

from solver import InputError, periods_to_settle, solve
from tests.reference.instances import TABLE_1
from tests.support.examples import DECOMPOSED, MODELS

NAMES = [name for name in DECOMPOSED if MODELS[name]["horizon"]["type"] != "finite"]


def test_table_1_settles_in_16_periods():
    assert periods_to_settle(solve(TABLE_1)) == 16


@pytest.mark.parametrize("name", NAMES)
def test_it_is_the_least_horizon_from_which_the_levels_stay(name):
    model, longest = MODELS[name], 240
    policy = solve(model)
    horizon = model["horizon"] | {"type": "finite", "periods": longest}
    endless = {row.state: row.base_stock for row in policy.levels}
    # A later period of a long horizon is period 1 of a shorter one.
    misses = [
        longest + 1 - row.period
        for row in solve(model | {"horizon": horizon}).levels
        if row.base_stock != endless[row.state]
    ]
    assert periods_to_settle(policy) == max(misses, default=0) + 1


@pytest.mark.parametrize(
    ("name", "reason"), [("forecast", "infinite horizon"), ("upstream_bottleneck", "decompose")]
)
def test_other_policies_are_refused(name, reason):
    with pytest.raises(InputError, match=reason):
        periods_to_settle(solve(MODELS[name]))
