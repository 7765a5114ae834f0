"""Spares an iteration its slowest part, for demand that never changes.

Far behind, every slot carries the smallest capacity in every period, and the top echelon's
position is a plain random walk. Iteration needs a period for each step of that walk, thousands at
a high load. Here the walk's equation is solved for the residual outright. This is only a guess:
where the residual is 0 it is 0 too, so it cannot move the fixed point.
"""

import math

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain, Window
from solver.methods.echelon.curves import strided_share
from solver.methods.echelon.walk import Walk

STEPS = 50  # about what a solve takes with it, at any load
_PATIENCE = 12


class Preconditioner:
    """A correction for `anderson_iterate`, on values with one demand state and the position last.

    The values are taken apart every `stride` positions: K in the lanes, 1 on the grid. For each of
    their curves, `leads` is how far the top echelon is ahead of the gate; `flowing` is the index of
    the one in full flow. `gate` is the cost of the gate's position after it has ordered.
    """

    def __init__(
        self,
        chain: Chain,
        window: Window,
        stride: int,
        leads: Ints,
        flowing: tuple[int, ...],
        gate: Floats,
    ) -> None:
        assert chain.least_capacity is not None
        self._chain, self._window, self._stride, self._gate = chain, window, stride, gate
        self._capacity = self._margin = chain.least_capacity
        self._walk = Walk(chain, self._capacity)
        self._expectation = chain.demand.expectations()(0)
        self._leads, self._flowing = leads - leads[flowing], flowing
        self._idle_steps = chain.slots  # until the pipeline has filled
        self._least, self._since_least = math.inf, 0

    def __call__(self, image: Floats, change: Floats) -> Floats | None:
        self._idle_steps -= 1
        if self._idle_steps >= 0 or self._margin >= self._window.size:
            return None
        line, stride, (low, high) = change[self._flowing][0], self._stride, self._window
        self._back_off_if_stuck(float(np.abs(line).max()))
        behind = self._behind(image[self._flowing], change[self._flowing]) - self._margin
        if behind <= 0:
            return None
        residual = (line[stride:] - line[:-stride])[:behind]
        below, above = -int(self._leads.min()), int(self._leads.max())
        slopes = np.zeros(below + high - low + above)
        slopes[below:][:behind] = self._walk.summed(residual) - residual
        slopes[:below] = slopes[below]
        curve = strided_share(slopes, Window(low - below, high + above), stride)
        shifted = np.lib.stride_tricks.sliding_window_view(curve, high - low)
        # As in the values, the empty chain's curve is 0 on its first stride from position 0.
        to_come = shifted[below + self._leads] if below or above else shifted.copy()
        to_come.reshape(-1, stride)[...] -= shifted[0, -low:][:stride]
        return np.asarray(to_come.reshape(image.shape) if below or above else to_come[0])

    def _behind(self, image: Floats, change: Floats) -> int:
        """For how many points from the bottom of the window full flow is the best choice."""
        chain, capacity = self._chain, self._capacity
        later = chain.discount * self._expectation.of(image - change, self._stride)
        loss = ((later + self._gate)[0, capacity:] - image[0, :-capacity]).reshape(-1, self._stride)
        return int((loss - loss[0] > chain.tie + 1e-13 * np.abs(image).max()).argmax())

    def _back_off_if_stuck(self, size: float) -> None:
        """Too near the levels the guess overshoots, so keep further away, and in the end stop."""
        self._since_least += 1
        if size < self._least:
            self._least, self._since_least = size, 0
        elif self._since_least > _PATIENCE:
            self._least, self._margin = math.inf, 2 * self._margin
