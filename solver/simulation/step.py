"""One period of the physical chain, compiled.

All stages order at once from the stock that stands upstream; shipments move; demand falls;
holding and backorder costs are charged on what is left.

The stock is one array with a row per stage and a last one for the supplier. A row holds the stock
on hand, the total in transit, and a ring of the stage's past orders, so that a period takes no
longer with a long lead time.
"""

import numba
import numpy as np

from solver.arrays import Floats, Ints
from solver.simulation import ordering
from solver.simulation.ordering import UNLIMITED

ON_HAND, IN_TRANSIT, _RING = 0, 1, 2
_LAST = 255  # A ring of 256 periods is longer than any lead time.

_inlined = numba.njit(inline="always")
order_up_to = _inlined(ordering.order_up_to)
in_whole_packs = _inlined(ordering.in_whole_packs)
order_from_table = _inlined(ordering.order_from_table)


@_inlined
def empty_stock(stages: int) -> Ints:
    stock = np.zeros((stages + 1, _RING + _LAST + 1), np.int64)
    stock[stages, ON_HAND] = UNLIMITED
    return stock


def stock_of(on_hand: list[int], pipelines: list[list[int]], lead_times: Ints) -> Ints:
    """At period 0, for one decision. Goods that come with today's order count as in transit."""
    stock = np.zeros((len(on_hand), _RING + _LAST + 1), np.int64)
    lines = [line[: wait + 1] for line, wait in zip(pipelines, lead_times.tolist(), strict=True)]
    stock[:, ON_HAND], stock[:, IN_TRANSIT] = on_hand, list(map(sum, lines))
    next_in = [line[0] if line else 0 for line in lines]
    stock[np.arange(len(stock)), _RING + (-lead_times & _LAST)] = next_in
    return stock


@_inlined
def load(stock: Ints, slots: Ints, lead_times: Ints, now: int) -> None:
    """From a row of slots: for each stage what is on hand, then each arrival in its order."""
    slot = 0
    for stage, lead_time in enumerate(lead_times):
        stock[stage, ON_HAND], stock[stage, IN_TRANSIT] = slots[slot], 0
        for wait in range(lead_time):
            stock[stage, _RING + ((now + wait - lead_time) & _LAST)] = slots[slot + 1 + wait]
            stock[stage, IN_TRANSIT] += slots[slot + 1 + wait]
        slot += lead_time + 1


@_inlined
def unload(stock: Ints, slots: Ints, lead_times: Ints, now: int) -> None:
    """The reverse of `load`."""
    slot = 0
    for stage, lead_time in enumerate(lead_times):
        slots[slot] = stock[stage, ON_HAND]
        for wait in range(lead_time):
            slots[slot + 1 + wait] = stock[stage, _RING + ((now + wait - lead_time) & _LAST)]
        slot += lead_time + 1


@_inlined
def orders_by_levels(
    stock: Ints,
    levels: Ints,
    gaps: Ints,
    row: int,
    capacities: Ints,
    stock_caps: Ints,
    sizes: Ints,
    orders: Ints,
) -> None:
    position = shipped = 0
    for stage in range(len(orders)):
        own = stock[stage, ON_HAND] + stock[stage, IN_TRANSIT]
        level, pack, pace = levels[row, stage], sizes[stage, 2], sizes[stage, 3]
        level = in_whole_packs(
            level, gaps[row, stage], position + shipped, pack, capacities[stage], pace
        )
        position += own
        wanted = min(level - position, stock_caps[stage] - own + shipped)
        limit = min(capacities[stage], stock[stage + 1, ON_HAND])
        shipped = order_up_to(wanted, limit, gaps[row, stage], sizes[stage, 0], sizes[stage, 1])
        orders[stage] = shipped


@_inlined
def arriving(stock: Ints, stage: int, now: int, lead_time: int) -> int:
    return int(stock[stage, _RING + ((now - lead_time) & _LAST)])


@_inlined
def move(stock: Ints, stage: int, order: int, shipped: int, now: int, lead_time: int) -> int:
    """One stage orders, receives and ships. Gives what it has left."""
    stock[stage, _RING + (now & _LAST)] = order
    arrived = arriving(stock, stage, now, lead_time)
    stock[stage, IN_TRANSIT] += order - arrived
    stock[stage, ON_HAND] += arrived - shipped
    return int(stock[stage, ON_HAND])


@_inlined
def step(
    stock: Ints,
    orders: Ints,
    demand: int,
    now: int,
    lead_times: Ints,
    holding: Floats,
    backorder: float,
    fixed_costs: Floats,
) -> float:
    """Changes `stock`, and gives the period's cost. Goods in transit cost the sender's rate."""
    cost, shipped = 0.0, demand
    for stage in range(len(orders)):
        order = orders[stage]
        left = move(stock, stage, order, shipped, now, lead_times[stage])
        moving = stock[stage, IN_TRANSIT]
        cost += max(holding[stage] * left, -backorder * left) + holding[stage + 1] * moving
        cost += fixed_costs[stage] * (order > 0)
        shipped = order
    return cost
