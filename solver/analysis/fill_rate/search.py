"""The least backorder cost whose optimal policy meets a fill-rate target.

The fill rate rises with the cost in steps, since levels are whole units. So the search brackets
the target and then bisects, among costs of a few significant digits.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from solver.analysis.capacity import MAX_SECONDS, within_model
from solver.analysis.fill_rate.computed import ComputedRate
from solver.analysis.fill_rate.goal import Goal, UnpricedModel
from solver.chain.pmf import extent
from solver.errors import InputError, TooLargeError
from solver.messages import analysis as messages
from solver.messages.model import OVERLOAD
from solver.methods.selection import select_method
from solver.model.demand import parts_of
from solver.model.horizon import Finite
from solver.model.model import Model
from solver.policy.policy import Policy
from solver.solving import solve
from solver.validation import parse

_SOLVES = 10  # in a usual search
_ROUNDING = 1e-9


class FillRate(NamedTuple):
    """The cost that a target implies, and the optimal policy at that cost."""

    backorder_cost: float
    fill_rate: float
    policy: Policy
    fill_rate_error: float  # the 95% half-width of a simulated rate, else 0
    fill_rate_below: float | None  # with the next lower cost; None if there is none to try
    warnings: tuple[str, ...]  # of the search; the policy has its own


def meet_fill_rate(model: Model | Mapping[str, object], target: float) -> FillRate:
    """Find the least backorder cost at which `target` of demand is met in its own period.

    Any backorder cost in the model is replaced. Raises InputError, also for a target out of reach.
    """
    data = dict(model) if isinstance(model, Model) else model
    goal = parse(Goal, {"model": data, "target": target})
    return search_goal(goal, check_goal(goal))


def check_goal(goal: Goal) -> UnpricedModel:
    """The model to search on. Raises InputError if it is invalid, overloaded or too large."""
    model = goal.model
    with within_model(), _blaming_capacity():
        seconds = _SOLVES * select_method(model.priced(_first_guess(goal))).seconds
        if seconds > MAX_SECONDS and model.method == "auto":
            model = model.model_copy(update={"method": "approximate"})
            seconds = _SOLVES * select_method(model.priced(_first_guess(goal))).seconds
        if seconds > MAX_SECONDS:
            raise TooLargeError.at(
                "unit",
                messages.SEARCH_TOO_LONG(factor=seconds / MAX_SECONDS),
            )
    return model


def search_goal(
    goal: Goal, model: UnpricedModel, progress: Callable[[float], None] | None = None
) -> FillRate:
    """Search on the `model` that `check_goal` gave for this goal."""
    target = goal.target
    with within_model():
        measure, digits = _measure_for(solve(model.priced(_first_guess(goal))))
    costs = _Costs(digits)
    least, most = model.cost_range()
    floor = costs.number(least) + (costs.at(costs.number(least)) < least)
    ceiling = max(costs.number(most), floor)

    meets: FillRate | None = None
    misses: FillRate | None = None
    low, high = floor - 1, ceiling + 1  # the dearest known to miss, and the cheapest to meet
    index, factor = min(max(costs.number(_first_guess(goal)), floor), ceiling), 2.0
    solves = 0
    while high - low > 1:
        if progress:
            progress((solves := solves + 1) / (solves + _SOLVES / 2))
        with within_model():
            policy = solve(model.priced(cost := costs.at(index)))
            rate, error = measure(policy)
        tried = FillRate(cost, round(rate, 9), policy, round(error, 9), None, ())
        if rate >= target - _ROUNDING:
            meets, high = tried, index
        else:
            misses, low = tried, index
        index = (low + high) // 2
        if not (meets and misses):
            further = costs.number(cost / factor if meets else cost * factor)
            index, factor = min(max(further, low + 1), high - 1), min(factor * factor, 16)
    if meets is None:
        assert misses is not None
        raise InputError.at(
            "target",
            messages.TARGET_OUT_OF_REACH(
                target=target, backorder_cost=misses.backorder_cost, fill_rate=misses.fill_rate
            ),
        )
    meets = meets._replace(fill_rate_below=misses.fill_rate if misses else None)
    return meets._replace(warnings=tuple(_remarks(goal, meets)))


class _Costs(NamedTuple):
    """The numbers of so many significant digits, numbered in order."""

    digits: int

    def at(self, index: int) -> float:
        first = 10 ** (self.digits - 1)
        exponent, step = divmod(index, 9 * first)
        return float(f"{first + step}e{exponent - self.digits + 1}")

    def number(self, cost: float) -> int:
        """That of the largest one up to `cost`."""
        first = int(10 ** (self.digits - 1))
        mantissa, exponent = f"{cost:.14e}".replace(".", "").split("e")
        return int(exponent) * 9 * first + int(mantissa[: self.digits]) - first


def _first_guess(goal: Goal) -> float:
    """The newsvendor's cost, if the target were a chance of no shortage."""
    least, most = goal.model.cost_range()
    odds = goal.target / (1 - goal.target)
    return min(least + goal.model.stages[0].holding_cost * odds, math.sqrt(least * most) * 50, most)


def _measure_for(policy: Policy) -> tuple[Callable[[Policy], tuple[float, float]], int]:
    """How a fill rate and its error are found, and the digits of a cost that this can resolve."""
    model = policy.model
    if all(extent(part)[1] < model.unit / 2 for part in parts_of(model.demand).values()):
        return lambda _: (1.0, 0.0), 3
    if computed := ComputedRate.of(policy._solution):
        return lambda each: (computed.rate(each._solution), 0.0), 3
    from solver.analysis.fill_rate.simulated import SimulatedRate  # Numba takes a second to load.

    return SimulatedRate(policy).rate, 2


def _remarks(goal: Goal, found: FillRate) -> Iterator[str]:
    if found.policy.model.method != goal.model.method:
        yield messages.SEARCH_APPROXIMATE()
    if found.fill_rate_below is None:
        yield messages.LOWEST_COST_MEETS_TARGET()
    elif found.fill_rate - found.fill_rate_below > max(0.02, 4 * found.fill_rate_error):
        yield (messages.FILL_RATE_JUMPS(below=found.fill_rate_below, above=found.fill_rate))
    if found.fill_rate_error > (1 - goal.target) / 10:
        yield (messages.FILL_RATE_SIMULATED(fill_rate=found.fill_rate, error=found.fill_rate_error))
    if isinstance(goal.model.horizon, Finite):
        yield messages.FILL_RATE_OF_HORIZON()


@contextmanager
def _blaming_capacity() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        field, message = fault = error.errors[0]
        if fault.code != OVERLOAD.code:
            raise
        raise InputError.at(field, messages.CAPACITY_PREVENTS_TARGET(cause=message)) from None
