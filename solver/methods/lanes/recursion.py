"""One period of a lane's dynamic program.

    V(v, layout) = min over moves of  c(v') + holding(layout') + βE V(v' − D, layout')

where v' is v + K if a unit passes the gate. The gate's cost G(Y) comes from the echelon recursion
with the stages below folded in, and c(v + K) − c(v) = G(v + 1) − G(v), so that K lanes sum to G.

Adding any function of the demand state and v mod K to V changes no decision, and adds a constant
to the chain's cost. Each step takes that part out. What is left settles even when demand is
seasonal or lives on a lattice, and as fast at β = 0.999 as the shortfall itself does.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain, Window
from solver.methods.budget import WindowTooLowError
from solver.methods.echelon.curves import strided_share
from solver.methods.echelon.recursion import Phase
from solver.methods.lanes.layouts import Layout, Moves
from solver.methods.solution import NEVER


def floor_of(chain: Chain, capacity: int) -> int:
    """Below this v a customer waits for every unit that could move, so the decisions repeat."""
    return -(chain.slots - chain.first_slots[chain.gate + 1] + 1) * capacity


class Charges(NamedTuple):
    """What a lane pays in one phase."""

    phase: int
    gate: Floats  # c, by demand state and v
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
    """The step on one window, whose ends are multiples of K."""

    def __init__(self, chain: Chain, window: Window, capacity: int) -> None:
        self.chain, self.window, self.capacity = chain, window, capacity
        self._expectation = chain.demand.expectations()
        self._floor = floor_of(chain, capacity)

    def charges(self, phase: Phase) -> Charges:
        holding = phase.ordering[self.chain.gate + 1 :, 0, -1]
        slopes = phase.ordering[self.chain.gate] + holding.sum()
        return Charges(phase.index, strided_share(slopes, self.window, self.capacity), holding)

    def later(self, phase: int, values: Floats) -> Floats:
        """βE of the values at the start of the next phase."""
        return self.chain.discount * self._expectation(phase).of(values, self.capacity)

    def step(
        self, block: Block, charges: Charges, later: Floats, thresholds: list[Ints] | None = None
    ) -> Floats:
        """The block's values from `later` at its ends. `thresholds` gains an entry per turn."""
        values = later + charges.gate
        values += (block.echelon_units @ charges.holding)[:, None, None]
        for number, turn in reversed(list(enumerate(block.moves.turns))):
            passed = self.capacity if number == 0 else 0
            size = self.window.size - passed
            moving, values = values[turn.moves, :, passed:], values[turn.waits]
            waiting = values[turn.movers, :, :size]
            if thresholds is not None:
                thresholds.insert(0, self._thresholds(waiting - moving))
            values[turn.movers, :, :size] = np.minimum(waiting, moving, out=moving)
        return values

    def periodic_part(self, empty: Floats) -> Floats:
        """The empty layout's values on 0 <= v < K, by demand state."""
        return empty[:, -self.window.low :][:, : self.capacity].copy()

    def take_out(self, values: Floats, periodic: Floats) -> None:
        values.reshape(*values.shape[:-1], -1, self.capacity)[...] -= periodic[:, None, :]

    def _thresholds(self, saving: Floats) -> Ints:
        """By layout and demand state: a unit moves if v lies below this."""
        waits = saving[..., self._floor - self.window.low :] <= self.chain.tie
        if not waits[..., -1].all():
            raise WindowTooLowError
        first = waits.argmax(axis=2)
        return np.where(first == 0, NEVER, first + self._floor)
