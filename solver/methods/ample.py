"""Capacities so large that they matter only after an enormous backlog.

The lanes and the grid grow with a capacity, so one such as 999,999 for "no limit" would defeat
them. An order is at most the ceiling less the position, and the position falls at most the depth
below where it starts. So while the backlog is under the capacity less those two, the optimum
without that capacity never meets it, and is the optimum with it.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from solver.arrays import Arrays, nested, nested_under
from solver.chain.chain import Chain, Stock
from solver.chain.process import When
from solver.methods import budget
from solver.methods.far_costs import cost_on_mean_demand
from solver.methods.registry import restore_exactly, solve_exactly
from solver.methods.solution import (
    Decision,
    Estimate,
    NotBuiltError,
    OutOfReachError,
    Scope,
    Solution,
)


def reach_of(chain: Chain) -> int:
    """The largest order from a state with no backlog."""
    return chain.ceiling() + chain.depth()


def without_ample(chain: Chain, reach: int) -> Chain:
    capacities = tuple(each if each and each < 2 * reach else None for each in chain.capacities)
    return replace(chain, capacities=capacities)


def with_capacities(chain: Chain, reach: int, build: Callable[[Chain], Solution]) -> Solution:
    """The solution of `chain`, built without its ample capacities if `reach` is set."""
    return _Ample(chain, reach, build(without_ample(chain, reach))) if reach else build(chain)


class _Ample(Solution):
    """Answers from the chain without those capacities, and from the real one on need."""

    def __init__(self, chain: Chain, reach: int, relaxed: Solution) -> None:
        self.chain, self._relaxed = chain, relaxed
        self.summary, self.method, self.kind = relaxed.summary, relaxed.method, relaxed.kind
        self.levels, self.stock_caps = relaxed.levels, relaxed.stock_caps
        self._safe_backlog = min(each for each in chain.capacities if each and each >= 2 * reach)
        self._safe_backlog -= reach
        self._real: Solution | None = None

    def tables(self) -> Arrays:
        return self._relaxed.tables()

    def built(self) -> Arrays:
        real = nested("real", self._real.stored()) if self._real else {}
        return nested("built", self._relaxed.built()) | real

    def take_over(self, built: Arrays) -> None:
        self._relaxed.as_stored(built)
        if real := nested_under("real", built):
            self._real = restore_exactly(self.chain, real)

    def size(self) -> int:
        return self._relaxed.size() + (self._real.size() if self._real else 0)

    def orders(self, stock: Stock, when: When, build: bool) -> Decision:
        if -stock[0][0] <= self._safe_backlog:
            return self._relaxed.orders(stock, when, build)
        with suppress(OutOfReachError):
            return self._with_capacities(build).orders(stock, when, build)
        orders, _, targets = self._relaxed.orders(stock, when, build)
        limits = self.chain.effective_capacities
        return Decision(
            [min(a, b or a) for a, b in zip(orders, limits, strict=True)], False, targets
        )

    def cost(self, stock: Stock, when: When) -> Estimate:
        if -stock[0][0] <= self._safe_backlog:
            return self._relaxed.cost(stock, when)
        with suppress(OutOfReachError):
            return self._with_capacities(build=True).cost(stock, when)
        return cost_on_mean_demand(self, stock, when)

    def scope(self) -> Scope | None:
        scope = self._relaxed.scope()
        return scope and scope._replace(backlog=self._safe_backlog)

    def _with_capacities(self, build: bool) -> Solution:
        if self._real is None:
            if not build:
                raise NotBuiltError
            self._real = solve_exactly(self.chain, budget.LOOK_UP).proven()
        return self._real
