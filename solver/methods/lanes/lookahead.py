"""Spares the iteration its slowest part, for demand that never changes.

Far behind, every stage moves a unit in every period, and the top echelon's position is a plain
random walk. Iteration needs a period for each step of that walk, thousands at a high load. Here
the walk's equation is solved for the residual outright. This is only a guess: where the residual
is 0 it is 0 too, so it cannot move the fixed point.
"""

import math

import numpy as np

from solver.arrays import Floats
from solver.chain import Window
from solver.methods.echelon.walk import Walk
from solver.methods.lanes.recursion import Block, Charges, LaneRecursion, lane_share

STEPS = 50  # about what a solve takes with it, at any load
_PATIENCE = 12


class Lookahead:
    """A correction for `settle` on the band, whose last layout is the full one."""

    def __init__(self, recursion: LaneRecursion, band: Block, charges: Charges) -> None:
        self._recursion, self._gate = recursion, charges.gate
        self._walk = Walk(recursion.chain, recursion.capacity)
        self._units = np.array([sum(map(int.bit_count, each)) for each in band.moves.starts])
        self._idle_steps = recursion.chain.slots  # until the pipeline has filled
        self._margin = recursion.capacity
        self._least, self._since_least = math.inf, 0

    def __call__(self, image: Floats, change: Floats) -> Floats | None:
        self._idle_steps -= 1
        if self._idle_steps >= 0 or self._margin > self._recursion.window.size:
            return None
        self._back_off_if_stuck(float(np.abs(change).max()))
        recursion, capacity = self._recursion, self._recursion.capacity
        flowing = self._flowing(image[-1], change[-1]) - self._margin
        if flowing <= 0:
            return None
        residual = (change[-1, 0, capacity:] - change[-1, 0, :-capacity])[:flowing]
        # A layout with fewer units is further behind, and reads the curve lower down.
        below = int(self._units[-1]) * capacity
        slopes = np.zeros(below + recursion.window.size)
        slopes[below:][:flowing] = self._walk.summed(residual) - residual
        slopes[:below] = slopes[below]
        low, high = recursion.window
        curve = lane_share(slopes, Window(low - below, high), capacity)
        to_come = np.stack(
            [curve[None, units * capacity :][:, : high - low] for units in self._units]
        )
        recursion.take_out(to_come, recursion.periodic_part(to_come[0]))
        return to_come

    def _flowing(self, image: Floats, change: Floats) -> int:
        """How many points from the bottom of the window a full lane moves all its units."""
        recursion, capacity = self._recursion, self._recursion.capacity
        moving = (recursion.later(0, image - change) + self._gate)[0, capacity:]
        loss = (moving - image[0, :-capacity]).reshape(-1, capacity)
        noise = recursion.chain.tie + 1e-13 * np.abs(image).max()
        return int((loss - loss[0] > noise).argmax())

    def _back_off_if_stuck(self, size: float) -> None:
        """Too near the levels the guess overshoots, so keep further away, and in the end stop."""
        self._since_least += 1
        if size < self._least:
            self._least, self._since_least = size, 0
        elif self._since_least > _PATIENCE:
            self._least, self._margin = math.inf, 2 * self._margin
