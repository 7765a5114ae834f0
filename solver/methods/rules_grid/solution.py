"""Orders and costs read from the grid, which grows on need."""

import math
from contextlib import suppress
from itertools import chain as flattened
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Arrays, Floats
from solver.chain.chain import Chain, Stock, Window, positions
from solver.chain.process import When
from solver.methods import budget
from solver.methods.echelon.curves import rise_over_slots
from solver.methods.far_costs import cost_on_mean_demand
from solver.methods.grid.turns import Orders, play_turns
from solver.methods.rules.periodic import periodic_totals
from solver.methods.rules.remainders import start_notes
from solver.methods.rules.sizing import stretching
from solver.methods.rules_grid.box import Box, Room, box_for, estimate, work_on
from solver.methods.rules_grid.values import RulesGridValues, orbit_of
from solver.methods.solution import (
    Decision,
    Estimate,
    NotBuiltError,
    OutOfReachError,
    Progress,
    Solution,
    Summary,
    orders_by_levels,
    unwatched,
)
from solver.simulation.ordering import UNLIMITED


class _Table(NamedTuple):
    box: Box
    orders: dict[int, Orders]

    @classmethod
    def of(cls, arrays: Arrays) -> "_Table":
        low, high, floor, top, gate_order = arrays["box"].tolist()
        room = tuple(Room(*each) for each in arrays["room"].tolist())
        orders = {turn: arrays[f"orders{turn}"] for turn in range(len(room) + 1)}
        return cls(Box(Window(low, high), floor, top, gate_order, room), orders)

    def arrays(self) -> Arrays:
        box = self.box
        return {
            "box": np.array([*box.window, box.floor, box.top, box.gate_order]),
            "room": np.array(box.room),
            **{f"orders{turn}": table for turn, table in self.orders.items()},
        }


