"""The compiled reading of a lanes policy gives the policy's own orders."""

import random

import numpy as np
import pytest

from solver import solve
from solver.analysis.simulator.lane_table import lane_table, read_orders
from tests.solver.models import chain, finite, gamma

SEASONS = {"type": "seasonal", "seasons": [gamma(20, 0.3), gamma(35, 0.3)]}


@pytest.mark.parametrize(
    ("capacities", "leads"),
    [((33, 40), (1, 3)), ((None, 33, 35, None), (1, 0, 1, 0)), ((33,) * 4, (0,) * 4)],
)
def test_it_agrees_in_the_band_and_declines_outside(capacities, leads):
    policy, rng = solve(chain(capacities, SEASONS, finite(9), leads=leads)), random.Random(0)
    table, orders = tuple(lane_table(policy._solution)), np.zeros(len(leads), dtype=np.int64)
    firsts = np.cumsum([0, *(lead + 1 for lead in leads)])
    for _ in range(200):
        stock = [[rng.randint(0, 33) for _ in range(lead + 1)] for lead in leads]
        stock[0][0] = rng.randint(-40, 70)
        period, state = rng.randrange(9), rng.randrange(2)
        assert read_orders(table, 2 * period + state, np.concatenate(stock), firsts, orders)
        action = policy.action(
            [slots[0] for slots in stock],
            in_transit={stage: slots[1:] for stage, slots in enumerate(stock, 1) if slots[1:]},
            period=period + 1,
            state=state + 1,
        )
        assert tuple(orders) == action.orders
    stock[-1][0] = 500
    assert not read_orders(table, 0, np.concatenate(stock), firsts, orders)
