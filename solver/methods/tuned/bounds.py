"""Lower bounds on the optimal cost: optima of chains with fewer constraints or lower costs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from solver.chain.chain import Chain
from solver.methods import budget
from solver.methods.echelon import solution as echelon
from solver.methods.solution import OutOfReachError

_FOR_A_BOUND = budget.Work(2, 2**29)


def bound_work(chain: Chain) -> budget.Work:
    """The work of the bound that is always found: the capacity moved to the top."""
    return echelon.estimate(chain.limited_at(chain.stages - 1))


def lower_bounds(chain: Chain, solve: budget.SolveExactly) -> Iterator[float]:
    """That one, and those that can be had quickly."""

    def optimum(relaxed: Chain, allowed: budget.Work = _FOR_A_BOUND) -> float | None:
        with suppress(OutOfReachError):
            return solve(relaxed, allowed).summary.lower_bound
        return None

    yield optimum(chain.limited_at(chain.stages - 1), budget.SOLVE) or 0.0
    if chain.least_capacity is None:
        return
    bottleneck = chain.capacities.index(chain.least_capacity)
    # The lanes double with each slot above the gate, so move it up only as far as they need.
    for gate in range(bottleneck, chain.stages - 1):
        if (cost := optimum(chain.limited_at(gate))) is not None:
            yield cost
            break
    # Or leave the bottleneck where it is, and let the stages above deliver at once.
    if chain.is_average:
        for stages in range(chain.stages - 1, bottleneck, -1):
            if (cost := optimum(_cut(chain.limited_at(bottleneck), stages))) is not None:
                yield cost + _passage_cost(chain, stages)
                break


def _cut(chain: Chain, stages: int) -> Chain:
    """The first stages at their own holding costs, fed straight from the supplier."""
    holding = (*chain.echelon_holding[: stages - 1], sum(chain.echelon_holding[stages - 1 :]))
    return replace(chain.below(stages), echelon_holding=holding)


def _passage_cost(chain: Chain, stages: int) -> float:
    """Per period, for the least time that every unit spends in and on the way from the rest."""
    return chain.mean_demand * sum(
        sum(chain.echelon_holding[stage:]) * (1 + chain.lead_times[stage - 1])
        for stage in range(stages, chain.stages)
    )