class RulesGridSolution(Solution):
    """Holds the table as first solved, and the last larger one that a look-up needed."""

    method = "rules_grid"

    def __init__(self, chain: Chain, tables: Arrays) -> None:
        self.chain, self._arrays = chain, tables
        self.summary = Summary.from_table(tables["summary"])
        self._tables = [_Table.of(tables)]
        self._values: RulesGridValues | None = None
        self._asked: list[Stock] = []  # the states that the larger table was made for

    @classmethod
    def solve(cls, chain: Chain, progress: Progress = unwatched) -> "RulesGridSolution":
        def attempt(box: Box) -> "RulesGridSolution":
            run = RulesGridValues(chain, box, () if chain.is_average else (0,), progress)
            empty = [0] * (len(box.room) + 1)
            is_average = chain.is_average
            cost = (
                _periodic(chain, run.taken_out, empty)[0, 0, 0] if is_average else run.best_start()
            )
            tables = {
                "summary": Summary.computed(chain, float(cost), run.error_bound).as_table(),
                "levels": run.levels,
                "taken_out": run.taken_out,
                **_Table(box, run.orders).arrays(),
            }
            return cls(chain, tables)

        return stretching(
            lambda stretch: box_for(chain, stretch),
            attempt,
            lambda box: work_on(chain, box),
            budget.SOLVE,
        )

    def tables(self) -> Arrays:
        return self._arrays

    def built(self) -> Arrays:
        if not self._asked:
            return {}
        asked = np.array([list(flattened(*stock)) for stock in self._asked])
        return {"asked": asked, **self._tables[1].arrays()}

    def take_over(self, built: Arrays) -> None:
        self._tables, stages = [self._tables[0], _Table.of(built)], self.chain.first_slots
        self._asked = [
            tuple(tuple(slots[first:end]) for first, end in pairwise(stages))
            for slots in built["asked"].tolist()
        ]

    def size(self) -> int:
        tables = sum(each.nbytes for table in self._tables for each in table.orders.values())
        return tables + (self._values.size() if self._values else 0)

    def notes(self) -> list[str]:
        chain, empty = self.chain, [0] * (self.chain.stages - self.chain.gate)
        long_run = [_periodic(chain, self._arrays["taken_out"], empty)] if chain.is_average else []
        return super().notes() + start_notes(chain, long_run)

    def orders(self, stock: Stock, when: When, build: bool) -> Decision:
        chain, nothing = self.chain, [None] * self.chain.gate
        below = orders_by_levels(self._arrays["levels"][when].tolist(), stock, nothing, nothing)
        if positions(stock)[chain.gate] > self._tables[0].box.top:
            return Decision(below + [0] * (chain.stages - chain.gate), True, positions(stock))
        if not any(table.box.holds(chain, stock) for table in self._tables):
            if not build:
                raise NotBuiltError
            try:
                self._grow(stock, 0)
            except OutOfReachError:
                return Decision(below + self._rule_of_thumb(stock, when), exact=False)
        table = next(table for table in self._tables if table.box.holds(chain, stock))
        return Decision(below + self._read(table, stock, when))

    def long_run_cost(self, stock: Stock, when: When) -> Estimate:
        totals = positions(stock)[self.chain.gate :]
        cost = _periodic(self.chain, self._arrays["taken_out"], totals)[when][0]
        return Estimate(float(cost) if cost > self.chain.noise else 0.0, self.summary.error)

    def cost(self, stock: Stock, when: When) -> Estimate:
        chain, run = self.chain, self._values
        if not (run and when.phase in run.values and run.box.holds(chain, stock)):
            try:
                run = self._grow(stock, when.phase)
            except OutOfReachError:
                return cost_on_mean_demand(self, stock, when)
        totals, window = positions(stock)[chain.gate :], run.box.window
        upstream = zip(flattened(*stock[chain.gate + 1 :]), run.box.steps(chain), strict=True)
        cell = (*(units // step for units, step in upstream), when.state, totals[0] - window.low)
        cost = _periodic(chain, run.taken_out, totals)[when][0] + run.values[when.phase][cell]
        cost += rise_over_slots(run.slopes[when.phase][:, when.state], window, stock)
        return Estimate(float(cost) if cost > chain.noise else 0.0)

    def _read(self, table: _Table, stock: Stock, when: When) -> list[int]:
        gate, box = self.chain.gate, table.box
        place, steps = positions(stock)[gate] - box.floor, [room.step for room in box.room]
        return play_turns(table.orders, place, stock[gate + 1 :], when, steps)

    def _rule_of_thumb(self, stock: Stock, when: When) -> list[int]:
        """The orders of a near state in the first table, less the stock that it leaves out."""
        chain, table, gate = self.chain, self._tables[0], self.chain.gate
        near = [list(slots) for slots in stock]
        near[0][0] += max(table.box.floor - positions(stock)[gate], 0)
        left = table.box.top - sum(map(sum, near[: gate + 1]))
        for slots, (room, most, step, _) in zip(near[gate + 1 :], table.box.room, strict=True):
            for wait, quantity in enumerate(slots):
                slots[wait] = min(quantity, room, left)
                if wait:
                    slots[wait] = min(slots[wait], most) // step * step
                room, left = room - slots[wait], left - slots[wait]
        seen = tuple(map(tuple, near))
        orders = self._read(table, seen, when)
        pairs = zip(positions(stock)[gate:], positions(seen)[gate:], strict=True)
        for turn, (real, assumed) in enumerate(pairs):
            stage, rules = gate + turn, chain.rules[gate + turn]
            supply = stock[stage + 1][0] if stage + 1 < chain.stages else UNLIMITED
            wanted = orders[turn] + assumed - real if orders[turn] else 0
            # A backlog adds to an order only as far as the stages below could pass it on.
            useful = max(orders[turn], chain.effective_capacities[stage] or UNLIMITED)
            wanted = max(min(wanted, useful), rules.least) if wanted > orders[turn] / 2 else 0
            orders[turn] = rules.largest_within(min(wanted, supply))
        return orders

    def _grow(self, stock: Stock, phase: int) -> RulesGridValues:
        """Solve a box that holds this state: and the earlier ones too, if that is cheap."""
        chain, states = self.chain, [*self._asked[-30:], stock]
        alone, together = (work_on(chain, box_for(chain, 1, each)) for each in ([stock], states))
        # Else a table whose rows go from backlog to overstock would solve two boxes by turns.
        is_little_more = together.fits(budget.Work(2 * alone.seconds, 2 * alone.memory))
        if self._asked and (together.fits(budget.ROOMY) or is_little_more):
            with suppress(OutOfReachError):
                return self._grow_for(states, phase)
        return self._grow_for([stock], phase)

    def _grow_for(self, states: list[Stock], phase: int) -> RulesGridValues:
        chain = self.chain

        def attempt(box: Box) -> RulesGridValues:
            cells = math.prod(box.upstream_shape(chain)) * chain.demand.states * box.window.size
            return RulesGridValues(chain, box, budget.phases_to_keep(chain, phase, 8 * cells))

        run = stretching(
            lambda stretch: box_for(chain, stretch, states),
            attempt,
            lambda box: work_on(chain, box),
            budget.allowed_after(estimate(chain)),
        )
        if not Summary.computed(chain, self.summary.cost, run.error_bound).exact:
            raise OutOfReachError
        self._tables, self._asked = [self._tables[0], _Table(run.box, run.orders)], states
        self._values = run if run.size() <= 2 * budget.KEPT_BYTES else None
        return run


def _periodic(chain: Chain, taken_out: Floats, totals: list[int]) -> Floats:
    """By phase, state and further units at stage 1, from these echelon positions."""
    return periodic_totals(chain, taken_out[..., orbit_of(chain.strides[chain.gate :], totals)])
