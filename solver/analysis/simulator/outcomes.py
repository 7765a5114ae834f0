"""From a ledger in units to an outcome in the user's terms."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.analysis.simulator.results import Outcome, Step
from solver.analysis.simulator.running import Ledger
from solver.arrays import Floats, Ints
from solver.policy.answers import Amount, tidy
from solver.simulation.batches import mean_and_error
from solver.simulation.simulated_chain import SimulatedChain
from solver.units import quantity_of


class Books(NamedTuple):
    """One rule's ledger for the means, and that of the runs for the total, if there is one."""

    means: Ledger
    totals: Ledger | None


class OutcomeBuilder(NamedTuple):
    chain: SimulatedChain
    unit: float
    policy: Books  # what every outcome is compared with
    runs: int  # in the ledger for the total
    is_replay: bool  # then nothing was left to chance, and there is no error

    def outcome(self, books: Books, base_stock: tuple[Amount | None, ...] | None) -> Outcome:
        means, totals = books
        periods = int(means.edges[-1])
        total: tuple[float | None, float | None] = (None, None)
        extra_total = total
        if totals and self.policy.totals:
            length = int(totals.edges[-1]) / self.runs
            total = self._estimate(totals.totals * length, totals.edges)
            extra = totals.totals - self.policy.totals.totals
            extra_total = self._estimate(extra * length, totals.edges)
        on_hand, in_transit = means.held * self.unit / periods
        demand, met, backlog = means.service.tolist()
        return Outcome(
            base_stock,
            *self._estimate(means.costs, means.edges),
            *self._estimate(means.costs - self.policy.means.costs, means.edges),
            *total,
            *extra_total,
            tidy(met / demand) if demand else 1.0,
            tuple(map(tidy, on_hand)),
            tuple(map(tidy, in_transit)),
            tidy(backlog * self.unit / periods),
            self._path(means) if len(means.path) else None,
        )

    def _estimate(self, sums: Floats, edges: Ints) -> tuple[float, float]:
        mean, error = mean_and_error(sums, edges)
        return tidy(mean), 0.0 if self.is_replay or error < 1e-11 * abs(mean) else tidy(error)

    def _split(self, slots: Floats) -> tuple[Floats, Floats]:
        """Along the last axis: what each stage has on hand, and its total in transit."""
        first = self.chain.on_hand[:-1]
        moving = slots.copy()
        moving[..., first] = 0
        return slots[..., first], np.add.reduceat(moving, first, axis=-1)

    def _path(self, ledger: Ledger) -> tuple[Step, ...]:
        def amounts(units: Iterable[float]) -> tuple[Amount, ...]:
            return tuple(quantity_of(int(each), self.unit) for each in units)

        end = 2 + len(self.chain.capacities)
        on_hand, in_transit = self._split(ledger.path[:, end:].astype(float))
        columns = (ledger.path[:, :end], on_hand, in_transit, ledger.path_costs)
        return tuple(
            Step(
                state + 1,
                amounts(orders),
                quantity_of(demand, self.unit),
                amounts(stock),
                amounts(moving),
                tidy(cost),
            )
            for (state, demand, *orders), stock, moving, cost in zip(
                *(column.tolist() for column in columns), strict=True
            )
        )
