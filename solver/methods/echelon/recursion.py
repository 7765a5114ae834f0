"""The recursion on first differences.

The cost from a state is a constant plus one convex curve per slot (a stage's stock, or a place in
its pipeline), each taken at the total stock up to that slot. With Δ the forward difference, E the
expectation over demand and two stages without lead times:

    Δf² = h₂ + βEΔV²           Δf¹(y) = h₁ − (p + H₁)P(D > y) + βEΔV¹ + min(Δf²(y + K₁), 0)
    ΔV¹ = max(Δf¹, 0)          ΔV² = min(Δf¹, 0) + max(Δf², 0)

Each level is the first point where its Δf reaches 0. A lead time passes a curve up the pipeline,
one slot a period. The same recursion serves the lanes and the grid: it then decides only for the
stages below the first capacity, and hands over the Δf of the others as their cost of ordering.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain, Window
from solver.methods.budget import WindowTooLowError
from solver.methods.solution import NEVER


class Phase(NamedTuple):
    """One step's results. The curves have the axes slot or stage, demand state, position."""

    index: int  # type: ignore[assignment]
    slopes: Floats  # ΔV per slot
    ordering: Floats  # Δf per stage
    cost: Floats  # per state: what this phase adds to the cost from an empty chain


class Recursion:
    """The step for one chain on one window; `decided` stages choose their levels here."""

    def __init__(self, chain: Chain, window: Window, decided: int) -> None:
        self.chain, self.window, self.decided = chain, window, decided
        self.expectation = chain.demand.expectations()
        self.zero = -window.low
        self.capacity = chain.least_capacity if decided == chain.stages else None
        self.is_paired = self.capacity is not None and chain.gate < chain.stages - 1
        self.firsts = list(chain.first_slots[:-1])
        self.lasts = [first - 1 for first in chain.first_slots[1:]]
        self.shape = (chain.slots, chain.demand.states, window.size)

    def charge(self, slopes: Floats, stage: int) -> None:
        """Add the cost of one more unit of a stage's echelon stock, left after demand."""
        slopes += self.chain.echelon_holding[stage]
        if stage == 0:
            slopes[..., : self.zero] -= self.chain.shortage

    def step(self, index: int, later: Floats) -> Phase:
        """From the slopes at the start of the next phase to those at the start of this one."""
        expectation = self.expectation(index)
        charged = self.chain.discount * later
        for stage, first in enumerate(self.firsts):
            self.charge(charged[first], stage)
        ahead = expectation.of(charged)
        cost = -expectation.fall(charged[..., : self.zero].sum(axis=0))
        ordering = ahead[self.lasts]
        slopes = np.empty(self.shape)
        slopes[1:] = ahead[:-1]
        slopes[self.firsts] = 0
        if self.decided == self.chain.stages:
            wanted = np.minimum(ordering[-1], 0)
            cost += wanted[:, self.zero :][:, : self.capacity].sum(axis=1)
            if self.capacity is not None:
                held_back = ordering[-2] if self.is_paired else slopes[-1]
                held_back[:, : -self.capacity] += wanted[:, self.capacity :]
        for stage in range(self.decided):
            slopes[self.lasts[stage]] += np.maximum(ordering[stage], 0)
            if stage + 1 < self.chain.stages:
                slopes[self.firsts[stage + 1]] += np.minimum(ordering[stage], 0)
        return Phase(index, slopes, ordering, cost)

    def levels(self, phase: Phase) -> Ints:
        """The smallest optimal level by state and decided stage."""
        # Whether a unit whose customer waits is worth moving does not depend on the backlog.
        enough = phase.ordering[: self.decided, :, self.zero - 1 :] >= -self.chain.tie
        if not enough[..., -1].all():
            raise WindowTooLowError
        levels = enough.argmax(axis=2).T - 1
        return np.where(levels < 0, NEVER, levels)
