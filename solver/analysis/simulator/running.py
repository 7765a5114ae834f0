"""Runs several rules on the same demand, and keeps their books."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.analysis.simulator import kernel
from solver.analysis.simulator.rules import NO_TABLE, Oracle, Rule
from solver.analysis.simulator.schedule import Block, Calendar, Schedule
from solver.arrays import Floats, Ints
from solver.errors import TooLargeError
from solver.messages import simulation as messages
from solver.simulation.simulated_chain import SimulatedChain


class Ledger(NamedTuple):
    """Sums over the periods that count, in units."""

    edges: Ints
    worth: Floats
    costs: Floats  # by batch
    totals: Floats  # by batch: discounted, a warm-up included
    held: Floats  # on hand and in transit, each by stage
    service: Floats  # demand, demand met at once, and backlog
    path: Ints  # by period: the state, the demand, the orders and the slots
    path_costs: Floats


class Runner:
    """One rule on one schedule. Only the policy's rule ever needs the oracle."""

    def __init__(
        self,
        chain: SimulatedChain,
        rule: Rule,
        oracle: Oracle,
        schedule: Schedule,
        start: Ints,
        path: int,
    ) -> None:
        self._chain, self._rule, self._oracle, self._start = chain, rule, oracle, start
        self.stock = start.copy()
        batches, slots = len(schedule.edges) - 1, len(start)
        self.ledger = Ledger(
            schedule.edges,
            schedule.worth,
            np.zeros(batches),
            np.zeros(batches),
            np.zeros((2, len(chain.capacities))),
            np.zeros(3),
            np.zeros((path, 2 + len(chain.capacities) + slots), dtype=np.int64),
            np.zeros(path),
        )

    def run(self, block: Block) -> None:
        table = self._oracle.table if self._rule is self._oracle.rule else NO_TABLE
        # Numba takes plain tuples far more quickly than named ones.
        fixed = (
            *map(tuple, (self._chain, self._rule, table, self._oracle.lanes, block, self.ledger)),
            self._start,
            self.stock,
        )
        why, now, line = kernel.advance(*fixed, 0)  # type: ignore[call-arg, arg-type]
        while why == kernel.UNKNOWN_STATE:
            self._learn(int(block.rows[now]), line)
            why, now, line = kernel.advance(*fixed, now)  # type: ignore[call-arg, arg-type]
        if why == kernel.OVERFLOW:
            raise TooLargeError.at("periods", messages.BACKLOG_OVERFLOW())
        if why == kernel.INFEASIBLE:
            raise RuntimeError(
                f"Period {block.ages[now] + 1} of a run has an order that is negative, against its "
                "rules, or above "
                "the capacity or the stock upstream."
            )

    def _learn(self, row: int, line: int) -> None:
        oracle, memo = self._oracle, self._rule.memo
        if 2 * oracle.remembered > len(memo):  # The loop will ask again, with a line that is right.
            memo[:, 0] = oracle.remembered = 0
            return
        orders = oracle.orders(self._chain.by_stage(self.stock), row)
        memo[line] = [row + 1, *self.stock.tolist(), *orders]
        oracle.remembered += 1


def run_all(
    chain: SimulatedChain,
    rules: Sequence[Rule],
    oracle: Oracle,
    schedule: Schedule,
    start: Ints,
    path: int,
) -> list[Runner]:
    runners = [Runner(chain, rule, oracle, schedule, start, path) for rule in rules]
    for block in schedule.blocks:
        for runner in runners:
            runner.run(block)
    return runners


def stocked_up(chain: SimulatedChain, oracle: Oracle, calendar: Calendar) -> Ints:
    """The stock once the policy has filled an empty chain, with any backlog dropped."""
    empty = np.zeros(chain.slots, dtype=np.int64)
    schedule = calendar.stocking_up(len(empty), int(chain.capacities.min()))
    (runner,) = run_all(chain, [oracle.rule], oracle, schedule, empty, 0)
    return np.maximum(runner.stock, 0)
