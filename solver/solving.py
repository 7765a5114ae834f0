"""The one entry point."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial

from solver.methods.ample import with_capacities
from solver.methods.exact import solve_exactly
from solver.methods.selection import plan
from solver.methods.solution import OutOfReachError, unwatched
from solver.methods.tuned.solution import TunedSolution
from solver.model.model import Model
from solver.policy.policy import Policy

_NEARLY = 1e-3  # an iteration that stops this close to its bound still beats a tuned policy


def solve(
    model: Model | Mapping[str, object], *, progress: Callable[[float], None] | None = None
) -> Policy:
    """Find the best policy for a model, given as a Model or as plain data.

    `progress` is called with the fraction done, and may raise to stop the solve.
    Raises InputError for an invalid model, and its subclass TooLargeError for one too large.
    """
    model = model if isinstance(model, Model) else Model.parse(model)
    chosen, report = plan(model), _rising(progress)
    if chosen.relaxing is None:
        with suppress(OutOfReachError):  # The grid had to grow past its estimate.
            build = partial(solve_exactly, method=chosen.method, progress=report)
            solution = with_capacities(chosen.chain, chosen.choice.reach, build)
            cost, error_bound, _, exact = solution.summary
            if exact or (model.method == "auto" and error_bound < _NEARLY * cost):
                return Policy(model, chosen.choice, solution)
        chosen = plan(model, exact_failed=True)
    assert chosen.relaxing is not None
    solution = TunedSolution.solve(model, chosen.chain, chosen.relaxing, report)
    return Policy(model, chosen.choice, solution)


def _rising(progress: Callable[[float], None] | None) -> Callable[[float], None]:
    """A method that widens its grid starts again, but progress should never go back."""
    if progress is None:
        return unwatched
    done = 0.0

    def report(fraction: float) -> None:
        nonlocal done
        done = min(max(done, fraction), 1.0)
        progress(done)

    return report
