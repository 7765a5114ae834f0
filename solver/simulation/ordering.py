"""The one form of each ordering rule. Look-ups call them as they are; the loops compile them."""

from typing import Any

from numpy.typing import NDArray

UNLIMITED = 2**61
_MOST_PARTS = 3


def order_up_to(wanted: int, limit: int, gap: int, multiple: int, least: int) -> int:
    """`wanted` is the distance up to the level, and `limit` the capacity or the stock upstream.

    From `gap` below the level on, it orders the most that the rules allow without passing the
    level, and else the least that they allow.
    """
    if wanted < gap or limit < least:
        return 0
    order = min(max(wanted, least), limit)
    return order if multiple == 1 else order - order % multiple


def in_whole_packs(level: int, gap: int, below: int, pack: int, capacity: int, pace: int) -> int:
    """The level, lowered so that the stage stocks whole packs of the stage below, whose echelon
    position is `below`.

    A pack above the capacity takes several orders. Each but the last is placed `pace` units sooner.
    """
    if pack == 1:
        return level
    highest = level - pack
    for early in range(min((pack - 1) // capacity, _MOST_PARTS) + 1):
        sooner = level + early * pace
        highest = max(highest, sooner - (sooner - gap + 1 - below) % pack - early * capacity)
    return highest


def order_from_table(
    orders: NDArray[Any], floor: int, stride: int, position: int, capacity: int
) -> int:
    """`orders` is by position from `floor`. From further down it orders up to the same place."""
    if position >= floor:
        return int(orders[position - floor]) if position - floor < len(orders) else 0
    place = (position - floor) % stride
    return min(int(orders[place]) + floor + place - position, capacity) if orders[place] else 0
