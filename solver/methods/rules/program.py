"""The stages' programs, from the customer up, and the cost that they add up to."""

from collections.abc import Container

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain, Stock
from solver.chain.process import When
from solver.methods.budget import WindowTooLowError
from solver.methods.grid.turns import Orders, Turn
from solver.methods.rules.sizing import Range, applies, common_stride, headroom
from solver.methods.rules.stage import StageProgram
from solver.methods.rules.start import least_over_splits
from solver.methods.solution import Progress, unwatched


class ChainProgram:
    """`orders` has a table per stage, by phase, state and position from the floor up.

    Where the method does not apply, but no stage below the last has a capacity, the cost is still a
    lower bound (as in Chen and Zheng 1994), and the orders are a good guess.
    """

    def __init__(
        self, chain: Chain, covered: Range, keep: Container[int], progress: Progress = unwatched
    ) -> None:
        self.chain, self.covered, self._is_exact = chain, covered, applies(chain)
        window, demand = covered.window, chain.demand
        self._expectations = list(map(demand.expectations(), range(demand.phases)))
        self._stride, self._places = common_stride(chain), np.arange(*window)
        self.orders: list[Orders] = []
        self.periodic: list[Floats] = []  # per stage, as `StageProgram.periodic`
        self.curves: dict[int, list[Floats]] = {p: [] for p in range(demand.phases) if p in keep}
        self.error_bound = 0.0

        curve = np.zeros((demand.phases, demand.states, window.size))
        for stage, lead_time in enumerate(chain.lead_times):
            charge = chain.echelon_holding[stage] * self._places.astype(np.float64)
            if stage == 0:
                charge += chain.shortage * np.maximum(-self._places, 0)
            for slot in range(lead_time + 1):
                for phase, kept in self.curves.items():
                    kept.append(curve[phase].copy())
                curve = self._a_period_earlier(curve, 0.0 if slot else charge)
            program = StageProgram(
                chain,
                stage,
                covered,
                self._expectations,
                curve,
                progress if stage + 1 == chain.stages else unwatched,
            )
            for phase, kept in self.curves.items():
                kept[-1] += program.values[phase]
                kept[-1] += program.periodic[phase][:, self._places % chain.strides[stage]]
            self.orders.append(program.orders[..., covered.floor - window.low :])
            self.periodic.append(program.periodic)
            self.error_bound += program.error_bound
            if stage + 1 < chain.stages:
                curve = self._penalty(program)

    def size(self) -> int:
        curves = sum(each.nbytes for kept in self.curves.values() for each in kept)
        return curves + sum(each.nbytes for each in (*self.orders, *self.periodic))

    def cost(self) -> float:
        """In the long run from an empty chain, or else in all from the best starting stock."""
        chain = self.chain
        if chain.is_average:
            return float(sum(each[0, 0, 0] for each in self.periodic))
        least, _ = self.best_starts()
        if least.min() < least[: -headroom(chain)].min() - chain.tie:
            raise WindowTooLowError
        return float(least.min())

    def best_starts(self) -> tuple[Floats, Ints]:
        """As `least_over_splits`."""
        curves = [curve[0, -self.covered.window.low :] for curve in self.curves[0]]
        steps = [1, *self.chain.strides] if self._is_exact else [1] * self.chain.stages
        return least_over_splits(self.chain, curves, steps)

    def cost_from(self, stock: Stock, when: When) -> float:
        """For stock of which every unit can move."""
        totals = np.concatenate(stock).cumsum() - self.covered.window.low
        curves = zip(self.curves[when.phase], totals, strict=True)
        return float(sum(curve[when.state, total] for curve, total in curves))

    def _a_period_earlier(self, curves: Floats, charge: Floats | float) -> Floats:
        later = self.chain.discount * np.roll(curves, -1, axis=0)
        if self.chain.periods is not None:
            later[-1] = 0
        later += charge
        pairs = zip(self._expectations, later, strict=True)
        return np.stack([expectation.of(each, self._stride) for expectation, each in pairs])

    def _penalty(self, program: StageProgram) -> Floats:
        """What the stage loses if it can raise its position only so far."""
        waiting = program.after_order - program.values
        if self._is_exact:
            return waiting
        # The least loss of any way to end at or below a position, by waiting or by an order.
        turn: Turn = program.turn
        best, _ = turn.best(-program.values[..., ::-1].copy(), None)
        losses = np.maximum(program.after_order + best[..., ::-1], 0)
        return np.minimum.accumulate(losses, axis=-1)
