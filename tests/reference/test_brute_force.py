"""The reference itself is held to published figures and to sums that can be done by hand."""

import pytest

from tests.reference.brute_force import BruteForce
from tests.reference.instances import TABLE_1, TABLE_1_ROWS, TABLE_2, TABLE_2_ROWS


@pytest.mark.parametrize(("model", "rows"), [(TABLE_1, TABLE_1_ROWS), (TABLE_2, TABLE_2_ROWS)])
def test_the_papers_tables_are_reproduced(model, rows):
    reference = BruteForce(model, x1=(0, 32), upstream=15)
    assert {stock: reference.smallest_orders(stock) for stock in rows} == rows


def test_a_deep_backlog_costs_what_it_should():
    model = {
        "stages": [{"holding_cost": 1, "capacity": 3}],
        "backorder_cost": 2,
        "demand": {"type": "empirical", "history": [2]},
        "horizon": {"type": "discounted", "discount": 0.9},
    }
    # The backlog shrinks by one a period.
    expected = sum(0.9**period * 2 * (39 - period) for period in range(40))
    assert BruteForce(model, x1=(-40, 0)).cost_from((-40,)) == pytest.approx(expected, rel=1e-9)


def test_goods_in_transit_cost_the_senders_holding_cost():
    model = {
        "stages": [{"holding_cost": 1, "lead_time": 2}, {"holding_cost": 0.25, "lead_time": 1}],
        "backorder_cost": 9,
        "demand": {"type": "empirical", "history": [2]},
        "horizon": {"type": "average"},
    }
    # Two periods on the way to stage 1, and one night at stage 2.
    assert BruteForce(model, x1=(0, 2)).cost == pytest.approx(3 * 2 * 0.25)
