"""Orders from a table of the last stage's position, and from levels at the stages below."""

import numpy as np

from solver.arrays import Arrays
from solver.chain.chain import Chain, Stock, positions
from solver.chain.process import When
from solver.methods import budget
from solver.methods.far_costs import cost_on_mean_demand
from solver.methods.rules.levels import describes, levels_of
from solver.methods.rules.program import ChainProgram
from solver.methods.rules.remainders import (
    cost_of_remainders,
    packs_of,
    start_notes,
    without_remainders,
)
from solver.methods.rules.sizing import Range, estimate, range_for, stretching, work_on
from solver.methods.solution import (
    Decision,
    Estimate,
    NotBuiltError,
    OutOfReachError,
    PositionTable,
    Progress,
    Scope,
    Solution,
    Summary,
    orders_by_levels,
    unwatched,
)
from solver.simulation.ordering import UNLIMITED, order_from_table
from solver.simulation.simulated_chain import sizes_of


class RulesSolution(Solution):
    method = "rules"

    def __init__(self, chain: Chain, tables: Arrays) -> None:
        self.chain, self._tables = chain, tables
        self.summary = Summary.from_table(tables["summary"])
        self._levels, self._gaps = tables["levels"], tables["gaps"]
        self._table = PositionTable(tables["orders"], int(tables["floor"][0]), chain.strides[-1])
        self._sizes = sizes_of(chain.rules).tolist()
        self._packs = packs_of(chain.strides)
        self._program: ChainProgram | None = None
        self._deeper: PositionTable | None = None
        if tables["described"][0]:
            self.kind, self.levels, self.gaps = "base_stock", self._levels, self._gaps
            self.stock_caps = [None] * chain.stages
        # Orders grow with the backlog until they meet the capacity. What they do there is known
        # only if the table reaches so far.
        capacity, lowest = chain.capacities[-1], self._table.orders[..., : self._table.stride]
        self._deepest = -UNLIMITED
        if capacity is not None and ((lowest > 0) & (lowest < capacity)).any():
            self._deepest = self._table.floor - capacity + int(lowest.max())

    @classmethod
    def solve(cls, chain: Chain, progress: Progress = unwatched) -> "RulesSolution":
        def attempt(covered: Range) -> "RulesSolution":
            run = ChainProgram(chain, covered, () if chain.is_average else (0,), progress)
            pairs = [
                levels_of(*each, covered.floor)
                for each in zip(run.orders, chain.rules, strict=True)
            ]
            levels, gaps = (np.stack(each, axis=-1) for each in zip(*pairs, strict=True))
            last = run.orders[-1]
            ordering = np.flatnonzero(last.any(axis=(0, 1)))
            tables = {
                "summary": Summary.computed(chain, run.cost(), run.error_bound).as_table(),
                "levels": levels,
                "gaps": gaps,
                "described": np.array(
                    [
                        describes(
                            chain.rules[-1], chain.capacities[-1], *pairs[-1], last, covered.floor
                        )
                    ]
                ),
                "orders": last[..., : max(ordering.max(initial=0) + 1, chain.strides[-1])].copy(),
                "floor": np.array([covered.floor]),
            }
            if chain.is_average:
                tables |= {f"long_run{stage}": each for stage, each in enumerate(run.periodic)}
            return cls(chain, tables)

        return stretching(
            lambda stretch: range_for(chain, stretch=stretch),
            attempt,
            lambda covered: work_on(chain, covered),
            budget.SOLVE,
        )

    def tables(self) -> Arrays:
        return self._tables

    def built(self) -> Arrays:
        deeper = self._deeper
        return {"orders": deeper.orders, "floor": np.array(deeper.floor)} if deeper else {}

    def take_over(self, built: Arrays) -> None:
        self._deeper = PositionTable(built["orders"], int(built["floor"]), self._table.stride)

    def size(self) -> int:
        held = sum(each.nbytes for each in (*self._tables.values(), *self.built().values()))
        return held + (self._program.size() if self._program else 0)

    def goes_by_position(self, stage: int) -> bool:
        return True

    def notes(self) -> list[str]:
        long_run = [each for name, each in self._tables.items() if name.startswith("long_run")]
        return super().notes() + start_notes(self.chain, long_run)

    def scope(self) -> Scope:
        nothing = [None] * self.chain.stages
        backlog = None if self._deepest == -UNLIMITED else -self._deepest
        return Scope(
            self._levels,
            self._gaps,
            self.chain.capacities,
            nothing,
            nothing,
            backlog,
            self._table,
            None,
            self._packs,
        )

    def orders(self, stock: Stock, when: When, build: bool) -> Decision:
        chain, stock = self.chain, without_remainders(stock, self._packs)
        levels, gaps = self._levels[when].tolist(), self._gaps[when].tolist()
        nothing = [None] * chain.stages
        orders = orders_by_levels(levels[:-1], stock, nothing, nothing, gaps, self._sizes)
        position, (table, floor, stride), exact = positions(stock)[-1], self._table, True
        if position < self._deepest:
            try:
                table, floor, _ = self._down_to(position, when, build)
            except OutOfReachError:
                exact = False
        capacity = chain.capacities[-1] or UNLIMITED
        last = order_from_table(table[when], floor, stride, position, capacity)
        return Decision([*orders, last], exact, levels)

    def long_run_cost(self, stock: Stock, when: When) -> Estimate:
        moving = positions(without_remainders(stock, self._packs))
        cost = cost_of_remainders(self.chain, stock, when, self._packs)
        for stage, (position, stride) in enumerate(zip(moving, self.chain.strides, strict=True)):
            cost += self._tables[f"long_run{stage}"][when][position % stride]
        return Estimate(float(cost) if cost > self.chain.noise else 0.0, self.summary.error)

    def cost(self, stock: Stock, when: When) -> Estimate:
        moving = without_remainders(stock, self._packs)
        try:
            run = self._covering(moving[0][0], positions(moving)[-1], when.phase)
        except OutOfReachError:
            return cost_on_mean_demand(self, stock, when)
        cost = run.cost_from(moving, when) + cost_of_remainders(
            self.chain, stock, when, self._packs
        )
        return Estimate(cost if cost > self.chain.noise else 0.0)

    def _down_to(self, position: int, when: When, build: bool) -> PositionTable:
        if (deeper := self._deeper) is None or position < deeper.floor:
            if not build:
                raise NotBuiltError
            run = self._covering(position, 0, when.phase)
            deeper = self._deeper = self._table._replace(
                orders=run.orders[-1], floor=run.covered.floor
            )
        return deeper

    def _covering(self, low: int, high: int, phase: int) -> ChainProgram:
        chain, run = self.chain, self._program
        if run and phase in run.curves and run.covered.floor <= low and high <= run.covered.top:
            return run

        def attempt(covered: Range) -> ChainProgram:
            size = 8 * chain.slots * chain.demand.states * covered.window.size
            return ChainProgram(chain, covered, budget.phases_to_keep(chain, phase, size))

        run = stretching(
            lambda stretch: range_for(chain, low + low // 4, high + high // 4, stretch),
            attempt,
            lambda covered: work_on(chain, covered),
            budget.allowed_after(estimate(chain)),
        )
        if not Summary.computed(chain, self.summary.cost, run.error_bound).exact:
            raise OutOfReachError
        self._program = run if run.size() <= budget.KEPT_BYTES else None
        return run
