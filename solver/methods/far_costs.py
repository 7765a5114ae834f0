"""The cost from a state too far out for any table, by following the policy on mean demand.

If the stock at stage 1 keeps its sign for as long as costs count, neither the orders nor the cost
rate depend on chance, and the result is exact. Otherwise it is a rule of thumb, whose error is
small beside the cost of so much stock or backlog.
"""

import math
from itertools import accumulate

import numpy as np

from solver.chain.chain import Chain, Stock, positions
from solver.chain.process import When
from solver.methods.budget import Work, spend
from solver.methods.solution import Estimate, Solution

_MOST_PERIODS = 25_000
_SECONDS_PER_PERIOD = 5e-5


def is_beyond_chance(chain: Chain, stock: Stock, when: When) -> bool:
    """Whether the stock cannot run out, or the backlog be cleared, while costs count."""
    periods = int(chain.periods_that_count(when.phase)) + chain.slots
    if periods > _MOST_PERIODS:
        return False
    if stock[0][0] >= 0:
        return stock[0][0] > chain.tails.total(periods)
    return any(
        capacity is not None and position + periods * capacity < 0
        for position, capacity in zip(positions(stock), chain.capacities, strict=True)
    )


def cost_on_mean_demand(solution: Solution, stock: Stock, when: When) -> Estimate:
    chain, demand = solution.chain, solution.chain.demand
    exact, expectation = is_beyond_chance(chain, stock, when), demand.expectations()
    exact = exact and not (chain.has_rules and stock[0][0] < 0)  # Batches follow chance.
    holding = [*reversed(list(accumulate(reversed(chain.echelon_holding)))), 0.0]
    slots = [list(stage) for stage in stock]
    shares, unsold = np.eye(demand.states)[when.state], float(stock[0][0])
    total, weight, cost = 0.0, 1.0, 0.0
    periods = int(min(chain.periods_that_count(when.phase), _MOST_PERIODS))
    spend(Work(periods * _SECONDS_PER_PERIOD, 0))
    for phase in range(when.phase, when.phase + periods):
        now = When(phase % demand.phases, int(shares.argmax()))
        slots[0][0] = math.floor(unsold)
        decision = solution.orders(tuple(map(tuple, slots)), now, build=True)
        exact = exact and decision.exact
        unsold += _move(slots, decision.orders) - shares @ expectation(now.phase).means
        cost = holding[0] * unsold + chain.shortage * max(-unsold, 0)
        for stage, (on_hand, *in_transit) in enumerate(slots):
            cost += holding[stage] * on_hand * (stage > 0) + holding[stage + 1] * sum(in_transit)
        cost += sum(r.fixed_cost for r, q in zip(chain.rules, decision.orders, strict=True) if q)
        total, weight, shares = (
            total + weight * cost,
            weight * chain.discount,
            shares @ demand.moves,
        )
    rest = weight * cost * chain.annuity() if chain.periods is None else 0
    return Estimate(float(total + rest), exact=exact)


def _move(slots: list[list[int]], orders: list[int]) -> int:
    """Ship and receive; returns what reaches stage 1."""
    before = slots[0][0]
    for stage, order in enumerate(orders):
        slots[stage].append(order)
        slots[stage][0] += slots[stage].pop(1)
        if stage + 1 < len(slots):
            slots[stage + 1][0] -= order
    return slots[0][0] - before


def cost_without_demand(chain: Chain, stock: Stock) -> float:
    """Per period in the long run: the backlog is filled, and the rest lies where it lands."""
    backlog, cost = max(-sum(stock[0]), 0), 0.0
    for stage, slots in enumerate(stock):
        left = max(sum(slots) - backlog, 0)
        backlog -= max(sum(slots), 0) - left
        cost += left * sum(chain.echelon_holding[stage:])
    return cost
