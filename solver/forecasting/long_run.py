"""Where the position stands in the long run, for steady demand."""

import math
from functools import cache

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.pmf import Pmf
from solver.chain.transform import convolve
from solver.forecasting.buying import Buying
from solver.methods.echelon.walk import shortfall_weights

_PERIODS = 12_000


def positions_of(buying: Buying) -> Floats:
    """The chance of each position after ordering, from 0, counting only what can be passed on.
    The rest of the chance is below 0."""
    rules, demand, size = buying.buyer.rules, buying.demands[0], buying.window.high
    pmf, flow = Pmf(0, demand), buying.flow
    if buying.buyer.is_batched or (flow and rules.least > 1):
        return _simulated(buying)
    # A level, less the shortfall under the capacity and spread over a pack.
    below = np.full(rules.least, 1 / rules.least)
    if flow and flow < pmf.most:
        depth = math.ceil(12 * pmf.std**2 / (flow - pmf.mean)) + pmf.most
        shortfall = shortfall_weights(pmf, flow, 1.0, depth)
        below = shortfall / shortfall.sum()
    top = buying.floor + int(np.flatnonzero(buying.orders).max(initial=-1)) + rules.least
    chances, below = np.zeros(size), below[: max(top + 1, 0)]
    chances[top + 1 - len(below) : top + 1] = below[::-1]
    return chances


def less_demand(chances: Floats, demand: Floats) -> Floats:
    return convolve(chances[::-1], demand[: len(chances)])[: len(chances)][::-1].copy()


def _simulated(buying: Buying) -> Floats:
    # Evenly spaced quantiles have the right mean and tail.
    counts = np.rint(buying.demands[0].cumsum() * _PERIODS).astype(np.int64)
    demands = np.searchsorted(counts, np.arange(_PERIODS), "right")[_shuffled()]
    raised = (np.arange(len(buying.orders)) + buying.orders.astype(np.int64)).tolist()
    floor, place, places = buying.floor, int(np.flatnonzero(buying.orders).max(initial=0)), []
    for demand in demands.tolist():
        place = raised[place] if place >= 0 else place + buying.order_at(floor + place)
        places.append(place)
        place -= demand
    positions = floor + np.array(places)
    if onward := buying.buyer.onward:  # It rises by at most that, less the demand.
        climb = np.append(0, (onward - demands[:-1]).cumsum())
        positions = np.minimum.accumulate(positions - climb) + climb
    return np.bincount(positions[positions >= 0], minlength=buying.window.high) / _PERIODS


@cache
def _shuffled() -> Ints:
    return np.random.default_rng(0).permutation(_PERIODS)
