"""The compiled loop.

Each period, all stages order at once from the stock that stands upstream; shipments move; demand
falls; holding and backorder costs are charged on what is left.
"""

import numba
import numpy as np

from solver.arrays import Floats, Ints
from solver.simulation.lane_table import read_orders

DONE, UNKNOWN_STATE, INFEASIBLE, OVERFLOW = range(4)
_DEEPEST_BACKLOG = 10**16  # far enough inside an int64 for any sum of slots


@numba.njit(cache=True, nogil=True)
def advance(
    chain: tuple[Ints, Ints, Floats, float],
    rule: tuple[Ints, Ints, Ints, Ints, int, Ints],
    lanes: tuple[int, Ints, Ints, Ints],
    block: tuple[Ints, Ints, Ints, Ints, int],
    ledger: tuple[Ints, Floats, Floats, Floats, Floats, Floats, Ints, Floats],
    start: Ints,
    stock: Ints,
    first: int,
) -> tuple[int, int, int]:
    """Run the block from its period `first`, changing `stock` and the ledger.

    Returns why it stopped, in which period, and for an unknown state its free line in the memo.
    The tuples are a SimulatedChain, Rule, LaneTable, Block and Ledger.
    """
    on_hand, capacities, holding, backorder = chain
    levels, effective_capacities, stock_caps, band, most_backlog, memo = rule
    ages, rows, states, demands, counted_before = block
    edges, worth, costs, totals, held, service, path, path_costs = ledger
    stages, slots = len(capacities), len(stock)
    orders = np.empty(stages, dtype=np.int64)
    batch = 0

    for now in range(first, len(demands)):
        age, row, demand = ages[now], rows[now], demands[now]
        if age == 0:
            for slot in range(slots):
                stock[slot] = start[slot]

        by_levels = -stock[0] <= most_backlog
        for slot in range(len(band)):
            by_levels &= stock[slot] <= band[slot]
        if by_levels:
            position = shipped = 0
            for stage in range(stages):
                own = 0
                for slot in range(on_hand[stage], on_hand[stage + 1]):
                    own += stock[slot]
                position += own
                order = min(levels[row, stage] - position, effective_capacities[stage])
                order = min(order, stock_caps[stage] - own + shipped)
                if stage + 1 < stages:
                    order = min(order, stock[on_hand[stage + 1]])
                orders[stage] = shipped = max(order, 0)
        elif not (lanes[0] and read_orders(lanes, row, stock, on_hand, orders)):
            line = row
            for slot in range(slots):
                line = (line + stock[slot]) * 0x2545F4914F6CDD1D
                line ^= line >> 29
            while True:
                line &= len(memo) - 1
                if memo[line, 0] == 0:
                    return UNKNOWN_STATE, now, line
                same = memo[line, 0] == row + 1
                for slot in range(slots):
                    same &= memo[line, 1 + slot] == stock[slot]
                if same:
                    break
                line += 1
            for stage in range(stages):
                orders[stage] = memo[line, 1 + slots + stage]

        # From the customer's end up, so that nothing is shipped on in the period that it arrives.
        for stage in range(stages):
            order, here, upstream = orders[stage], on_hand[stage], on_hand[stage + 1]
            if order < 0 or order > capacities[stage]:
                return INFEASIBLE, now, 0
            if upstream < slots:
                if order > stock[upstream]:
                    return INFEASIBLE, now, 0
                stock[upstream] -= order
            for slot in range(upstream - 1, here, -1):
                stock[slot], order = order, stock[slot]
            stock[here] += order

        met = min(demand, max(stock[0], 0))
        stock[0] -= demand
        left, backlog = max(stock[0], 0), max(-stock[0], 0)
        if backlog > _DEEPEST_BACKLOG:
            return OVERFLOW, now, 0
        cost = holding[0] * left + backorder * backlog
        for slot in range(1, slots):
            cost += holding[slot] * stock[slot]

        counted = counted_before + now
        while counted >= edges[batch + 1]:
            batch += 1
        if age < len(worth):
            totals[batch] += worth[age] * cost
        if counted < 0:
            continue
        costs[batch] += cost
        held[0] += left
        for slot in range(1, slots):
            held[slot] += stock[slot]
        service[0] += demand
        service[1] += met
        service[2] += backlog
        if counted < len(path):
            path_costs[counted] = cost
            path[counted, 0], path[counted, 1] = states[now], demand
            for stage in range(stages):
                path[counted, 2 + stage] = orders[stage]
            for slot in range(slots):
                path[counted, 2 + stages + slot] = stock[slot]
    return DONE, len(demands), 0
