"""Orders and costs read from the grid, which grows on need."""

import math
from itertools import chain as flattened
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Arrays, Ints
from solver.chain.chain import Chain, Stock, Window, positions
from solver.chain.process import When
from solver.methods import budget
from solver.methods.echelon.curves import least_by_total, rise_over_slots, starting_limits
from solver.methods.grid.box import (
    Box,
    Room,
    box_for,
    effective_capacities_of,
    estimate,
    room_of,
    work_on,
)
from solver.methods.grid.turns import Orders, play_turns, total_along
from solver.methods.grid.values import GridValues
from solver.methods.solution import (
    Decision,
    NotBuiltError,
    OutOfReachError,
    Progress,
    Summary,
    unwatched,
)
from solver.methods.table import TableSolution


class _Table(NamedTuple):
    box: Box
    orders: dict[int, Orders]

    @classmethod
    def of(cls, arrays: Arrays) -> "_Table":
        room = tuple(Room(*limits) for limits in arrays["room"].tolist())
        box = Box(Window(*arrays["window"].tolist()), int(arrays.get("floor", 0)), room)
        return cls(box, {turn: arrays[f"orders{turn}"] for turn in range(len(room) + 1)})

    def arrays(self) -> Arrays:
        return {
            "window": np.array(self.box.window),
            "room": np.array(self.box.room),
            **({"floor": np.array(self.box.floor)} if self.box.floor else {}),
            **{f"orders{turn}": table for turn, table in self.orders.items()},
        }


