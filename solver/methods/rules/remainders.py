"""Stock that can never move: what is short of a whole pack, where only whole packs come and go."""

from collections.abc import Iterable
from itertools import accumulate, pairwise
from math import gcd

import numpy as np

from solver.arrays import Floats
from solver.chain.chain import Chain, Stock
from solver.chain.process import When
from solver.messages import methods as messages


def without_remainders(stock: Stock, packs: Iterable[int]) -> Stock:
    moving = [stock[0]]
    for slots, pack in zip(stock[1:], packs, strict=True):
        totals = [total - total % pack for total in accumulate(slots, initial=0)]
        moving.append(tuple(after - before for before, after in pairwise(totals)))
    return tuple(moving)


def cost_of_remainders(chain: Chain, stock: Stock, when: When, packs: Iterable[int]) -> float:
    """What holding them adds to the cost of the stock without them."""
    cost = 0.0
    for stage, pack in enumerate(packs, start=1):
        *early, last = (total % pack for total in accumulate(stock[stage]))
        cost += last * sum(chain.echelon_holding[stage:]) * chain.annuity(when.phase)
        if not chain.is_average:
            for wait, remainder in enumerate(
                early[1:][: int(chain.periods_that_count(when.phase))]
            ):
                cost += (remainder - last) * chain.echelon_holding[stage] * chain.discount**wait
    return cost


def start_notes(chain: Chain, long_run: Iterable[Floats]) -> list[str]:
    """`long_run` has costs by remainder."""
    varies = any(np.ptp(each) > 1e-6 * np.abs(each).max() + 1e-12 for each in long_run)
    depends = chain.is_average and (varies or max(packs_of(chain.strides), default=1) > 1)
    return [messages.COST_DEPENDS_ON_START()] if depends else []


def packs_of(strides: Iterable[int]) -> list[int]:
    """From stage 2 up: what all that comes to it and all that it ships are multiples of."""
    return [gcd(*pair) for pair in pairwise(strides)]
