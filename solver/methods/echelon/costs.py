"""Levels and cost curves from one run of the full decomposition."""

from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain, Window
from solver.methods.budget import Work
from solver.methods.echelon.recursion import Phase
from solver.methods.echelon.sweep import Sweep, is_direct, sweep_work
from solver.methods.solution import Progress, unwatched


def window_for(chain: Chain, low: int = 0, high: int = 0) -> Window:
    """A window on which the curves are right from `low` to `high`, and which holds the levels."""
    high = max(high, chain.likely_ceiling)
    if chain.least_capacity is None:
        return Window(-1, high)  # Every curve is straight below 0.
    if is_direct(chain):
        return Window(min(low, -chain.demand.most - 1), high)
    return Window(min(low, 0) - chain.depth(), high)


def work_on(chain: Chain, window: Window) -> Work:
    """The work of `Decomposed.run`."""
    return sweep_work(chain, window, chain.least_capacity)


@dataclass(frozen=True)
class Decomposed:
    """The levels of all phases, and the curves of those that were kept."""

    window: Window
    levels: Ints
    from_empty: Floats  # the cost from an empty chain, by phase and state
    kept: dict[int, Phase]
    error_bound: float

    @classmethod
    def run(
        cls, chain: Chain, window: Window, keep: Container[int], progress: Progress = unwatched
    ) -> "Decomposed":
        demand, sweep = chain.demand, Sweep(chain, window, chain.stages)
        levels = np.empty((demand.phases, demand.states, chain.stages), dtype=np.int64)
        costs = np.empty((demand.phases, demand.states))
        kept = {}
        for phase in sweep.phases(progress):
            levels[phase.index], costs[phase.index] = sweep.levels(phase), phase.cost
            if phase.index in keep:
                kept[phase.index] = phase
        return cls(window, levels, chain.totals(costs), kept, sweep.error_bound)

    def size(self) -> int:
        return sum(phase.slopes.nbytes + phase.ordering.nbytes for phase in self.kept.values())
