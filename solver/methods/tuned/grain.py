"""A coarser unit for the relaxed chains, where volumes are too large for the model's own.

A coarse chain has its demand rounded up to a grain. Given one grain more capacity, it can copy
any policy of the real chain, and serve the rounding from a buffer of one grain per slot. So its
optimum, less the cost of holding that buffer, is still a lower bound.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from solver.chain.chain import Chain
from solver.chain.pmf import extent, pmf_of
from solver.chain.process import DemandProcess
from solver.methods import budget
from solver.model.demand import parts_of
from solver.model.distributions import stated_mean

_QUICK = budget.Work(2.5, 2**29)
_SLOW = budget.Work(budget.SOLVE.seconds / 3, budget.SOLVE.memory)
_MOST_POINTS = 200_000
_FEWEST_GRAINS = 16  # in a period's demand; with fewer, the coarse chain says little


class Coarse(NamedTuple):
    """A chain in grains of so many units, and the work that it was chosen for."""

    grain: int
    chain: Chain
    work: budget.Work


def coarse_for(
    chain: Chain, work_on: Callable[[Chain], budget.Work], for_bound: bool
) -> Coarse | None:
    """The finest grain at which the work is quick; None if it is affordable at none."""
    parts = parts_of(chain.demand.described).values()
    coarsest = sum(map(stated_mean, parts)) / len(parts) / chain.unit / _FEWEST_GRAINS
    points = sum(high - low for low, high in map(extent, parts)) / chain.unit
    grain = math.ceil(points / _MOST_POINTS) or 1
    while True:
        coarse = _coarsened(chain, grain, for_bound) if grain > 1 else chain
        work = work_on(coarse)
        if work.fits(_QUICK) or 2 * grain > coarsest:
            return Coarse(grain, coarse, work) if work.fits(_SLOW) else None
        excess = max(work.seconds / _QUICK.seconds, work.memory / _QUICK.memory)
        grain = min(math.ceil(grain * min(max(excess, 1.25), 100)), int(coarsest))


def buffer_cost(chain: Chain, grain: int) -> float:
    """What a bound from the coarse chain must give up."""
    return sum(chain.echelon_holding) * chain.slots * (grain - 1) * chain.annuity()


def _coarsened(chain: Chain, grain: int, for_bound: bool) -> Chain:
    parts = parts_of(chain.demand.described).values()
    coarse = replace(
        chain,
        echelon_holding=tuple(grain * holding for holding in chain.echelon_holding),
        shortage=grain * chain.shortage,
        demand=DemandProcess(
            chain.demand.described,
            chain.periods,
            lambda: [pmf_of(part, chain.unit, extent(part), grain) for part in parts],
        ),
    )
    # Demand rose by half a grain on average. For a guess, capacity rises alike to keep its slack.
    least = 1 if chain.periods else int(coarse.mean_demand + 0.05) + 1
    capacities = tuple(
        each and max(-(-each // grain) + for_bound, least) for each in chain.capacities
    )
    return replace(coarse, capacities=capacities)
