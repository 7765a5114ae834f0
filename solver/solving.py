"""The one entry point."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from solver.chain.chain import Chain
from solver.methods.ample import with_capacities
from solver.methods.registry import METHODS
from solver.methods.selection import MethodChoice, chain_for, select_method
from solver.methods.solution import OutOfReachError, Progress, unwatched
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
    selection = select_method(model)
    return _solve(model, selection.choice, selection.chain, rising(progress))


def solve_chosen(model: Model, choice: MethodChoice, progress: Progress | None = None) -> Policy:
    """`solve` for a model whose method was selected earlier, perhaps in another process."""
    return _solve(model, choice, chain_for(model, choice), rising(progress))


def _solve(model: Model, choice: MethodChoice, chain: Chain, progress: Progress) -> Policy:
    method = METHODS[choice.method]
    if not method.is_exact:
        return Policy(model, choice, method.solve(chain, progress))
    with suppress(OutOfReachError):  # The grid had to grow past its estimate.
        solution = with_capacities(chain, choice.reach, lambda each: method.solve(each, progress))
        cost, error_bound, _, exact = solution.summary
        if exact or (model.method == "auto" and error_bound < _NEARLY * cost):
            return Policy(model, choice, solution)
    fallback = select_method(model, exact_failed=True)
    return _solve(model, fallback.choice, fallback.chain, progress)


def rising(progress: Callable[[float], None] | None) -> Callable[[float], None]:
    """A method that widens its grid starts again, but progress should never go back."""
    if progress is None:
        return unwatched
    done = 0.0

    def report(fraction: float) -> None:
        nonlocal done
        done = min(max(done, fraction), 1.0)
        progress(done)

    return report
