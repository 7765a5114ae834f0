"""A policy of echelon levels, exact within the band."""

from functools import cached_property, partial
from typing import Self

import numpy as np

from solver.arrays import Arrays, Ints
from solver.chain.chain import Chain, Stock, Window, positions
from solver.chain.process import When
from solver.methods import budget
from solver.methods.echelon.costs import Decomposed, window_for, work_on
from solver.methods.echelon.curves import (
    best_cost,
    least_by_total,
    rise_over_slots,
    starting_limits,
)
from solver.methods.solution import (
    Decision,
    Estimate,
    Progress,
    Solution,
    Summary,
    orders_by_levels,
    unwatched,
)


def is_paired(chain: Chain) -> bool:
    """Theorems 2 and 6(a): the bottleneck is next to last, and the supplier has no lead time."""
    return (
        chain.gate == chain.stages - 2
        and not chain.narrows_above_gate
        and chain.lead_times[-1] == 0
    )


def is_flat(chain: Chain) -> bool:
    """Corollary 2: stock costs the same at the bottleneck and at every stage above it."""
    above = chain.echelon_holding[chain.gate : -1]
    return not chain.narrows_above_gate and not any(above)


def applies(chain: Chain) -> bool:
    """Theorem 6(b) and a chain with no capacity are flat too: nothing lies above the gate."""
    return is_paired(chain) or is_flat(chain)


def separable(chain: Chain) -> Chain:
    """The chain that the recursion solves. A flat one has the same costs within the band."""
    if is_paired(chain) or chain.gate == chain.stages - 1:
        return chain
    return chain.limited_at(chain.stages - 1)


def estimate(chain: Chain) -> budget.Work:
    solved = separable(chain)
    work = work_on(solved, window_for(solved))
    runs = 1 if solved is chain else chain.stages - chain.gate
    return budget.Work(work.seconds * runs, work.memory)


class EchelonSolution(Solution):
    """In the band no slot above the bottleneck holds more than its capacity."""

    method = "echelon"
    levels: Ints
    stock_caps: list[int | None]

    def __init__(self, chain: Chain, levels: Ints, summary: Summary) -> None:
        self.chain, self.levels, self.summary = chain, levels, summary
        self.stock_caps = [None] * chain.stages
        self.kind = "mebs" if is_paired(chain) else "base_stock"
        if self.kind == "mebs":
            self.stock_caps[-1] = chain.least_capacity
        self._curves: Decomposed | None = None
        self._right_from = 0

    @classmethod
    def solve(cls, chain: Chain, progress: Progress = unwatched) -> "EchelonSolution":
        solved = separable(chain)
        limits = starting_limits(chain)
        band = chain.first_slots[chain.gate + 1]
        limits[band:] = [chain.least_capacity] * (chain.slots - band)

        def attempt(window: Window) -> EchelonSolution:
            run = Decomposed.run(solved, window, (0,), progress)
            cost = float(run.from_empty[0, 0])
            if not chain.is_average:
                cost += best_cost(
                    least_by_total(run.kept[0].slopes[:, 0], window, limits), chain.tie
                )
            return cls(chain, run.levels, Summary.computed(chain, cost, run.error_bound))

        solution = budget.widening(
            window_for(solved), attempt, partial(work_on, solved), budget.SOLVE
        )
        if solved is not chain:
            # These stages pass everything on, up to where a unit could not be needed in time.
            for stage in range(chain.gate, chain.stages - 1):
                alone = cls.solve(chain.below(stage + 1).limited_at(stage))
                solution.levels[..., stage] = alone.levels[..., stage]
        return solution

    @classmethod
    def restore(cls, chain: Chain, tables: Arrays) -> Self:
        return cls(chain, tables["levels"].astype(np.int64), Summary.from_table(tables["summary"]))

    def tables(self) -> Arrays:
        return {"levels": self.levels, "summary": self.summary.as_table()}

    def size(self) -> int:
        return self.levels.nbytes + (self._curves.size() if self._curves else 0)

    def in_band(self, stock: Stock) -> bool:
        capacity = self.chain.least_capacity
        if capacity is not None:
            for slots in stock[self.chain.gate + 1 :]:
                if max(slots) > capacity:
                    return False
        return True

    def orders(self, stock: Stock, when: When, build: bool) -> Decision:
        levels = self.levels[when].tolist()
        orders = orders_by_levels(levels, stock, self.chain.effective_capacities, self.stock_caps)
        return Decision(orders, self.in_band(stock), levels)

    def cost(self, stock: Stock, when: When) -> Estimate:
        run = self.curves(stock[0][0], positions(stock)[-1], when.phase)
        slopes = run.kept[when.phase].slopes[:, when.state]
        return Estimate(run.from_empty[when] + rise_over_slots(slopes, run.window, stock))

    def curves(self, low: int, high: int, phase: int) -> Decomposed:
        """The curves of `phase`, right from `low` to `high` if continued straight at the top."""
        chain, run = self._solved, self._curves
        if not chain.is_average:
            # No demand that counts reaches further up than this, so the curves are straight there.
            high = min(high, chain.tails.total(int(chain.periods_that_count()) + chain.slots) + 1)
        if run and phase in run.kept and self._right_from <= low and high <= run.window.high:
            return run
        low = min(2 * low, 0)
        window = window_for(chain, low, high + high // 4)
        keep = budget.phases_to_keep(
            chain, phase, 16 * chain.slots * chain.demand.states * window.size
        )
        run = budget.widening(
            window,
            lambda window: Decomposed.run(chain, window, keep),
            partial(work_on, chain),
            budget.allowed_after(estimate(self.chain)),
        )
        if run.size() <= budget.KEPT_BYTES:
            self._curves, self._right_from = run, low
        return run

    @cached_property
    def _solved(self) -> Chain:
        return separable(self.chain)
