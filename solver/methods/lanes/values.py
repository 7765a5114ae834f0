"""The lanes' recursion run over a horizon, for the band and for layouts outside it."""

from collections.abc import Container
from functools import partial
from itertools import groupby

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain, Window
from solver.methods.budget import periods_to_settle
from solver.methods.echelon.costs import Decomposed
from solver.methods.echelon.curves import strided_share
from solver.methods.echelon.recursion import Phase
from solver.methods.echelon.solution import is_paired
from solver.methods.echelon.sweep import Sweep, is_direct
from solver.methods.fixed_point import anderson_iterate
from solver.methods.lanes.layouts import Layout, band, excess
from solver.methods.lanes.recursion import Block, Charges, LaneRecursion
from solver.methods.preconditioner import Preconditioner
from solver.methods.solution import Progress, unwatched

Thresholds = dict[tuple[int, Layout], Ints]  # by turn and layout, then by phase and state


class LaneValues(LaneRecursion):
    """Values and thresholds on one window. The chain's cost is `from_empty`, plus the echelon
    `slopes` up to its stock, plus the `values` of its lanes."""

    def __init__(self, chain: Chain, window: Window, capacity: int) -> None:
        super().__init__(chain, window, capacity)
        demand = chain.demand
        self._lead_times = chain.lead_times[chain.gate + 1 :]
        self._sweep = Sweep(chain, window, chain.gate)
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
            later = self.later(phase.index, values[block.inner])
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
            start = self._zeros(block)
            ahead = self._preconditioner(block) if is_direct(chain) else None
            step = partial(self._cycle, block, {})
            start = anderson_iterate(step, start, self._tolerance, cycles, progress, ahead)
            trusted = 0
        self._finish(block, {}, start, trusted)
        for index, periodic in self._periodic.items():
            self._costs[index] += periodic.sum(axis=1)

    def _preconditioner(self, block: Block) -> Preconditioner:
        """The band's last layout is the full one."""
        units = np.array([sum(map(int.bit_count, layout)) for layout in block.moves.starts])
        leads, gate = units * self.capacity, self._charges[0].gate
        return Preconditioner(self.chain, self.window, self.capacity, leads, (-1,), gate)

    def _from_decomposition(self) -> Floats:
        """The two layouts of the paper's band need no iteration."""
        phase = Decomposed.run(self.chain, self.window, (0,)).kept[0]
        upper = phase.slopes[-1]
        slopes = np.maximum(phase.ordering[-2], 0) + upper
        empty = strided_share(slopes, self.window, self.capacity)
        return np.stack([empty, empty + upper])

    def _settle_layer(self, block: Block) -> None:
        """A layer depends on itself only while it waits, so it settles in a few periods."""
        phases = self.chain.demand.phases
        known = {}
        for phase in range(phases):
            values = self.values[(phase + 1) % phases]
            known[phase] = self.later(phase, np.stack([values[each] for _, each in block.outer]))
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
        later = np.empty((len(block.moves.ends), *values.shape[1:]))
        for charges in self._charges:
            phase = charges.phase
            later[block.inner_ends] = self.later(phase, values[block.inner])
            if known:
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
            self.error_bound, self._sweep.error_bound + self.capacity * np.abs(residual).max()
        )
        self._record(block, found)

    def _read(self, phase: Phase) -> Charges:
        self.levels[phase.index], self._costs[phase.index] = self._sweep.levels(phase), phase.cost
        return self.charges(phase)

    def _zeros(self, block: Block) -> Floats:
        return np.zeros((len(block.moves.starts), self.chain.demand.states, self.window.size))

    def _record(self, block: Block, found: dict[int, list[Ints]]) -> None:
        for number, turn in enumerate(block.moves.turns):
            by_phase = np.stack([found[phase][number] for phase in sorted(found)], axis=1)
            for layout, thresholds in zip(turn.deciding, by_phase, strict=True):
                self.thresholds[number, layout] = thresholds
