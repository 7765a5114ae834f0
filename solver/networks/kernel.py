"""A period's orders for the whole network, and its run over many periods, compiled."""

from typing import NamedTuple

import numba
import numpy as np

from solver.arrays import Floats, Ints
from solver.networks.allocation import GAP, LEAST, LIMIT, MULTIPLE, allocate
from solver.simulation.compiling import compiled_with
from solver.simulation.step import IN_TRANSIT, ON_HAND, arriving, empty_stock, move, order_up_to

DEMAND, MET, STOCK, BACKLOG, ORDERED = range(5)  # the rows of a run's totals


class Rule(NamedTuple):
    """A policy as arrays. Its *claims* are the sites, then the own customers of those that also
    supply others. Group 0 orders from outside, and each further group from one site."""

    sources: Ints  # by claim; -1 for outside
    lead_times: Ints  # by site
    members: Ints  # the claims, group after group
    starts: Ints  # of each group in `members`, and their end
    uses: Floats  # by claim
    shared_capacity: float
    terms: Ints  # by claim
    targets: Ints  # by phase and claim
    ladders: Ints  # by phase, rung and claim
    reach: Ints  # by phase, site, and below or above: how far from its target its source counts it


class Rates(NamedTuple):
    """By site. A site's costs count from its `first` period of a run on, for `periods`."""

    holding: Floats  # what it adds to its source's
    shortage: Floats
    fixed: Floats
    first: Ints
    periods: int


@numba.njit(inline="always")
def _decide(
    rule: Rule, phase: int, stock: Ints, now: int, work: Ints, shares: Floats, orders: Ints
) -> None:
    sources, terms, uses, sites = rule.sources, rule.terms, rule.uses, len(rule.lead_times)
    positions, wanted, targets, reach = work[0], work[1], rule.targets[phase], rule.reach[phase]
    for site in range(sites):
        positions[site] = stock[site, ON_HAND] + stock[site, IN_TRANSIT]
    for site in range(sites - 1, -1, -1):
        if sources[site] >= 0:
            # One site's surplus cannot serve the others, nor can it take a backlog all at once.
            low, high = targets[site] - reach[site, 0], targets[site] + reach[site, 1]
            positions[sources[site]] += min(max(positions[site], low), high)
    for group in range(len(rule.starts) - 1):
        start, stop = rule.starts[group], rule.starts[group + 1]
        source, asked = sources[rule.members[start]], 0.0
        for member in range(start, stop):
            claim = rule.members[member]
            if claim >= sites:
                lead_time = rule.lead_times[source]
                coming = arriving(stock, source, now, lead_time) if lead_time else orders[source]
                positions[claim] = coming + min(stock[source, ON_HAND], 0)
            orders[claim] = wanted[claim] = order_up_to(
                targets[claim] - positions[claim],
                terms[claim, LIMIT],
                terms[claim, GAP],
                terms[claim, MULTIPLE],
                terms[claim, LEAST],
            )
            asked += uses[claim] * wanted[claim]
        available = rule.shared_capacity if source < 0 else float(max(stock[source, ON_HAND], 0))
        if asked > available:
            claims, ladders = rule.members[start:stop], rule.ladders[phase]
            allocate(claims, available, ladders, positions, wanted, uses, terms, orders, shares)


@compiled_with(allocate, move, order_up_to)
def decide(rule: Rule, phase: int, stock: Ints) -> Ints:
    """By claim: its position, what it wants, and what it gets."""
    work = np.zeros((3, len(rule.sources)), np.int64)
    _decide(rule, phase, stock, 0, work, np.zeros(len(rule.sources)), work[2])
    return work


@compiled_with(allocate, move, order_up_to)
def run(
    rule: Rule, rates: Rates, start: Ints, phases: Ints, demands: Ints, costs: Floats
) -> Floats:
    """`demands` is by run, period and site, and each run begins with `start` on hand.

    Fills `costs`, by run and period, and gives totals by site over the periods that count.
    """
    sources, lead_times, sites = rule.sources, rule.lead_times, len(rule.lead_times)
    work, shares = np.zeros((3, len(sources)), np.int64), np.zeros(len(sources))
    orders, shipped, below = work[2], np.zeros(sites + 1, np.int64), np.zeros(sites + 1, np.int64)
    totals, stock = np.zeros((5, sites)), empty_stock(sites)
    for each in range(len(demands)):
        stock[:sites] = 0
        stock[:sites, ON_HAND] = start
        for now in range(len(phases)):
            _decide(rule, phases[now], stock, now, work, shares, orders)
            cost = 0.0
            for site in range(sites - 1, -1, -1):
                order, demand = orders[site], demands[each, now, site]
                left = move(stock, site, order, shipped[site] + demand, now, lead_times[site])
                echelon, backlog = left + below[site], max(-left, 0)
                shipped[site] = below[site] = 0
                if sources[site] >= 0:
                    shipped[sources[site]] += order
                    below[sources[site]] += echelon + stock[site, IN_TRANSIT]
                if 0 <= now - rates.first[site] < rates.periods:
                    cost += rates.holding[site] * echelon + rates.shortage[site] * backlog
                    cost += rates.fixed[site] * (order > 0)
                    totals[DEMAND, site] += demand
                    totals[MET, site] += max(demand - backlog, 0)
                    totals[STOCK, site] += left + backlog
                    totals[BACKLOG, site] += backlog
                    totals[ORDERED, site] += order
            costs[each, now] = cost
    return totals


@numba.njit(cache=True, nogil=True)
def pooled_positions(levels: Ints, demands: Ints, capacity: int) -> Ints:
    """After ordering, of one stock that orders up to its levels as far as the capacity allows."""
    positions, position = np.empty_like(levels), levels[0]
    for now, level in enumerate(levels):
        positions[now] = position = max(position, min(level, position + capacity))
        position -= demands[now]
    return positions
