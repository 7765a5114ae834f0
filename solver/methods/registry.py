"""Every method, with what it supports. docs/extending.md says how to add one."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from solver.arrays import Arrays
from solver.chain.chain import Chain
from solver.methods.budget import Work
from solver.methods.echelon import solution as echelon
from solver.methods.grid import box as grid
from solver.methods.grid.solution import GridSolution
from solver.methods.lanes import sizing as lanes
from solver.methods.lanes.solution import LaneSolution
from solver.methods.out_of_band import OutOfBandSolution
from solver.methods.rules import sizing as rules
from solver.methods.rules.solution import RulesSolution
from solver.methods.rules_grid import box as rules_grid
from solver.methods.rules_grid.solution import RulesGridSolution
from solver.methods.solution import MethodName, OutOfReachError, Progress, Solution, unwatched
from solver.methods.tuned import solution as tuned

# Listed by hand, so that a new field rules out every method until it is added to one.
_PAPER_FIELDS = frozenset(
    {"stages", "holding_cost", "capacity", "lead_time", "backorder_cost", "demand", "horizon"}
    | {"purchase_cost", "price", "unit", "method"}
)
_WITH_RULES = _PAPER_FIELDS | {"order_multiple", "min_order", "fixed_cost"}


class Method(NamedTuple):
    fields: frozenset[str]  # of a model and its stages, that it takes into account
    applies: Callable[[Chain], bool]  # to a chain of this shape
    estimate: Callable[[Chain], Work]
    solve: Callable[[Chain, Progress], Solution]
    restore: Callable[[Chain, Arrays], Solution]
    is_exact: bool = True


def solve_exactly(chain: Chain, allowed: Work) -> Solution:
    """For a part or a relaxation of a chain. Raises OutOfReachError past the work allowed."""
    name, work = cheapest_exact(chain)
    if name is None or not work.fits(allowed):
        raise OutOfReachError
    return METHODS[name].solve(chain, unwatched)


def restore_exactly(chain: Chain, arrays: Arrays) -> Solution:
    """From what a solution of `solve_exactly` has stored."""
    return METHODS[next(supporting(chain, exact=True))].restore(chain, arrays).as_stored(arrays)


def _of_the_paper(
    applies: Callable[[Chain], bool],
    estimate: Callable[[Chain], Work],
    kind: type[echelon.EchelonSolution | LaneSolution | GridSolution],
) -> Method:
    of_parts = solve_exactly, restore_exactly
    return Method(
        _PAPER_FIELDS,
        applies,
        estimate,
        lambda chain, progress: OutOfBandSolution(kind.solve(chain, progress), *of_parts),
        lambda chain, arrays: OutOfBandSolution(kind.restore(chain, arrays), *of_parts),
    )


# In order of preference: an exact one is never dearer than a later one that also applies.
METHODS: dict[MethodName, Method] = {
    "echelon": _of_the_paper(echelon.applies, echelon.estimate, echelon.EchelonSolution),
    "lanes": _of_the_paper(lanes.applies, lanes.estimate, LaneSolution),
    "grid": _of_the_paper(grid.applies, grid.estimate, GridSolution),
    "rules": Method(_WITH_RULES, rules.applies, rules.estimate, RulesSolution.solve, RulesSolution),
    "rules_grid": Method(
        _WITH_RULES,
        rules_grid.applies,
        rules_grid.estimate,
        RulesGridSolution.solve,
        RulesGridSolution,
    ),
    "tuned": Method(
        _WITH_RULES,
        lambda chain: True,
        tuned.estimate,
        lambda chain, progress: tuned.TunedSolution.solve(chain, solve_exactly, progress),
        tuned.TunedSolution.restore,
        is_exact=False,
    ),
}


def supporting(chain: Chain, *, exact: bool) -> Iterator[MethodName]:
    """The methods that know every field in use, and apply."""
    for name, method in METHODS.items():
        if method.is_exact == exact and chain.fields <= method.fields and method.applies(chain):
            yield name


def cheapest_exact(chain: Chain) -> tuple[MethodName | None, Work]:
    """The exact method for this chain, and its work, which may be past any budget."""
    name = next(supporting(chain, exact=True), None)
    return name, METHODS[name].estimate(chain) if name else Work(float("inf"), float("inf"))
