"""The grid's recursion run over a horizon."""

from collections.abc import Container

import numpy as np

from solver.arrays import Floats
from solver.chain.chain import Chain, Window
from solver.methods.budget import WindowTooLowError
from solver.methods.echelon.curves import integrated
from solver.methods.echelon.recursion import Phase
from solver.methods.echelon.sweep import Sweep, is_direct
from solver.methods.fixed_point import anderson_iterate
from solver.methods.grid.box import Box, effective_capacities_of, periods_on
from solver.methods.grid.turns import Orders, Turn, total_along
from solver.methods.preconditioner import Preconditioner
from solver.methods.solution import Progress, unwatched


class GridValues:
    """The chain's cost is `from_empty`, plus the echelon `slopes` up to its stock, plus `values`.

    `orders` has a table per turn, by phase and then by state from the box's floor up.
    """

    def __init__(
        self, chain: Chain, box: Box, keep: Container[int], progress: Progress = unwatched
    ) -> None:
        self.chain, self.box = chain, box
        demand = chain.demand
        self._shape = (*box.upstream_shape(chain), demand.states, box.window.size)
        self._turns, self._expectation = _turns(chain, box), demand.expectations()
        self.levels = np.zeros((demand.phases, demand.states, chain.gate), dtype=np.int64)
        self.orders: dict[int, Orders] = {}
        self.values: dict[int, Floats] = {}
        self.slopes: dict[int, Floats] = {}

        sweep, start = Sweep(chain, box.window, chain.gate), np.zeros(self._shape)
        phases = sweep.phases(progress if chain.periods else unwatched)
        if chain.periods is None:
            cycle = list(phases)
            phases, start = iter(cycle), self._settled(cycle, start, progress)
        costs, values = np.zeros((demand.phases, demand.states)), start
        for phase in phases:
            values, cost = self._step(phase, values, decide=True)
            self.levels[phase.index], costs[phase.index] = sweep.levels(phase), cost
            if phase.index in keep:
                self.values[phase.index], self.slopes[phase.index] = values, phase.slopes
        self.from_empty = chain.totals(costs)
        self.error_bound = (
            0.0 if chain.periods else sweep.error_bound + float(np.abs(values - start).max())
        )

    def size(self) -> int:
        return sum(each.nbytes for each in (*self.values.values(), *self.slopes.values()))

    def _settled(self, cycle: list[Phase], start: Floats, progress: Progress) -> Floats:
        def once_round(values: Floats) -> Floats:
            for phase in cycle:
                values, _ = self._step(phase, values, decide=False)
            return values

        chain = self.chain
        tolerance = min(0.05 * chain.tie, 1e-7 * chain.cost_scale)
        cycles = periods_on(chain, self.box) / len(cycle)
        ahead = self._preconditioner(cycle[0]) if is_direct(chain) else None
        return anderson_iterate(once_round, start, tolerance, cycles, progress, ahead)

    def _preconditioner(self, phase: Phase) -> Preconditioner:
        upstream = self._shape[:-2]
        leads = total_along(upstream, range(len(upstream))).astype(np.int64)
        flowing = (effective_capacities_of(self.chain)[-1],) * len(upstream)
        return Preconditioner(
            self.chain,
            self.box.window,
            1,
            leads,
            flowing,
            _gate_cost(self.chain, self.box.window, phase),
        )

    def _step(self, phase: Phase, later: Floats, decide: bool) -> tuple[Floats, Floats]:
        """This phase's values relative to the empty chain, and what it adds to that one's cost."""
        chain, zero = self.chain, -self.box.window.low
        expected = self._expectation(phase.index).of(later, 1)
        values = cost_after_orders(chain, self.box.window, phase, expected)
        for number, turn in reversed(list(enumerate(self._turns))):
            values, orders = turn.best(values, chain.tie if decide else None)
            if orders is not None:
                self._record(number, phase.index, orders)
        empty = values.reshape(-1, *self._shape[-2:])[0, :, zero].copy()
        values -= empty[:, None]
        return values, phase.cost + empty

    def _record(self, number: int, phase: int, orders: Orders) -> None:
        """Keep a turn's orders, after checking that the top of the box cut none of them short."""
        turn, window = self._turns[number], self.box.window
        below = range(turn.own + max(turn.lead_time, 1) if number else 0)
        position = total_along(orders.shape, below) + np.arange(window.high)
        wanted = orders[..., -window.low :]
        if ((wanted > 0) & (position + wanted >= window.high - 1)).any():
            raise WindowTooLowError
        kept = orders[..., self.box.floor - window.low :]
        if number not in self.orders:
            self.orders[number] = np.empty((self.chain.demand.phases, *kept.shape), kept.dtype)
        self.orders[number][phase] = kept


def cost_after_orders(
    chain: Chain, window: Window, phase: Phase, expected: Floats, steps: Floats | None = None
) -> Floats:
    """From the next phase's `expected` values. `steps` are the units per place on each axis."""
    holding = phase.ordering[chain.gate + 1 :, 0, -1]
    per_slot = np.repeat(
        holding[::-1].cumsum()[::-1], np.add(chain.lead_times[chain.gate + 1 :], 1)
    )
    if steps is not None:
        per_slot *= steps[: len(per_slot)]
    values = chain.discount * expected
    values += _gate_cost(chain, window, phase)
    values += total_along(values.shape, range(len(per_slot)), per_slot)
    return values


def _gate_cost(chain: Chain, window: Window, phase: Phase) -> Floats:
    """By the gate's position, which counts in every echelon above it too."""
    cost = integrated(phase.ordering[chain.gate] + phase.ordering[chain.gate + 1 :, 0, -1].sum())
    return np.asarray(cost - cost[:, -window.low, None])


def _turns(chain: Chain, box: Box) -> list[Turn]:
    effective_capacities, base = effective_capacities_of(chain), chain.first_slots[chain.gate + 1]
    axes = [first - base for first in chain.first_slots[chain.gate + 1 : -1]]
    above = zip(
        axes,
        [*axes[1:], None],
        chain.lead_times[chain.gate + 1 :],
        effective_capacities[1:],
        [room.total for room in box.room],
        strict=True,
    )
    return [Turn(-1, 0, 0, effective_capacities[0], 0), *(Turn(*fields) for fields in above)]
