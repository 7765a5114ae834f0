"""The one entry point."""

from collections.abc import Callable, Mapping

from solver.methods.exact import solve_exactly
from solver.methods.solution import OutOfReachError, unwatched
from solver.model import Model
from solver.planning import plan, too_large
from solver.policy import Policy


def solve(
    model: Model | Mapping[str, object], *, progress: Callable[[float], None] | None = None
) -> Policy:
    """Find the best policy for a model, given as a Model or as plain data.

    `progress` is called with the fraction done, and may raise to stop the solve.
    Raises InputError for an invalid model, and its subclass TooLargeError for one too large.
    """
    model = model if isinstance(model, Model) else Model.parse(model)
    chosen = plan(model)
    try:
        solution = solve_exactly(chosen.chain, chosen.method, _rising(progress))
    except OutOfReachError:
        raise too_large(model, 2) from None
    return Policy(model, chosen.route, solution)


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
