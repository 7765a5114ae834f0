"""One stage's dynamic program on its echelon position."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.chain.chain import Chain
from solver.chain.expectation import Expectation
from solver.methods.budget import WindowTooLowError, periods_to_settle
from solver.methods.echelon.sweep import is_direct
from solver.methods.fixed_point import anderson_iterate
from solver.methods.grid.turns import Orders, Turn
from solver.methods.rules.newton import NewtonStep
from solver.methods.rules.periodic import periodic_totals
from solver.methods.rules.sizing import Range, common_stride, cycle_periods
from solver.methods.solution import Progress


class StageProgram:
    """Arrays have the axes phase, demand state and position. The stage's cost from a position is
    `values` there, plus `periodic` at its remainder; for the average cost, the latter alone."""

    def __init__(
        self,
        chain: Chain,
        stage: int,
        covered: Range,
        expectations: Sequence[Expectation],
        costs: Floats,
        progress: Progress,
    ) -> None:
        """`costs` is G."""
        self._chain, self._covered = chain, covered
        self._expectations, self._costs = expectations, costs
        self._stride, self._period = common_stride(chain), chain.strides[stage]
        size, rules = covered.window.size, chain.rules[stage]
        self._capacity = min(chain.capacities[stage] or size, size)
        self.turn = Turn(-1, None, 0, self._capacity, 0, rules)
        self.values, self.after_order = np.empty_like(costs), np.empty_like(costs)
        self.orders: Orders = np.empty(costs.shape, np.min_scalar_type(self._capacity))
        self._taken_out = np.empty((*costs.shape[:2], self._period))
        self.error_bound = 0.0

        if chain.periods is None:
            start = self._settled(progress)
            self.error_bound = 2 * float(np.abs(self._sweep(start, decide=True) - start).max())
        else:
            self._sweep(np.zeros(costs.shape[1:]), decide=True)
        self._check_window()
        self.periodic = periodic_totals(chain, self._taken_out)

    def _sweep(self, values: Floats, decide: bool) -> Floats:
        """Once through the phases, last first. `after_order` is W, less what was taken out."""
        for phase in reversed(range(len(self._costs))):
            later = self._expectations[phase].of(values, self._stride)
            after_order = self._costs[phase] + self._chain.discount * later
            values, orders = self.turn.best(after_order.copy(), self._chain.tie if decide else None)
            periodic = self._take_out(values)
            if orders is not None:
                after_order.reshape(len(values), -1, self._period)[...] -= periodic
                self.values[phase], self.after_order[phase] = values, after_order
                self.orders[phase], self._taken_out[phase] = orders, periodic[:, 0]
        return values

    def _take_out(self, values: Floats) -> Floats:
        rows = values.reshape(len(values), -1, self._period)
        periodic: Floats = rows[:, [-self._covered.window.low // self._period]]
        rows -= periodic
        return periodic

    def _settled(self, progress: Progress) -> Floats:
        chain, window = self._chain, self._covered.window
        newton = NewtonStep(chain, window.size, self._stride) if is_direct(chain) else None
        places = np.arange(window.size)

        def correction(image: Floats, change: Floats) -> Floats | None:
            to_come = newton(change, places + self.orders[0, 0]) if newton else None
            if to_come is not None:
                self._take_out(to_come)
            return to_come

        # So steep a start makes the first policy order, whatever the fixed cost.
        gain = chain.backorder * min(self._capacity, -self._covered.floor)
        start = self._costs[0] * (1 + 2 * self.turn.rules.fixed_cost / gain)
        self._take_out(start)
        periods = periods_to_settle(chain, window, chain.least_capacity) + cycle_periods(chain)
        return anderson_iterate(
            lambda values: self._sweep(values, decide=newton is not None),
            start,
            min(0.05 * chain.tie, 1e-7 * chain.cost_scale),
            min(periods / len(self._costs), 300 if newton else np.inf),
            progress,
            correction,
        )

    def _check_window(self) -> None:
        (low, _), floor, top = self._covered
        orders = self.orders[..., floor - low :]
        if ((orders > 0) & (floor + np.arange(orders.shape[-1]) + orders > top)).any():
            raise WindowTooLowError
        # Around the floor a stage must order everywhere, or never have anything to gain by it.
        bottom = slice((floor - low) // 2, floor - low + self._stride)
        waits = ~self.orders[..., bottom].all(axis=-1)
        curves = self.after_order[waits][:, : floor - low + 2 * self._stride]
        gains = curves[:, : -self._stride] - curves[:, self._stride :]
        noise = self._chain.tie + 1e-12 * np.abs(curves).max(initial=0)
        is_ample = self._capacity == self._covered.window.size
        if (
            self.orders[waits][:, : floor - low + self._stride].any()
            or (np.ptp(gains, axis=1) > 1e3 * noise).any()
            or (is_ample and (gains > noise * self._stride).any())
        ):
            raise WindowTooLowError
