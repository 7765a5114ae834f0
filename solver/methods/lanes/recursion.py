"""One period of a lane's dynamic program.

    V(v, layout) = min over moves of  c(v') + holding(layout') + βE V(v' − D, layout')

where v' is v + K if a unit passes the gate. The gate's cost G(Y) comes from the echelon recursion
with the stages below folded in, and c(v + K) − c(v) = G(v + 1) − G(v), so that K lanes sum to G.

Adding any function of the demand state and v mod K to V changes no decision, and adds a constant
to the chain's cost. Each step takes that part out. What is left settles even when demand is
seasonal or lives on a lattice, and as fast at β = 0.999 as the shortfall itself does.

A layout of n units matters only where the top echelon's position v + nK is near its level. So the
first solve counts each layout's window from there, which makes the window far shorter.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain, Window
from solver.methods.budget import WindowTooLowError
from solver.methods.echelon.curves import strided_share
from solver.methods.echelon.recursion import Phase
from solver.methods.lanes.layouts import Layout, Moves, units_in
from solver.methods.solution import NEVER

_CACHED_CELLS = 30_000  # So many, with their transforms, stay in the processor's cache.


def most_units(chain: Chain) -> int:
    """In a layout of the band."""
    return chain.slots - chain.first_slots[chain.gate + 1]


def floor_of(chain: Chain, capacity: int) -> int:
    """Below this v a customer waits for every unit that could move, so the decisions repeat."""
    return -(most_units(chain) + 1) * capacity


class WindowTooShallowError(Exception):
    """A unit waits at the bottom of a window that follows the top echelon."""


class Charges(NamedTuple):
    """What a lane pays in one phase."""

    phase: int
    gate: Floats  # c, by the units that shift the window, demand state and position
    holding: Floats  # per unit in the echelon of each stage above the gate


class Block:
    """Some layouts, ready to be stepped together."""

    def __init__(self, layouts: list[Layout], lead_times: tuple[int, ...]) -> None:
        self.moves = Moves(layouts, lead_times)
        units = [[mask.bit_count() for mask in layout] for layout in self.moves.ends]
        self.echelon_units = np.cumsum(units, axis=1)
        own = {layout: index for index, layout in enumerate(layouts)}
        ends = list(enumerate(self.moves.ends))
        self.inner_ends = np.array([end for end, layout in ends if layout in own], dtype=np.intp)
        self.inner = np.array([own[each] for _, each in ends if each in own], dtype=np.intp)
        self.outer = [(end, layout) for end, layout in ends if layout not in own]


class LaneRecursion:
    """The step on one window, whose ends are multiples of K. It is of v, or of v + nK if it
    `follows_top`."""

    def __init__(
        self, chain: Chain, window: Window, capacity: int, follows_top: bool = False
    ) -> None:
        self.chain, self.window, self.capacity = chain, window, capacity
        self.lead = capacity * follows_top  # of the position over v, for each unit
        self.span = Window(window.low - most_units(chain) * self.lead, window.high)  # of v
        self._expectation = chain.demand.expectations()
        self._charged: tuple[Block, Charges, Floats] | None = None  # as in the last step
        self._floor = 0 if follows_top else floor_of(chain, capacity)

    def charges(self, phase: Phase) -> Charges:
        holding = phase.ordering[self.chain.gate + 1 :, 0, -1]
        slopes = phase.ordering[self.chain.gate] + holding.sum()
        gate = strided_share(slopes, self.span, self.capacity)
        shifted = sliding_window_view(gate, self.window.size, axis=1)[:, :: -self.capacity]
        return Charges(phase.index, shifted.swapaxes(0, 1), holding)

    def later(self, phase: int, values: Floats, rows: Ints) -> Floats:
        """βE of these rows of the values at the start of the next phase."""
        expectation, later = self._expectation(phase), np.empty((len(rows), *values.shape[1:]))
        together = max(_CACHED_CELLS // values[0].size, 1)
        for first in range(0, len(rows), together):
            part = slice(first, first + together)
            expected = expectation.of(values[rows[part]], self.capacity)
            np.multiply(expected, self.chain.discount, out=later[part])
        return later

    def step(
        self, block: Block, charges: Charges, later: Floats, thresholds: list[Ints] | None = None
    ) -> Floats:
        """The block's values from `later` at its ends, which it overwrites.

        `thresholds` gains an entry per turn."""
        values = later
        if (
            self._charged is None
            or self._charged[0] is not block
            or self._charged[1] is not charges
        ):
            gate = charges.gate[block.echelon_units[:, -1] if self.lead else 0]
            self._charged = (
                block,
                charges,
                gate + (block.echelon_units @ charges.holding)[:, None, None],
            )
        values += self._charged[2]
        rising = len(block.moves.turns) - 1 if self.lead else 0
        for number, turn in reversed(list(enumerate(block.moves.turns))):
            passed = self.capacity if number == rising else 0
            size = self.window.size - passed
            moving, values = values[turn.moves, :, passed:], values[turn.waits]
            movers = slice(None) if len(moving) == len(values) else turn.movers
            waiting = values[movers, :, :size]
            if thresholds is not None:
                thresholds.insert(0, self._thresholds(waiting - moving, turn.deciding))
            values[movers, :, :size] = np.minimum(waiting, moving, out=waiting)
        return values

    def periodic_part(self, empty: Floats) -> Floats:
        """The empty layout's values on 0 <= v < K, by demand state."""
        return empty[:, -self.window.low :][:, : self.capacity].copy()

    def take_out(self, values: Floats, periodic: Floats) -> None:
        values.reshape(*values.shape[:-1], -1, self.capacity)[...] -= periodic[:, None, :]

    def _thresholds(self, saving: Floats, layouts: list[Layout]) -> Ints:
        """By layout and demand state: a unit moves if v lies below this."""
        waits = saving[..., self._floor - self.window.low :] <= self.chain.tie
        if not waits[..., -1].all():
            raise WindowTooLowError
        first = waits.argmax(axis=2)
        if self.lead:
            if not first.all():
                raise WindowTooShallowError
            return np.asarray(first - self.lead * units_in(layouts)[:, None])
        return np.where(first == 0, NEVER, first + self._floor)
