"""How long a horizon has to be before it acts like an endless one (the paper's Table 3).

The finite-horizon recursion is run from no terminal value, one more period at a time. A match of
the levels may be passing, so it runs on until the marginal costs have stopped moving.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.analysis.decomposition import echelon_solution
from solver.arrays import Ints
from solver.chain.chain import Chain, Window
from solver.chain.process import DemandProcess
from solver.errors import InputError, TooLargeError
from solver.messages import analysis as messages
from solver.methods import budget
from solver.methods.echelon.recursion import Recursion
from solver.methods.echelon.solution import separable
from solver.model.model import Model
from solver.policy.policy import Policy

ALREADY_FINITE = messages.HORIZON_ALREADY_FINITE()
_STILL = 1e-9  # of the largest marginal cost
_PATIENCE = 4  # times the periods estimated


def periods_to_settle(policy: Policy) -> int:
    """The least horizon from which on period 1's levels are this policy's, in every demand state.

    The finite horizons have the policy's discount, which is 1 for the average cost.
    Raises InputError unless the policy has an infinite horizon and decomposes by echelon.
    """
    if policy._solution.chain.periods is not None:
        raise InputError.at("horizon.type", ALREADY_FINITE)
    solution = echelon_solution(policy)
    if not settling_work(policy.model, solution.chain).fits(budget.SOLVE):
        raise TooLargeError.at("unit", messages.SETTLING_TOO_LONG())
    levels = solution.levels.reshape(-1, solution.chain.stages)
    return max(
        _first_lasting_match(policy.model, chain, stages, levels[:, stages])
        for chain, stages in _recursions(solution.chain)
    )


def settling_work(model: Model, chain: Chain) -> budget.Work:
    """The estimate for a chain that decomposes."""
    works = []
    for each, _ in _recursions(chain):
        window = _window(each)
        periods = budget.periods_to_settle(each, window, each.least_capacity)
        works.append(budget.recursion_work(_finite(model, each), window, each.slots, periods, 4))
    return budget.Work(sum(work.seconds for work in works), max(work.memory for work in works))


def _recursions(chain: Chain) -> Iterator[tuple[Chain, list[int]]]:
    """The chains whose recursions give the levels, each with the stages that it gives them for."""
    solved = separable(chain)
    alone = range(0) if solved is chain else range(chain.gate, chain.stages - 1)
    yield solved, [stage for stage in range(chain.stages) if stage not in alone]
    for stage in alone:
        yield chain.below(stage + 1).limited_at(stage), [stage]


def _window(chain: Chain, level: int = 0) -> Window:
    low = -1 if chain.least_capacity is None else -chain.depth()
    return Window(low, max(chain.likely_ceiling, level + 2))


def _finite(model: Model, chain: Chain) -> Chain:
    """The chain as a finite horizon sees it: every season is a state of each period."""
    return replace(chain, demand=DemandProcess(model.demand, 1, lambda: chain.demand.pmfs))


def _first_lasting_match(model: Model, chain: Chain, stages: list[int], levels: Ints) -> int:
    window = _window(chain, int(levels.max()))
    recursion = Recursion(_finite(model, chain), window, chain.stages)
    most = _PATIENCE * int(budget.periods_to_settle(chain, window, chain.least_capacity)) + 100
    slopes, last_miss = np.zeros(recursion.shape), 0
    for periods in range(1, most + 1):
        phase, matches = recursion.step(0, slopes), False
        with suppress(budget.WindowTooLowError):  # Such a level is above the one looked for.
            matches = np.array_equal(recursion.levels(phase)[:, stages], levels)
        if not matches:
            last_miss = periods
        elif np.abs(phase.slopes - slopes).max() <= _STILL * np.abs(slopes).max():
            return last_miss + 1
        slopes = phase.slopes
    raise InputError.at(
        "horizon",
        messages.LEVELS_NOT_SETTLED(periods=most),
    )
