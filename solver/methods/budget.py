"""Estimates of work, made before any memory is taken, and how much of it is allowed.

The rates are constants and never measured at run time, so that a model gets the same method,
and an id the same orders, on every machine.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from solver.chain.chain import Chain, Window
from solver.methods.solution import NotBuiltError, OutOfReachError, Solution

SECONDS_PER_CELL = 2.5e-8  # one position of one curve, through one period
SECONDS_PER_STEP = 1e-4
KEPT_BYTES = 32 * 2**20  # of values that a policy holds on to between look-ups


class Work(NamedTuple):
    """Seconds on one core, and bytes."""

    seconds: float
    memory: float

    def fits(self, budget: "Work") -> bool:
        return self.seconds <= budget.seconds and self.memory <= budget.memory


# Solves a chain by its cheapest exact method, or raises OutOfReachError past this much work.
SolveExactly = Callable[[Chain, Work], Solution]

SOLVE = Work(60, 1.5 * 2**30)
LOOK_UP = Work(15, 0.75 * 2**30)
ROOMY = Work(LOOK_UP.seconds / 2, LOOK_UP.memory / 2)  # for a table with room for neighbours


_allowance: ContextVar[Work | None] = ContextVar("allowance", default=None)


@contextmanager
def within(allowance: Work | None) -> Iterator[None]:
    """Look-ups raise NotBuiltError before they take more than this in all. No answer changes."""
    token = _allowance.set(allowance)
    try:
        yield
    finally:
        _allowance.reset(token)


def spend(work: Work) -> None:
    if left := _allowance.get():
        if not work.fits(left):
            raise NotBuiltError
        _allowance.set(Work(left.seconds - work.seconds, left.memory))


class WindowTooLowError(Exception):
    """A level, or the best stock, lies at the top of the window."""


_Result = TypeVar("_Result")


def widening(
    window: Window,
    attempt: Callable[[Window], _Result],
    work: Callable[[Window], Work],
    budget: Work,
    stride: int = 1,
) -> _Result:
    """Run `attempt`, raising the top of the window until it proves high enough."""
    while (needed := work(window)).fits(budget):
        spend(needed)
        try:
            return attempt(window)
        except WindowTooLowError:
            window = Window(window.low, window.high + (window.high // (2 * stride) + 1) * stride)
    raise OutOfReachError


def periods_to_settle(chain: Chain, window: Window, capacity: int | None) -> float:
    """How many periods a recursion runs: the horizon, or until its start is forgotten."""
    demand = chain.demand
    if chain.periods is not None:
        return chain.periods
    mean = max(chain.mean_demand, 1e-9)
    periods = chain.slots + 3 * window.high / mean + 20 * demand.std / mean + 5
    # A cheap backlog has to last this long before filling it repays the holding cost on the way.
    periods += 2 * chain.slots * sum(chain.echelon_holding) / chain.backorder
    if capacity is not None:
        climb = window.size / max(capacity - mean, 1e-9)
        periods += climb + 15 * chain.tails.memory(capacity, chain.discount)
    periods = min(periods, 1.5 * chain.periods_that_count() + chain.slots)
    return (math.ceil(periods / demand.phases) + 2) * demand.phases


def recursion_work(
    chain: Chain, window: Window, curves: float, periods: float, held: float
) -> Work:
    """The work of stepping `curves` through `periods`, with `held` copies of them in memory."""
    demand = chain.demand
    spread = demand.most - min(pmf.least for pmf in demand.pmfs)
    cells = curves * demand.states
    padded = cells * (window.size + spread)
    per_cell = SECONDS_PER_CELL * (1 + demand.states / 200)
    seconds = periods * (SECONDS_PER_STEP + padded * per_cell)
    return Work(seconds, 8 * (5 * padded + held * cells * window.size + 2 * demand.most))


def phases_to_keep(chain: Chain, phase: int, size: int) -> range:
    """The phase asked for and as many later ones as may be kept at `size` bytes each."""
    count = max(KEPT_BYTES // size, 1)
    return (
        range(chain.demand.phases) if count >= chain.demand.phases else range(phase, phase + count)
    )


def allowed_after(solve: Work) -> Work:
    """What a look-up may take. Rebuilding the values of the solve itself is always allowed."""
    return Work(max(LOOK_UP.seconds, 2 * solve.seconds), max(LOOK_UP.memory, 1.25 * solve.memory))
