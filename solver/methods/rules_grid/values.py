"""The grid's recursion with order rules, run over a horizon."""

import math
from collections.abc import Container, Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain
from solver.methods.budget import WindowTooLowError
from solver.methods.echelon.curves import integrated
from solver.methods.echelon.recursion import Phase
from solver.methods.echelon.sweep import Sweep
from solver.methods.fixed_point import anderson_iterate
from solver.methods.grid.turns import Orders, Turn, total_along
from solver.methods.grid.values import cost_after_orders
from solver.methods.rules.periodic import periodic_totals
from solver.methods.rules.sizing import common_stride
from solver.methods.rules.start import least_over_splits
from solver.methods.rules_grid.box import Box, periods_on
from solver.methods.solution import Progress, unwatched


class RulesGridValues:
    """The chain's cost is `periodic`, plus the echelon `slopes` up to its stock, plus `values`.

    A state's *remainders* are the echelon positions from the gate up, each modulo its stride. Each
    step takes the cost of the smallest state with the same remainders out of the values.
    """

    def __init__(
        self, chain: Chain, box: Box, keep: Container[int], progress: Progress = unwatched
    ) -> None:
        self.chain, self.box, demand = chain, box, chain.demand
        self._shape = (*box.upstream_shape(chain), demand.states, box.window.size)
        self._steps = np.array([*box.steps(chain), 0, 1], dtype=float)
        self._turns, self._expectation = self._make_turns(), demand.expectations()
        self._strides = chain.strides[chain.gate :]
        self._remainders, self._smallest = self._classes()
        self.levels = np.zeros((demand.phases, demand.states, chain.gate), dtype=np.int64)
        self.orders: dict[int, Orders] = {}
        self.values: dict[int, Floats] = {}
        self.slopes: dict[int, Floats] = {}
        self.taken_out = np.zeros((demand.phases, demand.states, math.prod(self._strides)))

        sweep, start = Sweep(chain, box.window, chain.gate), np.zeros(self._shape)
        phases = sweep.phases(progress if chain.periods else unwatched)
        if chain.periods is None:
            cycle = list(phases)
            phases, start = iter(cycle), self._settled(cycle, start, progress)
        values = start
        for phase in phases:
            values = self._step(phase, values, decide=True)
            self.levels[phase.index] = sweep.levels(phase)
            if phase.index in keep:
                self.values[phase.index], self.slopes[phase.index] = values, phase.slopes
        residual = float(np.abs(values - start).max())
        self.error_bound = 0.0 if chain.periods else sweep.error_bound + 2 * residual

    def size(self) -> int:
        return sum(each.nbytes for each in (*self.values.values(), *self.slopes.values()))

    def best_start(self) -> float:
        chain, window = self.chain, self.box.window
        slopes, split = self.slopes[0][:, 0], chain.first_slots[chain.gate + 1]
        rates = slopes[split:, -1][::-1].cumsum()[::-1]  # these slots' curves are straight
        periodic = np.full(self.taken_out.shape[-1], np.nan)
        for number, remainders in enumerate(np.ndindex(*self._strides)):
            if np.isnan(periodic[number]):
                orbit = orbit_of(self._strides, remainders)
                periodic[orbit] = periodic_totals(chain, self.taken_out[..., orbit])[0, 0]
        totals = self.values[0] + periodic[self._remainders]
        totals = totals[..., :1, -window.low :]
        totals += total_along(totals.shape, range(len(rates)), rates * self._steps[: len(rates)])
        curves = list(integrated(slopes[:split, -window.low :]))
        totals += least_over_splits(chain, curves, [1] * chain.stages)[0]
        totals += rates[0] * np.arange(window.high)
        whole = total_along(totals.shape, range(totals.ndim), self._steps)
        inside = has_room = whole <= self.box.top
        for turn, room in zip(self._turns[1:], self.box.room, strict=True):
            axes = range(turn.own, turn.own + turn.lead_time + 1)
            own = total_along(totals.shape, axes, self._steps)
            inside, has_room = (
                inside & (own <= room.total),
                has_room & (own <= room.total - room.margin),
            )
        least = float(totals.min(where=inside, initial=np.inf))
        if totals.min(where=has_room & (whole < self.box.top), initial=np.inf) > least + chain.tie:
            raise WindowTooLowError
        return least

    def _make_turns(self) -> list[Turn]:
        chain, gate = self.chain, self.chain.gate
        axes = [first - chain.first_slots[gate + 1] for first in chain.first_slots[gate + 1 : -1]]
        turns = [Turn(-1, 0, 0, self.box.gate_order, 0, chain.rules[gate])]
        above = zip(axes, [*axes[1:], None], self.box.room, strict=True)
        for stage, (own, source, room) in enumerate(above, start=gate + 1):
            most = min(room.order, chain.capacities[stage] or room.order)
            lead_time, rules = chain.lead_times[stage], chain.rules[stage]
            turns.append(Turn(own, source, lead_time, most, room.total, rules, room.step))
        return turns

    def _classes(self) -> tuple[Ints, tuple[Ints | int | slice, ...]]:
        """Each cell's remainders as one number, and the index of the smallest state with each."""
        shape, strides, low = self._shape, self._strides, self.box.window.low
        ends = [0, *(turn.own + turn.lead_time + 1 for turn in self._turns[1:])]
        places = np.arange(low, low + shape[-1])
        numbers = np.zeros([1] * len(shape), dtype=np.int64)
        for end, stride in zip(ends, strides, strict=True):
            if stride > 1:
                position = total_along(shape, range(end), self._steps).astype(np.int64) + places
                numbers = numbers * stride + position % stride
        remainders = np.indices(strides).reshape(len(strides), -1)
        index: list[Ints | int | slice] = [0] * (len(shape) - 2) + [
            slice(None),
            remainders[0] - low,
        ]
        position = remainders[0]
        for turn, wanted, stride in zip(self._turns[1:], remainders[1:], strides[1:], strict=True):
            index[turn.own] = on_hand = (wanted - position) % stride
            position = position + on_hand
        return numbers, tuple(index)

    def _settled(self, cycle: list[Phase], start: Floats, progress: Progress) -> Floats:
        def once_round(values: Floats) -> Floats:
            for phase in cycle:
                values = self._step(phase, values, decide=False)
            return values

        tolerance = min(0.05 * self.chain.tie, 1e-7 * self.chain.cost_scale)
        cycles = periods_on(self.chain, self.box) / len(cycle)
        return anderson_iterate(once_round, start, tolerance, cycles, progress)

    def _step(self, phase: Phase, later: Floats, decide: bool) -> Floats:
        chain = self.chain
        expected = self._expectation(phase.index).of(later, common_stride(chain))
        values = cost_after_orders(chain, self.box.window, phase, expected, self._steps)
        for number, turn in reversed(list(enumerate(self._turns))):
            values, orders = turn.best(values, chain.tie if decide else None)
            if orders is not None:
                self._record(number, phase.index, orders)
        smallest = values[self._smallest].T  # by demand state and remainders
        states = np.arange(len(smallest))[:, None]
        values -= smallest[states, self._remainders]
        self.taken_out[phase.index] = smallest + phase.cost[:, None]
        return values

    def _record(self, number: int, phase: int, orders: Orders) -> None:
        """Keep a turn's orders, after checking that the box cut none of them short."""
        turn, box = self._turns[number], self.box
        kept = orders[..., box.floor - box.window.low : box.top + 1 - box.window.low]
        if number:
            steps, room = self._steps, box.room[number - 1]
            if turn.lead_time:  # Its arrival is in, and its order not yet.
                steps = np.delete(steps, turn.own + 1)
            total = total_along(kept.shape, range(kept.ndim), steps) + box.floor
            own = range(turn.own, turn.own + max(turn.lead_time, 1))
            cut = total_along(kept.shape, own, steps) + kept > room.total - room.margin
            if room.margin and turn.capacity != self.chain.capacities[self.chain.gate + number]:
                cut |= kept > turn.capacity - room.margin
            if turn.source is None:
                cut = cut | (total + kept > box.top)
            if (cut & (kept > 0) & (total <= box.top)).any():
                raise WindowTooLowError
        if number not in self.orders:
            self.orders[number] = np.empty((self.chain.demand.phases, *kept.shape), kept.dtype)
        self.orders[number][phase] = kept


def orbit_of(strides: Sequence[int], totals: Sequence[int]) -> Ints:
    """The numbered remainders of these echelon positions, with 0, 1, 2, … more units at stage 1."""
    more = np.arange(np.lcm.reduce(strides))
    return np.asarray(np.ravel_multi_index([total + more for total in totals], strides, "wrap"))
