"""The fill rate from the simulator's own loop. Every policy meets the same seeded demand."""

from itertools import pairwise

import numpy as np

from solver.analysis.simulator.rules import Oracle
from solver.analysis.simulator.running import Runner, stocked_up
from solver.analysis.simulator.schedule import Block, Calendar
from solver.model.horizon import Finite
from solver.policy.policy import Policy
from solver.simulation.batches import STRETCHES, ratio_and_error
from solver.simulation.simulated_chain import SimulatedChain

_PERIODS = 200_000
_ASKED_PERIODS = 10_000  # where the policy is asked about each state
_SEED = (0, 5)  # apart from the draws of tuning, and of `simulate`


class SimulatedRate:
    """Serves the policies of one chain, whatever their backorder cost."""

    def __init__(self, policy: Policy) -> None:
        self._calendar = calendar = Calendar(policy.model, 0, 0)
        rng = np.random.default_rng(_SEED)
        is_compiled = policy.method == "lanes" or policy._solution.scope() is not None
        periods = _PERIODS if is_compiled else _ASKED_PERIODS
        if isinstance(policy.model.horizon, Finite):
            runs = -(-periods // (STRETCHES * calendar.periods_that_count())) * STRETCHES
            self._schedule = calendar.repeated_runs(runs, rng)
        else:
            self._schedule = calendar.long_run(periods, periods // 10, rng)
        blocks = list(self._schedule.blocks)
        columns = [np.concatenate(each) for each in zip(*(b[:4] for b in blocks), strict=True)]
        warm_up = -blocks[0].counted_before
        edges = warm_up + np.arange(STRETCHES + 1) * self._schedule.periods // STRETCHES
        edges[0] = 0
        ages, rows, states, demands = columns
        self._stretches = [
            Block(ages[a:b], rows[a:b], states[a:b], demands[a:b], a - warm_up)
            for a, b in pairwise(edges.tolist())
        ]

    def rate(self, policy: Policy) -> tuple[float, float]:
        """The fill rate, and its 95% half-width."""
        chain = SimulatedChain.of(policy.model)
        oracle = Oracle(policy, chain)
        start = stocked_up(chain, oracle, self._calendar)
        runner = Runner(chain, oracle.rule, oracle, self._schedule, start, 0)
        sums = [np.zeros(3)]
        for stretch in self._stretches:
            runner.run(stretch)
            sums.append(runner.ledger.service.copy())
        demand, met, _ = np.diff(sums, axis=0).T
        return ratio_and_error(met, demand) if demand.any() else (1.0, 0.0)
