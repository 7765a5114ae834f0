"""Orders and costs of the chain as sums over its lanes."""

import json
from collections.abc import Iterable
from contextlib import suppress
from itertools import product
from typing import Self

import numpy as np

from solver.arrays import Arrays, Floats, Ints
from solver.chain.chain import Chain, Stock, Window, positions
from solver.chain.process import When
from solver.methods import budget
from solver.methods.echelon.curves import (
    least_by_total,
    rise_over_slots,
    starting_limits,
    strided_share,
)
from solver.methods.lanes import sizing
from solver.methods.lanes.layouts import (
    Layout,
    Moves,
    band,
    choices,
    excess,
    lanes_of,
    reachable,
    slots_of,
)
from solver.methods.lanes.recursion import WindowTooShallowError
from solver.methods.lanes.values import LaneValues, Thresholds
from solver.methods.solution import (
    NEVER,
    Decision,
    NotBuiltError,
    OutOfReachError,
    Progress,
    Summary,
    unwatched,
)
from solver.methods.table import TableSolution

_MOST_LAYERS = 8_000
_MOST_OUTSIDE = 100_000


class LaneSolution(TableSolution):
    """Layouts outside the band are solved on first need, and their thresholds kept."""

    method = "lanes"

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self._capacity = sizing.capacity_of(chain)
        self._lead_times = chain.lead_times[chain.gate + 1 :]
        self._thresholds: Thresholds = {}
        self._solved: set[Layout] = set()
        self._values: LaneValues | None = None
        self._right_from = 0
        self._has_grown = False

    @classmethod
    def solve(cls, chain: Chain, progress: Progress = unwatched) -> Self:
        solution = cls(chain)

        def attempt(window: Window, follows_top: bool = False) -> None:
            run = LaneValues(chain, window, solution._capacity, follows_top)
            run.cover([], (0,), progress)
            cost = run.from_empty[0, 0] + (0 if chain.is_average else solution._best_start(run))
            solution.summary = Summary.computed(chain, float(cost), run.error_bound)
            solution._adopt(run, [])

        if short := sizing.window_following_top(chain):
            with suppress(budget.WindowTooLowError, WindowTooShallowError):
                budget.spend(sizing.work_on(chain, short))
                attempt(short, follows_top=True)
                if solution.summary.exact:
                    return solution
                solution = cls(chain)
        budget.widening(
            sizing.window_for(chain),
            attempt,
            lambda window: sizing.work_on(chain, window),
            budget.SOLVE,
            solution._capacity,
        )
        return solution

    @classmethod
    def restore(cls, chain: Chain, tables: Arrays) -> Self:
        solution = cls(chain)
        solution.summary = Summary.from_table(tables["summary"])
        solution.lower_levels = tables["levels"].astype(np.int64)
        thresholds = tables["thresholds"].astype(np.int64)
        solution._thresholds = dict(zip(solution._band_choices(), thresholds, strict=True))
        solution._solved = set(band(solution._lead_times))
        return solution

    def tables(self) -> Arrays:
        return {
            "summary": self.summary.as_table(),
            "levels": self.lower_levels,
            "thresholds": np.stack([self._thresholds[key] for key in self._band_choices()]),
        }

    def built(self) -> Arrays:
        if not self._has_grown:
            return {}
        names = json.dumps([list(self._thresholds), sorted(self._solved)])  # Masks pass 64 bits.
        return {
            "layouts": np.frombuffer(names.encode(), np.uint8),
            "levels": self.lower_levels,
            "thresholds": np.stack(list(self._thresholds.values())),
        }

    def take_over(self, built: Arrays) -> None:
        deciding, solved = json.loads(built["layouts"].tobytes())
        keys = [(turn, tuple(layout)) for turn, layout in deciding]
        self._thresholds = dict(zip(keys, built["thresholds"], strict=True))
        self._solved, self.lower_levels = set(map(tuple, solved)), built["levels"]
        self._has_grown = True

    def band_arrays(self) -> tuple[Ints, Ints, Ints]:
        """With a row per phase and state, and layouts numbered as in the band: the lower levels by
        row; by turn and layout, the layouts after waiting and moving; and the thresholds by row."""
        demand, layouts = self.chain.demand, band(self._lead_times)
        rows, turns = demand.phases * demand.states, len(self._lead_times) + 1
        numbers = {layout: number for number, layout in enumerate(layouts)}
        results = np.zeros((turns, len(layouts), 2), dtype=np.int64)
        thresholds = np.full((turns, len(layouts), rows), NEVER)
        for turn, (layout, number) in product(range(turns), numbers.items()):
            waiting, moving = choices(layout, turn, self._lead_times)
            results[turn, number] = numbers[waiting], numbers[moving or waiting]
            if (turn, layout) in self._thresholds:
                thresholds[turn, number] = self._thresholds[turn, layout].ravel()
        return self.lower_levels.reshape(rows, self.chain.gate), results, thresholds

    def size(self) -> int:
        per_choice = 400 + 8 * self.chain.demand.phases * self.chain.demand.states
        return per_choice * len(self._thresholds) + (self._values.size() if self._values else 0)

    def orders(self, stock: Stock, when: When, build: bool) -> Decision:
        lanes = self._lanes(stock)
        if missing := [layout for _, _, layout in lanes if layout not in self._solved]:
            if not build:
                raise NotBuiltError
            self._cover(missing, 0, 0, 0)
        return Decision(self._orders(stock, lanes, when))

    def nearest(self, stock: Stock) -> Stock:
        gate, capacity = self.chain.gate, self._capacity
        within = (tuple(min(each, capacity) for each in slots) for slots in stock[gate + 1 :])
        return (*stock[: gate + 1], *within)

    def cost_of_moving(self, stock: Stock, moving: Stock, when: When) -> float:
        lanes = self._lanes(moving)
        run = self._cover([each for _, _, each in lanes], lanes[0][0], lanes[-1][1], when.phase)
        low, values = run.window.low, run.values[when.phase]
        return float(
            run.from_empty[when]
            + rise_over_slots(run.slopes[when.phase][:, when.state], run.window, stock)
            + sum(values[each][when.state, a - low : b - low].sum() for a, b, each in lanes)
        )

    def _lanes(self, stock: Stock) -> list[tuple[int, int, Layout]]:
        """Runs of lanes as (first v, end v, layout)."""
        gate, totals = self.chain.gate, positions(stock)
        if totals[-1] - totals[gate] > _MOST_LAYERS * self._capacity:
            raise OutOfReachError
        return [
            (totals[gate] + first, totals[gate] + end, layout)
            for first, end, layout in lanes_of(stock[gate + 1 :], self._capacity)
        ]

    def _orders(self, stock: Stock, lanes: list[tuple[int, int, Layout]], when: When) -> list[int]:
        orders = self.orders_below(stock, when)
        for turn in range(len(self._lead_times) + 1):
            passed, order, after = self._capacity if turn == 0 else 0, 0, []
            for first, end, layout in lanes:
                waiting, moving = choices(layout, turn, self._lead_times)
                split = first
                if moving is not None:
                    split = min(max(self._thresholds[turn, layout].item(when), first), end)
                    if split > first:
                        order += split - first
                        after.append((first + passed, split + passed, moving))
                if end > split:
                    after.append((split, end, waiting))
            orders.append(order)
            lanes = after
        return orders

    def _cover(self, layouts: Iterable[Layout], low: int, high: int, phase: int) -> LaneValues:
        """Values for these layouts in `phase`, right from v = `low` to `high`."""
        chain, run, lead_times = self.chain, self._values, self._lead_times
        if run and (low < self._right_from or high > run.window.high):
            run = None
        if run and all(layout in run.values.get(phase, ()) for layout in layouts):
            return run
        of_band = sizing.estimate(chain)
        if not of_band.fits(budget.SOLVE):
            raise OutOfReachError
        inside = band(lead_times)
        outside = reachable(layouts, lead_times, set(inside), _MOST_OUTSIDE)
        if len(outside) > _MOST_OUTSIDE:
            raise OutOfReachError
        layers = len({excess(layout, lead_times) for layout in outside})
        low = self._right_from if run else min(low + low // 2, 0)

        def attempt(window: Window) -> LaneValues:
            self._values = None  # A run that fails half-way is of no use.
            fresh = (
                run if run and run.window == window else LaneValues(chain, window, self._capacity)
            )
            size = (
                8 * (len(inside) + len(outside) + chain.slots) * chain.demand.states * window.size
            )
            fresh.cover(outside, budget.phases_to_keep(chain, phase, size))
            return fresh

        result = budget.widening(
            run.window if run else sizing.window_for(chain, low, high + high // 4),
            attempt,
            lambda window: sizing.work_on(chain, window, len(outside), layers),
            budget.allowed_after(of_band),
            self._capacity,
        )
        if not Summary.computed(chain, abs(result.from_empty[0, 0]), result.error_bound).exact:
            raise OutOfReachError
        self._has_grown |= not self._solved or not self._solved.issuperset(outside)
        self._adopt(result, outside)
        if result.size() <= budget.KEPT_BYTES:
            self._values, self._right_from = result, low
        return result

    def _adopt(self, run: LaneValues, outside: list[Layout]) -> None:
        """Thresholds once given out stay, so that a state's orders never change."""
        if not self._solved:
            self.lower_levels = run.levels
        self._thresholds = run.thresholds | self._thresholds
        self._solved = self._solved.union(band(self._lead_times), outside)

    def _band_choices(self) -> list[tuple[int, Layout]]:
        turns = Moves(band(self._lead_times), self._lead_times).turns
        return [(number, layout) for number, turn in enumerate(turns) for layout in turn.deciding]

    def _best_start(self, run: LaneValues) -> float:
        """Each lane takes its own best state; by convexity those make up one state of the chain."""
        chain, window, capacity = self.chain, run.window, self._capacity
        slopes, zero = run.slopes[0][:, 0], -window.low
        split = chain.first_slots[chain.gate + 1]
        below = least_by_total(slopes, run.span, starting_limits(chain)[:split])[-1]
        rates: Floats = slopes[split:, -1]  # these slots' curves are straight
        steps = np.diff(below) + rates.sum()
        shared = strided_share(np.append(steps, steps[-1]), Window(0, window.high), capacity)
        least = np.full(window.high, np.inf)
        for layout, values in run.values[0].items():
            units = slots_of(layout, self._lead_times)
            own = values[0, zero + sum(units) * run.lead :] + rates @ np.cumsum(units)
            np.minimum(least[: len(own)], own, out=least[: len(own)])
        rows = (least + shared).reshape(-1, capacity)
        if (rows[-1] < rows[-2] - chain.tie).any():
            raise budget.WindowTooLowError
        return float(below[0] + rows.min(axis=0).sum())
