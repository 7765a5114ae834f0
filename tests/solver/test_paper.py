"""The examples of Parker and Kapuscinski (2004), and figures that follow from them."""

import pytest

from solver import solve
from tests.reference.instances import OVERSTOCKED, TABLE_1, TABLE_1_ROWS


def table_1_over(periods):
    return TABLE_1 | {"horizon": {"type": "finite", "periods": periods, "discount": 0.9}}


@pytest.mark.parametrize(
    "model", [TABLE_1, table_1_over(16), table_1_over(60)], ids=["for ever", "16", "60"]
)
def test_table_1_is_reproduced(model):
    policy = solve(model)
    assert (policy.kind, policy.optimality) == ("mebs", "exact")
    assert tuple(policy.base_stock) == (15, 27)
    assert {stock: tuple(policy.action(stock).orders) for stock in TABLE_1_ROWS} == TABLE_1_ROWS


def test_table_1_best_operating_level():
    policy = solve(TABLE_1)
    assert policy.cost == pytest.approx(64.441006, rel=1e-6)
    assert policy.lower_bound == pytest.approx(policy.cost, rel=1e-6)


def test_table_1_has_lower_levels_over_ten_periods():
    assert tuple(solve(table_1_over(10)).base_stock) == (14, 26)


def test_table_1_under_average_cost():
    policy = solve(TABLE_1 | {"horizon": {"type": "average"}})
    assert tuple(policy.base_stock) == (18, 30)
    assert policy.cost == pytest.approx(9.525491, rel=1e-6)


def test_push_ahead_is_held_back_by_downstream_capacity():
    action = solve(TABLE_1).action((8, 8))
    assert tuple(action.echelon_before) == (8, 16)
    assert tuple(action.echelon_after) == (15, 25)
    assert tuple(action.limited_by) == ("target", "downstream_capacity")


def test_an_overstocked_warehouse_ships_past_the_level():
    policy = solve(OVERSTOCKED)
    assert policy.base_stock[0] <= 17
    assert tuple(policy.action((17, 48)).orders) == (6, 0)
