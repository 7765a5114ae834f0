"""The one allocator: of a source's stock among its sites, and of a capacity among items.

Each claim has a ladder of levels. On one rung, a further unit saves the same at every claim, per
unit of what is shared. All climb together for as long as there is enough.
"""

import numba
import numpy as np

from solver.arrays import Floats, Ints
from solver.simulation.step import order_up_to

MULTIPLE, LEAST, GAP, LIMIT = range(4)  # the columns of `terms`
_SLACK = 1e-12  # of what there is to share, for sums of fractions

_compiled, _inlined = numba.njit(error_model="numpy"), numba.njit(inline="always")


@_compiled
def allocate(
    claims: Ints,
    available: float,
    ladders: Ints,
    positions: Ints,
    wanted: Ints,
    uses: Floats,
    terms: Ints,
    orders: Ints,
    shares: Floats,
) -> None:
    """Fills `orders` for the `claims`, whose `wanted` together take more than is available.

    `ladders` is by rung and claim. `shares` is work space.
    """
    available *= 1 + _SLACK
    has_rules = False
    for claim in claims:
        has_rules |= terms[claim, LEAST] > 1 or terms[claim, GAP] > 1
    _climb(claims, available, ladders, positions, wanted, uses, shares)
    if has_rules:
        is_plain = (terms[claims, LEAST] == 1) & (terms[claims, GAP] == 1)
        ruled, plain = claims[~is_plain], claims[is_plain]
        left = _in_batches(ruled, available, positions, wanted, uses, terms, orders, shares)
        _climb(plain, left, ladders, positions, wanted, uses, shares)
    for claim in claims:
        if terms[claim, LEAST] == terms[claim, GAP] == 1:
            orders[claim] = int(shares[claim] + 1e-9)
        available -= uses[claim] * orders[claim]
    _hand_out_rest(claims, available, wanted, uses, terms, orders, shares)


@_inlined
def _share(ladders: Ints, rung: int, claim: int, positions: Ints, wanted: Ints) -> int:
    """Below the first rung a claim gets nothing, and above the last all that it wants."""
    if rung < 0 or rung == len(ladders):
        return 0 if rung < 0 else int(wanted[claim])
    return int(min(max(ladders[rung, claim] - positions[claim], 0), wanted[claim]))


@_compiled
def _climb(
    claims: Ints,
    available: float,
    ladders: Ints,
    positions: Ints,
    wanted: Ints,
    uses: Floats,
    shares: Floats,
) -> None:
    low, high, taken_low, taken_high = -1, len(ladders), 0.0, 0.0
    for claim in claims:
        taken_high += uses[claim] * wanted[claim]
    while high - low > 1 and taken_high > available:
        rung, taken = (low + high) // 2, 0.0
        for claim in claims:
            taken += uses[claim] * _share(ladders, rung, claim, positions, wanted)
        if taken > available:
            high, taken_high = rung, taken
        else:
            low, taken_low = rung, taken
    part = (available - taken_low) / (taken_high - taken_low) if taken_high > available else 1.0
    for claim in claims:
        lower = _share(ladders, low, claim, positions, wanted)
        upper = _share(ladders, high, claim, positions, wanted)
        shares[claim] = lower + part * (upper - lower) if uses[claim] else wanted[claim]


@_compiled
def _in_batches(
    claims: Ints,
    available: float,
    positions: Ints,
    wanted: Ints,
    uses: Floats,
    terms: Ints,
    orders: Ints,
    shares: Floats,
) -> float:
    """Rounds each share to an order that is allowed, the neediest first. Gives what is left."""
    for claim in claims[np.argsort(-shares[claims] / np.maximum(wanted[claims], 1))]:
        multiple, least, gap = terms[claim, MULTIPLE], terms[claim, LEAST], terms[claim, GAP]
        # Left to wait for half a batch, a backlog could wait for ever.
        is_due = 2 * shares[claim] >= max(least, gap) or (shares[claim] > 0 > positions[claim])
        limit = _what_fits(claim, available, wanted[claim], uses)
        size = max(int(shares[claim] + multiple / 2), gap)
        orders[claim] = order_up_to(size, limit, 0, multiple, least) if is_due else 0
        available -= uses[claim] * orders[claim]
    return max(available, 0.0)


@_compiled
def _hand_out_rest(
    claims: Ints,
    available: float,
    wanted: Ints,
    uses: Floats,
    terms: Ints,
    orders: Ints,
    shares: Floats,
) -> None:
    """A step each, first to those that lost most by rounding; then all that fits."""
    smallest = np.inf
    for claim in claims:
        shares[claim] = (shares[claim] - orders[claim]) / terms[claim, MULTIPLE]
        if orders[claim] < wanted[claim]:
            smallest = min(smallest, uses[claim] * terms[claim, MULTIPLE])
    if available < smallest:
        return
    in_turn = claims[np.argsort(-shares[claims])]
    for is_one_step in (True, False):
        for claim in in_turn:
            if available < smallest:
                return
            multiple, least = terms[claim, MULTIPLE], terms[claim, LEAST]
            limit = orders[claim] + _what_fits(
                claim, available, wanted[claim] - orders[claim], uses
            )
            size = max(orders[claim] + multiple, terms[claim, GAP]) if is_one_step else limit
            if 2 * limit >= min(terms[claim, GAP], wanted[claim]):
                more = max(order_up_to(size, limit, 0, multiple, least) - orders[claim], 0)
                orders[claim] += more
                available -= uses[claim] * more


@_inlined
def _what_fits(claim: int, available: float, most: int, uses: Floats) -> int:
    return int(min(max(available, 0.0) / uses[claim], most)) if uses[claim] else most
