"""The lanes' recursion run over a horizon, for the band and for layouts outside it."""

from collections.abc import Container
from functools import partial
from itertools import groupby

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain, Window
from solver.methods.budget import periods_to_settle
from solver.methods.echelon.costs import Decomposed
from solver.methods.echelon.curves import strided_share
from solver.methods.echelon.recursion import Phase
from solver.methods.echelon.solution import is_paired
from solver.methods.echelon.sweep import Sweep, is_direct
from solver.methods.fixed_point import anderson_iterate, largest
from solver.methods.lanes.layouts import Layout, band, excess, slots_of, units_in
from solver.methods.lanes.recursion import Block, Charges, LaneRecursion
from solver.methods.preconditioner import Preconditioner
from solver.methods.solution import Progress, unwatched

Thresholds = dict[tuple[int, Layout], Ints]  # by turn and layout, then by phase and state


class LaneValues(LaneRecursion):
    """Values and thresholds on one window. The chain's cost is `from_empty`, plus the echelon
    `slopes` up to its stock, plus the `values` of its lanes."""

    def __init__(
        self, chain: Chain, window: Window, capacity: int, follows_top: bool = False
    ) -> None:
        super().__init__(chain, window, capacity, follows_top)
        demand = chain.demand
        self._lead_times = chain.lead_times[chain.gate + 1 :]
        self._sweep = Sweep(chain, self.span, chain.gate)
        self._tolerance = min(0.05 * chain.tie, 1e-7 * chain.cost_scale / capacity)
        self._charges: list[Charges] = []
        self._periodic: dict[int, Floats] = {}
        self._costs = np.zeros((demand.phases, demand.states))
        self.levels = np.zeros((demand.phases, demand.states, chain.gate), dtype=np.int64)
        self.thresholds: Thresholds = {}
        self.values: dict[int, dict[Layout, Floats]] = {}  # by phase
        self.slopes: dict[int, Floats] = {}
        self.error_bound = 0.0

    @property
    def from_empty(self) -> Floats:
        return self.chain.totals(self._costs)

    def size(self) -> int:
        curves = sum(len(each) + self.chain.slots + 1 for each in self.values.values())
        return 8 * curves * self.chain.demand.states * self.window.size

    def cover(
        self, outside: list[Layout], keep: Container[int], progress: Progress = unwatched
    ) -> None:
        """Solve the band and `outside`, which holds all else that it leads to.

        A finite horizon starts afresh and keeps only the values of the phases in `keep`.
        """
        if self.chain.periods is not None:
            self._run_finite(
                Block(band(self._lead_times) + outside, self._lead_times), keep, progress
            )
            return
        if not self.values:
            self._settle_band(Block(band(self._lead_times), self._lead_times), progress)

        def rank(layout: Layout) -> int:
            return excess(layout, self._lead_times)

        fresh = sorted((each for each in outside if each not in self.values[0]), key=rank)
        for _, layer in groupby(fresh, rank):
            self._settle_layer(Block(list(layer), self._lead_times))

    def _run_finite(self, block: Block, keep: Container[int], progress: Progress) -> None:
        self.values, self.slopes = {}, {}
        values = self._zeros(block)
        found: dict[int, list[Ints]] = {}
        for phase in self._sweep.phases(progress):
            found[phase.index] = []
            later = self.later(phase.index, values, block.inner)
            values = self.step(block, self._read(phase), later, found[phase.index])
            periodic = self.periodic_part(values[0])
            self.take_out(values, periodic)
            self._costs[phase.index] += periodic.sum(axis=1)
            if phase.index in keep:
                self.values[phase.index] = dict(zip(block.moves.starts, values, strict=True))
                self.slopes[phase.index] = phase.slopes
        self._record(block, found)

    def _settle_band(self, block: Block, progress: Progress) -> None:
        chain = self.chain
        for phase in self._sweep.phases():
            self._charges.append(self._read(phase))
            self.slopes[phase.index] = phase.slopes
        self.error_bound = self._sweep.error_bound
        if is_paired(chain) and is_direct(chain):
            start, trusted = self._from_decomposition(), self.chain.demand.most
        else:
            cycles = periods_to_settle(chain, self.window, self.capacity) / chain.demand.phases
            start = self._from_relaxation(block) if self.lead else self._zeros(block)
            ahead = self._preconditioner(block) if is_direct(chain) else None
            step = partial(self._cycle, block, {})
            start = anderson_iterate(step, start, self._tolerance, cycles, progress, ahead)
            trusted = 0
        self._finish(block, {}, start, trusted)
        for index, periodic in self._periodic.items():
            self._costs[index] += periodic.sum(axis=1)

    def _preconditioner(self, block: Block) -> Preconditioner:
        """The band's last layout is the full one."""
        leads = units_in(block.moves.starts) * (self.capacity - self.lead)
        gate = self._charges[0].gate[-1]
        return Preconditioner(self.chain, self.window, self.capacity, leads, (-1,), gate)

    def _from_decomposition(self) -> Floats:
        """The two layouts of the paper's band need no iteration."""
        phase = Decomposed.run(self.chain, self.window, (0,)).kept[0]
        upper = phase.slopes[-1]
        slopes = np.maximum(phase.ordering[-2], 0) + upper
        empty = strided_share(slopes, self.window, self.capacity)
        return np.stack([empty, empty + upper])

    def _from_relaxation(self, block: Block) -> Floats:
        """The values if the capacity were at the top, which spare a pass through the pipeline."""
        chain, span, capacity = self.chain, self.span, self.capacity
        relaxed = chain.limited_at(chain.stages - 1)
        *_, phase = Sweep(relaxed, span, chain.stages).phases()
        gate = chain.first_slots[chain.gate + 1] - 1
        shares = strided_share((phase.slopes - self.slopes[0])[gate:], span, capacity)
        by_units = sliding_window_view(shares, self.window.size, axis=2)[:, :, ::-capacity]
        # A slot's curve is read at the position less the units that stand behind that slot.
        slots = [[0, *slots_of(layout, self._lead_times)] for layout in block.moves.starts]
        behind = np.sum(slots, axis=1)[:, None] - np.cumsum(slots, axis=1)
        chosen = np.eye(by_units.shape[2])[behind].reshape(len(slots), -1)
        curves = by_units.swapaxes(1, 2).reshape(chosen.shape[1], -1)
        values = (chosen @ curves).reshape(len(slots), -1, self.window.size)
        self.take_out(values, self.periodic_part(values[0]))
        return np.asarray(values)

    def _settle_layer(self, block: Block) -> None:
        """A layer depends on itself only while it waits, so it settles in a few periods."""
        phases = self.chain.demand.phases
        known = {}
        for phase in range(phases):
            values = self.values[(phase + 1) % phases]
            outer = np.stack([values[each] for _, each in block.outer])
            known[phase] = self.later(phase, outer, np.arange(len(outer)))
        # Starting high, a lane far behind moves at once, as it will in the end.
        start = self._zeros(block) + self.values[0][block.outer[0][1]]
        start += self.chain.shortage * (1 + self.window.size / max(self.chain.mean_demand, 1))
        cycles = periods_to_settle(self.chain, self.window, None) / phases
        step = partial(self._cycle, block, known)
        start = anderson_iterate(step, start, self._tolerance, cycles, unwatched)
        self._finish(block, known, start, 0)

    def _cycle(
        self,
        block: Block,
        known: dict[int, Floats],
        values: Floats,
        found: dict[int, list[Ints]] | None = None,
    ) -> Floats:
        """Once round the phases. Only the band has nothing `known`, and sets the periodic part."""
        for charges in self._charges:
            phase = charges.phase
            later = self.later(phase, values, block.inner)
            if known:
                later, inner = np.empty((len(block.moves.ends), *values.shape[1:])), later
                later[block.inner_ends] = inner
                later[[end for end, _ in block.outer]] = known[phase]
            values = self.step(
                block, charges, later, None if found is None else found.setdefault(phase, [])
            )
            if not known:
                self._periodic[phase] = self.periodic_part(values[0])
            self.take_out(values, self._periodic[phase])
            if found is not None:
                kept = self.values.setdefault(phase, {})
                kept.update(zip(block.moves.starts, values, strict=True))
        return values

    def _finish(self, block: Block, known: dict[int, Floats], start: Floats, trusted: int) -> None:
        found: dict[int, list[Ints]] = {}
        residual = (self._cycle(block, known, start, found) - start)[..., trusted:]
        self.error_bound = max(
            self.error_bound, self._sweep.error_bound + self.capacity * largest(residual)
        )
        self._record(block, found)

    def _read(self, phase: Phase) -> Charges:
        self.levels[phase.index], self._costs[phase.index] = self._sweep.levels(phase), phase.cost
        return self.charges(phase)

    def _zeros(self, block: Block) -> Floats:
        return np.zeros((len(block.moves.starts), self.chain.demand.states, self.window.size))

    def _record(self, block: Block, found: dict[int, list[Ints]]) -> None:
        self._charged = None  # It is as large as the values, and no longer needed.
        for number, turn in enumerate(block.moves.turns):
            by_phase = np.stack([found[phase][number] for phase in sorted(found)], axis=1)
            for layout, thresholds in zip(turn.deciding, by_phase, strict=True):
                self.thresholds[number, layout] = thresholds
