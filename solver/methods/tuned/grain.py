"""A coarser unit for the relaxed chains, where volumes are too large for the model's own.

The coarse chain has demand rounded up to a grain and one grain more capacity. It can copy any
policy of the real chain, and serve the rounding from a buffer of one grain per slot. So its
optimum, less the cost of holding that buffer, is still a lower bound.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from solver.chain import Chain
from solver.demand import parts_of
from solver.distributions import stated_mean
from solver.methods import budget
from solver.methods.tuned.guess import guess_work
from solver.model import Model
from solver.pmf import extent, pmf_of
from solver.process import DemandProcess

_QUICK = budget.Work(3, 2**29)
_MOST_POINTS = 200_000
_FEWEST_GRAINS = 16  # in a period's demand; with fewer, the coarse chain says little


class Coarse(NamedTuple):
    """`grain` is in units. With no `chain`, no relaxation is affordable at any grain."""

    grain: int
    chain: Chain | None
    work: budget.Work


def coarse_for(model: Model, chain: Chain, points: float) -> Coarse:
    """The finest grain that is quick; `points` counts those of all the distributions."""
    parts = parts_of(model.demand).values()
    coarsest = sum(map(stated_mean, parts)) / len(parts) / model.unit / _FEWEST_GRAINS
    grain = math.ceil(points / _MOST_POINTS) or 1
    while True:
        coarse = _coarsened(model, chain, grain) if grain > 1 else chain
        work = guess_work(coarse)
        if work.fits(_QUICK) or 2 * grain > coarsest:
            fits = work.fits(budget.Work(budget.SOLVE.seconds / 2, budget.SOLVE.memory))
            return Coarse(grain, coarse, work) if fits else Coarse(1, None, budget.Work(0, 0))
        excess = max(work.seconds / _QUICK.seconds, work.memory / _QUICK.memory)
        grain = min(math.ceil(grain * min(max(excess, 1.5), 100)), int(coarsest))


def buffer_cost(chain: Chain, grain: int) -> float:
    """What a bound from the coarse chain must give up."""
    return sum(chain.echelon_holding) * chain.slots * (grain - 1) * chain.annuity()


def _coarsened(model: Model, chain: Chain, grain: int) -> Chain:
    parts = parts_of(model.demand).values()
    return replace(
        chain,
        echelon_holding=tuple(grain * holding for holding in chain.echelon_holding),
        shortage=grain * chain.shortage,
        capacities=tuple(each and -(-each // grain) + 1 for each in chain.capacities),
        demand=DemandProcess(
            model.demand,
            chain.periods,
            lambda: [pmf_of(part, model.unit, extent(part), grain) for part in parts],
        ),
    )
