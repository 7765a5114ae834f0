"""The fixed point of the recursion for demand that never changes, found directly.

Below its level a curve obeys the walk of a stage that orders at capacity, and above it the walk
of one that orders nothing. So the work does not grow with the load or the discount. For the
paper's pair of stages, min(Δf¹, 0) = min(g, 0) + r, where g is stage 1's own marginal cost and

    r(y) = min(0, max(g(y), 0) + h₂ + βE min(g(y + K − D), 0) + βE r(y + K − D)).
"""

import numpy as np

from solver.arrays import Floats
from solver.methods.echelon.curves import ahead
from solver.methods.echelon.recursion import Recursion
from solver.methods.echelon.walk import Walk, renewed


def stationary_slopes(recursion: Recursion) -> Floats:
    """The slopes per slot that `recursion.step` leaves unchanged."""
    return _Stationary(recursion).slopes()[:, None]


class _Stationary:
    def __init__(self, recursion: Recursion) -> None:
        self._recursion, self._chain = recursion, recursion.chain
        self._expectation = recursion.expectation(0)
        self._pmf = self._chain.demand.pmfs[0]
        self._waits = self._chain.discount * self._pmf.weights

    def slopes(self) -> Floats:
        recursion, chain = self._recursion, self._chain
        slopes = np.zeros((chain.slots, recursion.window.size))
        for stage, (first, last) in enumerate(zip(recursion.firsts, recursion.lasts, strict=True)):
            charged = chain.discount * slopes[first]
            recursion.charge(charged, stage)
            own = self._expectation.of(charged)
            for slot in range(first + 1, last + 1):
                slopes[slot], own = own, self._later(own)
            if stage >= recursion.decided:
                continue
            if recursion.capacity is not None and stage == chain.gate:
                own, wanted = self._at_capacity(own, recursion.capacity)
                if not recursion.is_paired:
                    slopes[last] += ahead(wanted, recursion.capacity)
            else:
                wanted = np.minimum(own, 0)
            slopes[last] += self._surplus(own)
            if stage + 1 < chain.stages:
                slopes[last + 1] = wanted
        return slopes

    def _later(self, slopes: Floats) -> Floats:
        return self._chain.discount * self._expectation.of(slopes)

    def _at_capacity(self, own: Floats, capacity: int) -> tuple[Floats, Floats]:
        """The stage's Δf before the cost of surplus stock, and min(Δf, 0)."""
        chain = self._chain
        walk = Walk(chain, capacity)
        if not self._recursion.is_paired:
            wanted = walk.stopped(own)
            return own + self._later(ahead(wanted, capacity)), wanted
        upper, short = chain.echelon_holding[-1], np.minimum(own, 0)
        wanted = short + walk.stopped(own - short + upper + ahead(self._later(short), capacity))
        return own + ahead(np.minimum(upper + self._later(wanted), 0), capacity), wanted

    def _surplus(self, own: Floats) -> Floats:
        """max(Δf, 0): a unit above the level costs `own` until demand has brought it down."""
        surplus = np.zeros(len(own))
        if own[-1] > 0:
            level = int((own > 0).argmax())
            if level == 0:
                # The stage never orders, so the curve does not start from 0 below the window.
                surplus += own[0] / (1 - self._chain.discount) if self._chain.discount < 1 else 0
                own = own - own[0]
            surplus[level:] += renewed(np.maximum(own[level:], 0), self._waits, self._pmf.least)
        return surplus
