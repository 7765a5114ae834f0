"""A lanes policy as arrays that the compiled loop can read.

Its states rarely recur at real volumes, so asking the policy about each would take most of a run.
Only layouts in the band are here; for any other the policy is asked.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.methods.lanes.solution import LaneSolution
from solver.methods.out_of_band import OutOfBandSolution
from solver.methods.solution import Solution
from solver.simulation.compiling import compiled_with
from solver.simulation.step import order_up_to


class LaneTable(NamedTuple):
    """`capacity` is 0 if the policy has no lanes. The rest is as `LaneSolution.band_arrays`."""

    capacity: int
    lower_levels: Ints
    results: Ints
    thresholds: Ints


NO_LANES = LaneTable(0, *(np.zeros((0,) * axes, dtype=np.int64) for axes in (2, 3, 3)))


def lane_table(solution: Solution) -> LaneTable:
    if isinstance(solution, OutOfBandSolution) and isinstance(solution.solved, LaneSolution):
        return LaneTable(solution.chain.least_capacity or 0, *solution.solved.band_arrays())
    return NO_LANES


@compiled_with(order_up_to)
def read_orders(
    table: tuple[int, Ints, Ints, Ints], row: int, stock: Ints, on_hand: Ints, orders: Ints
) -> bool:
    """Fill in `orders`, unless a lane is outside the band."""
    capacity, lower_levels, results, thresholds = table
    gate, stages = lower_levels.shape[1], len(orders)
    position = 0
    for stage in range(gate + 1):
        for slot in range(on_hand[stage], on_hand[stage + 1]):
            position += stock[slot]
        if stage < gate:
            level, supply = lower_levels[row, stage], stock[on_hand[stage + 1]]
            orders[stage] = order_up_to(level - position, supply, 1, 1, 1)
    orders[gate:] = 0
    lane = 0
    while lane < capacity:
        # The lanes from this one up to `end` have one layout, and so far the same decisions.
        end, layout, total, counted = capacity, 0, 0, 0
        for stage in range(gate + 1, stages):
            first, slots = on_hand[stage], on_hand[stage + 1] - on_hand[stage]
            mask = free = 0
            for wait in range(slots):
                total += stock[first + wait]
                units, rest = total // capacity - counted, total % capacity
                if rest > lane:
                    units += 1
                    end = min(end, rest)
                if units > 0:
                    start = max(wait, free)
                    free = start + units
                    if free > slots:
                        return False
                    mask |= ((1 << units) - 1) << start
                    counted += units
            layout = layout << slots | mask
        offset, moved = position, 0
        for turn in range(stages - gate):
            split = thresholds[turn, layout, row] - offset
            moves = int(lane < split)
            if moves:
                end, moved = min(end, split), moved | 1 << turn
                offset += capacity * (turn == 0)
            layout = results[turn, layout, moves]
        for turn in range(stages - gate):
            orders[gate + turn] += (end - lane) * (moved >> turn & 1)
        lane = end
    return True
