"""An exact method's answer for any stock at all."""

from collections.abc import Callable
from contextlib import suppress

from solver.arrays import Arrays, nested, nested_under
from solver.chain.chain import Chain, Stock, positions
from solver.chain.process import When
from solver.messages import methods as messages
from solver.methods import budget, far_costs
from solver.methods.budget import SolveExactly
from solver.methods.echelon.solution import EchelonSolution
from solver.methods.lanes import sizing as lanes
from solver.methods.lanes.solution import LaneSolution
from solver.methods.solution import (
    Decision,
    Estimate,
    NotBuiltError,
    OutOfReachError,
    Scope,
    Solution,
)
from solver.methods.table import TableSolution, cut_upstream

_FOR_TIES = budget.Work(1, 2**27)  # spent on a table whose only gain is to break ties downwards


class OutOfBandSolution(Solution):
    """Carries a solution beyond the band: by lanes, then by bounds, and last by rule of thumb."""

    def __init__(
        self,
        solved: EchelonSolution | TableSolution,
        solve_part: SolveExactly,
        restore_part: Callable[[Chain, Arrays], Solution],
    ) -> None:
        self._solve_part, self._restore_part = solve_part, restore_part
        self.chain, self.summary, self.method = solved.chain, solved.summary, solved.method
        self.kind, self.levels, self.stock_caps = solved.kind, solved.levels, solved.stock_caps
        self.solved = solved
        self._table = solved if isinstance(solved, TableSolution) else None
        self._endless: dict[int, Solution] = {}
        chain = self.chain
        self._levels_are_least = self.kind == "mebs" or chain.gate == chain.stages - 1
        self._table_is_dear: bool | None = None

    def tables(self) -> Arrays:
        return self.solved.tables()

    def built(self) -> Arrays:
        built = nested("table", self._table.built()) if self._table else {}
        for stage, endless in self._endless.items():
            built |= nested(f"endless{stage}", endless.stored())
        return built

    def take_over(self, built: Arrays) -> None:
        if table := nested_under("table", built):
            self._tabulated().take_over(table)
        for stage in range(self.chain.stages):
            if endless := nested_under(f"endless{stage}", built):
                self._endless[stage] = self._restore_part(self.chain.below(stage), endless)

    def size(self) -> int:
        parts = {self.solved, self._table, *self._endless.values()}
        return sum(part.size() for part in parts if part)

    def notes(self) -> list[str]:
        if self.levels is None or self._levels_are_least:
            return super().notes()
        return [
            *super().notes(),
            messages.EQUALLY_GOOD_ORDERS(),
        ]

    def orders(self, stock: Stock, when: When, build: bool) -> Decision:
        solved = self.solved
        if isinstance(solved, EchelonSolution):
            by_levels = solved.orders(stock, when, build)
            if by_levels.exact and self._goes_by_levels(build):
                return by_levels
        with suppress(OutOfReachError):
            return self._by_table(stock, when, build)
        if isinstance(solved, EchelonSolution):
            return by_levels
        return Decision(solved.rule_of_thumb(stock, when), exact=False)

    def cost(self, stock: Stock, when: When) -> Estimate:
        solved = self.solved
        if not far_costs.is_beyond_chance(self.chain, stock, when):
            in_band = isinstance(solved, EchelonSolution) and solved.in_band(stock)
            with suppress(OutOfReachError):
                cost = (solved if in_band else self._tabulated()).cost(stock, when).cost
                return Estimate(cost if cost > self.chain.noise else 0.0)
        return far_costs.cost_on_mean_demand(self, stock, when)

    def scope(self) -> Scope | None:
        if not isinstance(self.solved, EchelonSolution) or not self._goes_by_levels(build=True):
            return None
        chain = self.chain
        band = [chain.least_capacity if each > chain.gate else None for each in range(chain.stages)]
        levels, caps = self.solved.levels, self.solved.stock_caps
        return Scope(levels, None, chain.effective_capacities, caps, band)

    def _goes_by_levels(self, build: bool) -> bool:
        """A flat chain's levels are optimal, but only its table finds the smallest such order."""
        if self._levels_are_least:
            return True
        if self._table_is_dear is None:
            if not build:
                raise NotBuiltError
            self._table_is_dear = not lanes.estimate(self.chain).fits(_FOR_TIES)
        return self._table_is_dear

    def _tabulated(self) -> TableSolution:
        if self._table is None:
            self._table = LaneSolution(self.chain)
        return self._table

    def _by_table(self, stock: Stock, when: When, build: bool) -> Decision:
        """A stage orders more, never less, when there is more above it. So if the orders with a
        vast stock cut short are those with no end to it, they are the orders for all between."""
        chain, table, periods = self.chain, self._tabulated(), 2 * self.chain.slots + 4
        endless = None
        try:
            while (cut := cut_upstream(chain, stock, periods)) != stock:
                stage = next(each for each, slots in enumerate(cut) if slots != stock[each])
                if not self._idle_from(stage, stock, when):
                    break
                *most, last = (found := self._endless_at(stage, stock, when, build)).orders
                endless = [*most, min(last, stock[stage][0]), *[0] * (chain.stages - stage)]
                if found.exact and (
                    _outlasts_any_backlog(chain, stage, stock)
                    or table.orders(cut, when, build).orders[:stage] == endless[:stage]
                ):
                    return Decision(endless)
                periods *= 3
            return table.orders(stock, when, build)
        except OutOfReachError:
            if endless is None:
                raise
            return Decision(endless, exact=False)

    def _idle_from(self, stage: int, stock: Stock, when: When) -> bool:
        """Whether `stage`, which has more than it can soon ship, and all above it order nothing."""
        chain = self.chain
        if not chain.narrows_above_gate:
            return True  # They can refill as fast as the gate can draw.
        lasting = cut_upstream(chain, stock, self._tabulated().periods_to_move(when))
        return lasting[stage] != stock[stage] or positions(stock)[stage] >= chain.ceiling()

    def _endless_at(self, stage: int, stock: Stock, when: When, build: bool) -> Decision:
        if stage not in self._endless:
            if not build:
                raise NotBuiltError
            self._endless[stage] = self._solve_part(
                self.chain.below(stage), budget.LOOK_UP
            ).proven()
        return self._endless[stage].orders(stock[:stage], when, build)


def _outlasts_any_backlog(chain: Chain, stage: int, stock: Stock) -> bool:
    """Whether the stages below catch up with demand long before this one's stock can run out.

    Once they have, today's orders leave no trace, so the stock might as well be endless.
    """
    fastest, slowest = chain.capacities[chain.gate] or 1, chain.effective_capacities[stage - 1] or 0
    periods = stock[stage][0] // (2 * fastest) - chain.slots
    behind = chain.ceiling() - min(stock[0][0], 0)
    return periods > 0 and chain.tails.total(periods) + behind <= periods * slowest
