"""The positions that order rules need, and the work on them."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from solver.chain.chain import Chain, Window
from solver.methods.budget import WindowTooLowError, Work, periods_to_settle, recursion_work, spend
from solver.methods.echelon.sweep import is_direct
from solver.methods.solution import OutOfReachError

_NEWTON_STEPS = 40


class Range(NamedTuple):
    """Results hold from `floor` to `top`. The rest of the window is margin."""

    window: Window
    floor: int
    top: int


def applies(chain: Chain) -> bool:
    lower = zip(chain.rules, chain.capacities, chain.strides[1:], strict=False)
    return all(
        rules.is_multiple_only and capacity is None and above % rules.multiple == 0
        for rules, capacity, above in lower
    )


def common_stride(chain: Chain) -> int:
    return math.lcm(*chain.strides)


def batch_of(chain: Chain, stage: int) -> int:
    """Somewhat more than an order adds because of the rules: the least, or the economic one."""
    rules = chain.rules[stage]
    holding = sum(chain.echelon_holding[stage:])
    economic = math.sqrt(2 * rules.fixed_cost * max(chain.demand.means) / holding)
    if chain.periods is not None:
        economic = min(economic, chain.tails.total(chain.periods))
    return rules.least + int(1.5 * economic)


def headroom(chain: Chain) -> int:
    """Rules give the cost a dip for every period's demand, so the next one up must be in view."""
    return int(max(chain.demand.means)) + max(chain.strides) + 1


def backlog_allowed(chain: Chain) -> int:
    """How far the position may fall before an order repays its rules."""
    worth = chain.backorder * max(chain.discount**chain.slots, 1e-3)
    return int(sum(rules.least + rules.fixed_cost / worth for rules in chain.rules))


def range_for(chain: Chain, low: int = 0, high: int = 0, stretch: float = 1) -> Range:
    stride, capacity = common_stride(chain), chain.capacities[-1]
    batches = sum(batch_of(chain, stage) for stage in range(chain.stages))
    top = max(int(stretch * (chain.likely_ceiling + batches)), high)
    floor, depth = -int(stretch * backlog_allowed(chain)) - stride, 0
    if capacity is not None and capacity < 2 * (top - min(floor, low)) + chain.depth():
        # From a floor this low every order is a full one, and so is every order below it.
        floor, depth = min(floor - capacity, low), chain.depth()
    floor = min(floor, low) // stride * stride
    window = Window((floor - depth) // stride * stride - stride, top + headroom(chain))
    return Range(Window(window.low, -(-window.high // stride) * stride), floor, top)


def cycle_periods(chain: Chain) -> float:
    """The periods that an iteration takes to even out the rhythm of its batches."""
    batches = [
        batch_of(chain, j) for j, each in enumerate(chain.rules) if not each.is_multiple_only
    ]
    length = max(batches, default=0) / max(chain.mean_demand, 1e-9)
    return 0 if chain.periods else min(20 * length + length**2, 1.5 * chain.periods_that_count())


def work_on(chain: Chain, covered: Range) -> Work:
    window, phases = covered.window, chain.demand.phases
    periods = periods_to_settle(chain, window, chain.least_capacity) + cycle_periods(chain)
    periods = _NEWTON_STEPS if is_direct(chain) else periods
    iterating = recursion_work(chain, window, 3, periods * chain.stages, 2 * phases + 6)
    passing = recursion_work(chain, window, 1, phases * chain.slots, chain.slots)
    return Work(iterating.seconds + passing.seconds, iterating.memory + passing.memory)


def estimate(chain: Chain) -> Work:
    return work_on(chain, range_for(chain))


_Area = TypeVar("_Area")
_Result = TypeVar("_Result")


def stretching(
    area: Callable[[float], _Area],
    attempt: Callable[[_Area], _Result],
    work: Callable[[_Area], Work],
    allowed: Work,
) -> _Result:
    """Run `attempt` on ever larger areas, until one proves large enough."""
    stretch = 1.0
    while (needed := work(tried := area(stretch))).fits(allowed):
        spend(needed)
        try:
            return attempt(tried)
        except WindowTooLowError:
            stretch *= 1.6
    raise OutOfReachError
