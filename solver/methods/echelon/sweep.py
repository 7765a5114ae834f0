"""The recursion run over a horizon, with a bound on what an infinite one has left undone."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.chain.chain import Chain, Window
from solver.methods.budget import Work, periods_to_settle, recursion_work
from solver.methods.echelon.recursion import Phase, Recursion
from solver.methods.echelon.stationary import stationary_slopes
from solver.methods.fixed_point import anderson_iterate, copies_held
from solver.methods.solution import Progress, unwatched


def is_direct(chain: Chain) -> bool:
    """Whether the fixed point is found without iteration."""
    return chain.periods is None and chain.demand.parts == 1


def sweep_work(chain: Chain, window: Window, capacity: int | None) -> Work:
    """The work of a Sweep in which `capacity` binds."""
    if is_direct(chain):
        size = window.size + chain.tails.shortfall(capacity, chain.discount)
        return recursion_work(chain, Window(0, size), chain.slots + 4, 4, 2)
    held = 4.0
    if chain.periods is None:
        held = 2 * chain.demand.phases + copies_held(
            chain.slots * chain.demand.states * window.size
        )
    periods = periods_to_settle(chain, window, capacity)
    return recursion_work(chain, window, chain.slots, periods, held)


class Sweep(Recursion):
    """Yields the phases, last first. After that, `error_bound` holds for the cost per period."""

    error_bound = 0.0

    def phases(self, progress: Progress = unwatched) -> Iterator[Phase]:
        chain = self.chain
        if chain.periods is not None:
            for phase in self._backward(np.zeros(self.shape)):
                progress(1 - phase.index / chain.periods)
                yield phase
        elif is_direct(chain):
            slopes = stationary_slopes(self)
            phase = self.step(0, slopes)
            # Further down, the step reads below the window, which the direct solution did not.
            self._judge((phase.slopes - slopes)[..., self.zero - 1 :])
            yield phase._replace(slopes=slopes)
        else:
            tolerance = min(0.05 * chain.tie, 1e-7 * chain.cost_scale / self.window.size)
            cycles = periods_to_settle(chain, self.window, self.capacity) / chain.demand.phases
            slopes = anderson_iterate(
                self._cycle, np.zeros(self.shape), tolerance, cycles, progress
            )
            for phase in self._backward(slopes):
                yield phase
            self._judge(phase.slopes - slopes)

    def _backward(self, slopes: Floats) -> Iterator[Phase]:
        for index in reversed(range(self.chain.demand.phases)):
            phase = self.step(index, slopes)
            slopes = phase.slopes
            yield phase

    def _cycle(self, slopes: Floats) -> Floats:
        for phase in self._backward(slopes):
            slopes = phase.slopes
        return slopes

    def _judge(self, residual: Floats) -> None:
        """MacQueen's bound: the cost per period is off by at most the span of the residual."""
        self.error_bound = 2 * float(np.abs(residual.cumsum(axis=2)).max(axis=(1, 2)).sum())
