"""Lower bounds on the optimal cost: optima of chains with fewer constraints or lower costs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from solver.chain.chain import Chain
from solver.methods import budget, exact
from solver.methods.solution import OutOfReachError

_FOR_A_BOUND = budget.Work(2, 2**29)


def bound_work(chain: Chain) -> budget.Work:
    """The work of the bound that is always found: the capacity moved to the top."""
    return exact.cheapest(chain.limited_at(chain.stages - 1))[1]


def lower_bounds(chain: Chain) -> Iterator[float]:
    """That one, and those that can be had quickly."""
    with suppress(OutOfReachError):
        yield exact.solve_exactly(chain.limited_at(chain.stages - 1), "echelon").summary.lower_bound
    if chain.least_capacity is None:
        return
    bottleneck = chain.capacities.index(chain.least_capacity)
    # The lanes double with each slot above the gate, so move it up only as far as they need.
    for gate in range(bottleneck, chain.stages - 1):
        if (cost := _optimum(chain.limited_at(gate))) is not None:
            yield cost
            break
    # Or leave the bottleneck where it is, and let the stages above deliver at once.
    if chain.is_average:
        for stages in range(chain.stages - 1, bottleneck, -1):
            if (cost := _optimum(_cut(chain.limited_at(bottleneck), stages))) is not None:
                yield cost + _passage_cost(chain, stages)
                break


def _optimum(chain: Chain) -> float | None:
    method, work = exact.cheapest(chain)
    if work.fits(_FOR_A_BOUND):
        with suppress(OutOfReachError):
            return exact.solve_exactly(chain, method).summary.lower_bound
    return None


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