class GridSolution(TableSolution):
    """Holds the table as first solved, and the last larger one that a look-up needed."""

    method = "grid"

    def __init__(self, chain: Chain, table: _Table, lower_levels: Ints, summary: Summary) -> None:
        self.chain, self.summary, self.lower_levels = chain, summary, lower_levels
        self._tables = [table]
        self._values: GridValues | None = None

    @classmethod
    def solve(cls, chain: Chain, progress: Progress = unwatched) -> "GridSolution":
        def attempt(window: Window) -> GridSolution:
            run = GridValues(chain, box_for(chain, window.high), (0,), progress)
            cost = run.from_empty[0, 0] + (0 if chain.is_average else _best_start(run))
            summary = Summary.computed(chain, float(cost), run.error_bound)
            return cls(chain, _Table(run.box, run.orders), run.levels, summary)

        return budget.widening(
            Window(0, chain.likely_ceiling),
            attempt,
            lambda window: work_on(chain, box_for(chain, window.high)),
            budget.SOLVE,
        )

    @classmethod
    def restore(cls, chain: Chain, tables: Arrays) -> Self:
        summary = Summary.from_table(tables["summary"])
        return cls(chain, _Table.of(tables), tables["levels"].astype(np.int64), summary)

    def tables(self) -> Arrays:
        first = self._tables[0].arrays()
        return {"summary": self.summary.as_table(), "levels": self.lower_levels, **first}

    def built(self) -> Arrays:
        return self._tables[1].arrays() if self._tables[1:] else {}

    def take_over(self, built: Arrays) -> None:
        self._tables = [self._tables[0], _Table.of(built)]

    def size(self) -> int:
        tables = sum(each.nbytes for table in self._tables for each in table.orders.values())
        return tables + (self._values.size() if self._values else 0)

    def orders(self, stock: Stock, when: When, build: bool) -> Decision:
        chain, below = self.chain, self.orders_below(stock, when)
        position, upstream = positions(stock)[chain.gate], stock[chain.gate + 1 :]
        if position >= self._tables[0].box.window.high:
            return Decision(below + [0] * (len(upstream) + 1))
        # Further back than the gate can make up while costs count, every state acts alike.
        position = max(position, -effective_capacities_of(chain)[0] * self.periods_to_move(when))
        for table in self._tables:
            if table.box.holds(upstream):
                orders = _read(table, max(position, table.box.floor), upstream, when)
                if position >= table.box.floor or self._is_flat_out(orders, upstream):
                    return Decision(below + orders)
        if not build:
            raise NotBuiltError
        if position < 0 and not any(table.box.holds(upstream) for table in self._tables):
            self._grow(0, 0, upstream, 0)  # a smaller table, which may show full orders
            if self._is_flat_out(orders := _read(self._tables[1], 0, upstream, when), upstream):
                return Decision(below + orders)
        self._grow(position, 0, upstream, 0)
        return Decision(below + _read(self._tables[1], position, upstream, when))

    def nearest(self, stock: Stock) -> Stock:
        box, gate = self._tables[0].box, self.chain.gate
        near = [list(slots) for slots in stock]
        near[0][0] += max(-positions(stock)[gate], 0)
        for slots, (room, most) in zip(near[gate + 1 :], box.room, strict=True):
            for index, quantity in enumerate(slots):
                slots[index] = min(quantity, room, most if index else room)
                room -= slots[index]
        return tuple(map(tuple, near))

    def cost_of_moving(self, stock: Stock, moving: Stock, when: When) -> float:
        position, upstream = positions(moving)[self.chain.gate], moving[self.chain.gate + 1 :]
        run = self._values
        if not (
            run
            and when.phase in run.values
            and run.box.holds(upstream)
            and run.box.floor <= position < run.box.window.high
        ):
            run = self._grow(position, position + 1, upstream, when.phase)
        window = run.box.window
        cell = (*flattened.from_iterable(upstream), when.state, position - window.low)
        slopes = run.slopes[when.phase][:, when.state]
        value = run.from_empty[when] + run.values[when.phase][cell]
        return float(value + rise_over_slots(slopes, window, stock))

    def _is_flat_out(self, orders: list[int], upstream: Stock) -> bool:
        """Whether no order could usefully be larger, so that a deeper backlog changes none."""
        effective_capacities = effective_capacities_of(self.chain)
        for turn, order in enumerate(orders):
            most = (
                min(effective_capacities[turn], upstream[turn][0])
                if turn < len(upstream)
                else effective_capacities[turn]
            )
            if turn and effective_capacities[turn] == effective_capacities[turn - 1]:
                own = upstream[turn - 1]
                most = min(
                    most, len(own) * effective_capacities[turn] - sum(own) + orders[turn - 1]
                )
            if order < most:
                return False
        return True

    def _grow(self, low: int, high: int, upstream: Stock, phase: int) -> GridValues:
        """Solve a box that holds this state: with room for its neighbours, if that is cheap."""
        chain, last = self.chain, self._tables[-1].box
        floor, high = min(low, 0), max(high, self._tables[0].box.window.high)
        room = last.with_room_for(upstream)
        wide = box_for(chain, max(high, last.window.high), min(last.floor, floor * 3 // 2), room)
        if work_on(chain, wide).fits(budget.ROOMY):
            floor, high = wide.floor, wide.window.high
        else:
            room = room_of(upstream)

        def attempt(window: Window) -> GridValues:
            box = box_for(chain, window.high, floor, room)
            cells = math.prod(box.upstream_shape(chain)) * chain.demand.states * box.window.size
            return GridValues(chain, box, budget.phases_to_keep(chain, phase, 8 * cells))

        run = budget.widening(
            Window(floor, high),
            attempt,
            lambda window: work_on(chain, box_for(chain, window.high, floor, room)),
            budget.allowed_after(estimate(chain)),
        )
        if not Summary.computed(chain, abs(run.from_empty[0, 0]), run.error_bound).exact:
            raise OutOfReachError
        self._tables = [self._tables[0], _Table(run.box, run.orders)]
        self._values = run if run.size() <= 2 * budget.KEPT_BYTES else None
        return run


def _read(table: _Table, position: int, upstream: Stock, when: When) -> list[int]:
    return play_turns(table.orders, position - table.box.floor, upstream, when, [1] * len(upstream))


def _best_start(run: GridValues) -> float:
    chain, window = run.chain, run.box.window
    slopes, split = run.slopes[0][:, 0], chain.first_slots[chain.gate + 1]
    rates = slopes[split:, -1][::-1].cumsum()[::-1]  # these slots' curves are straight
    totals = run.values[0][..., 0, -window.low :]
    totals = totals + total_along(totals.shape, range(len(rates)), rates)
    totals += least_by_total(slopes, window, starting_limits(chain)[:split])[-1]
    totals += rates[0] * np.arange(window.high)
    whole = total_along(totals.shape, range(totals.ndim))
    least = float(totals.min())
    if totals.min(where=whole < window.high - 1, initial=np.inf) > least + chain.tie:
        raise budget.WindowTooLowError
    return least
