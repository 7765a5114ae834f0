"""The simulator's compiled loop: it finds each period's orders, checks them and keeps the books."""

import numba
import numpy as np

from solver.analysis.simulator.lane_table import read_orders
from solver.arrays import Floats, Ints
from solver.simulation.compiling import compiled_with
from solver.simulation.step import (
    IN_TRANSIT,
    ON_HAND,
    empty_stock,
    load,
    order_from_table,
    orders_by_levels,
    step,
    unload,
)

DONE, UNKNOWN_STATE, INFEASIBLE, OVERFLOW = range(4)
_DEEPEST_BACKLOG = 10**16  # far enough inside an int64 for any sum of slots


@compiled_with(step, order_from_table, read_orders)
def advance(
    chain: tuple[Ints, Ints, Floats, float, Ints, Floats],
    rule: tuple[Ints, Ints, Ints, Ints, Ints, Ints, int, Ints, Ints],
    table: tuple[Ints, int, int],
    lanes: tuple[int, Ints, Ints, Ints],
    block: tuple[Ints, Ints, Ints, Ints, int],
    ledger: tuple[Ints, Floats, Floats, Floats, Floats, Floats, Ints, Floats],
    start: Ints,
    slots: Ints,
    first: int,
) -> tuple[int, int, int]:
    """Run the block from its period `first`, changing `slots` and the ledger.

    Returns why it stopped, in which period, and for an unknown state its free line in the memo.
    The tuples are a SimulatedChain, Rule, PositionTable, LaneTable, Block and Ledger.
    """
    on_hand, capacities, holding, backorder, sizes, fixed_costs = chain
    levels, gaps, limits, stock_caps, own_sizes, band, most_backlog, packs, memo = rule
    table_orders, floor, stride = table
    ages, rows, states, demands, counted_before = block
    edges, worth, costs, totals, held, service, path, path_costs = ledger
    stages, lead_times = len(capacities), on_hand[1:] - on_hand[:-1] - 1
    stock, orders = empty_stock(stages), np.empty(stages, dtype=np.int64)
    load(stock, slots, lead_times, first)
    batch = 0
    for now in range(first, len(demands)):
        age, row, demand = ages[now], rows[now], demands[now]
        if age == 0:
            load(stock, start, lead_times, now)

        by_levels = -stock[0, ON_HAND] <= most_backlog
        for stage in range(len(packs)):
            by_levels &= (stock[stage, ON_HAND] + stock[stage, IN_TRANSIT]) % packs[stage] == 0
        if len(band) or not by_levels:
            unload(stock, slots, lead_times, now)
        for slot in range(len(band)):
            by_levels &= slots[slot] <= band[slot]
        if by_levels:
            orders_by_levels(stock, levels, gaps, row, limits, stock_caps, own_sizes, orders)
            if stride:
                position = 0
                for stage in range(stages):
                    position += stock[stage, ON_HAND] + stock[stage, IN_TRANSIT]
                orders[-1] = order_from_table(
                    table_orders[row], floor, stride, position, limits[-1]
                )
        elif not (lanes[0] and read_orders(lanes, row, slots, on_hand, orders)):
            line = _line_in(memo, row, slots)
            if memo[line, 0] == 0:
                return UNKNOWN_STATE, now, line
            for stage in range(stages):
                orders[stage] = memo[line, 1 + len(slots) + stage]
        for stage in range(stages):
            order, multiple = orders[stage], sizes[stage, 0]
            most = min(capacities[stage], stock[stage + 1, ON_HAND])
            if order and (
                not sizes[stage, 1] <= order <= most or (multiple > 1 and order % multiple)
            ):
                return INFEASIBLE, now, 0

        cost = step(stock, orders, demand, now, lead_times, holding, backorder, fixed_costs)
        backlog = max(-stock[0, ON_HAND], 0)
        if backlog > _DEEPEST_BACKLOG:
            return OVERFLOW, now, 0
        counted = counted_before + now
        while counted >= edges[batch + 1]:
            batch += 1
        if age < len(worth):
            totals[batch] += worth[age] * cost
        if counted < 0:
            continue
        costs[batch] += cost
        for stage in range(stages):
            held[0, stage] += max(stock[stage, ON_HAND], 0)
            held[1, stage] += stock[stage, IN_TRANSIT]
        service[0] += demand
        service[1] += max(demand - backlog, 0)
        service[2] += backlog
        if counted < len(path):
            path_costs[counted] = cost
            path[counted, 0], path[counted, 1] = states[now], demand
            for stage in range(stages):
                path[counted, 2 + stage] = orders[stage]
            unload(stock, path[counted, 2 + stages :], lead_times, now + 1)
    unload(stock, slots, lead_times, len(demands))
    return DONE, len(demands), 0


@numba.njit(inline="always")
def _line_in(memo: Ints, row: int, slots: Ints) -> int:
    """The line that holds this state, or else the free one where it belongs."""
    line = row
    for quantity in slots:
        line = (line + quantity) * 0x2545F4914F6CDD1D
        line ^= line >> 29
    while True:
        line &= len(memo) - 1
        same = memo[line, 0] == row + 1
        for slot in range(len(slots)):
            same &= memo[line, 1 + slot] == slots[slot]
        if same or memo[line, 0] == 0:
            return line
        line += 1
