"""The best starting stock of a chain with order rules."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain
from solver.methods.grid.turns import Turn
from solver.model.order_rules import OrderRules


def least_over_splits(
    chain: Chain, curves: Sequence[Floats], on_hand_steps: Sequence[int]
) -> tuple[Floats, Ints]:
    """By total stock from 0, the least sum of a curve per slot, each at the total up to its slot;
    and the stock in each slot that gives the least of all.

    A pipeline holds what orders could have put there: multiples, up to the capacity.
    """
    least, choices = curves[0], []
    for slot, curve in enumerate(curves[1:], start=1):
        stage = int(np.searchsorted(chain.first_slots, slot, "right")) - 1
        step, limit = chain.rules[stage].multiple, chain.capacities[stage] or len(curve)
        if slot == chain.first_slots[stage]:
            step, limit = on_hand_steps[stage], len(curve)
        turn = Turn(-1, None, 0, min(limit, len(curve)), 0, OrderRules(step, step))
        below, added = turn.best(least[::-1].copy(), chain.tie)
        assert added is not None
        least = curve + below[::-1]
        choices.append(added[::-1])
    totals = [int(least.argmin())]
    for added in reversed(choices):
        totals.append(totals[-1] - int(added[totals[-1]]))
    return least, np.diff(totals[::-1], prepend=0)
