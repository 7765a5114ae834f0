"""The ways of ordering that are run: the policy, the user's levels and the uncapacitated ones."""

import time
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.analysis.simulator.lane_table import lane_table
from solver.analysis.simulator.scenario import MAX_ASKING_SECONDS
from solver.arrays import Ints
from solver.chain.chain import Stock
from solver.chain.process import When
from solver.errors import TooLargeError
from solver.messages import simulation as messages
from solver.methods.selection import select_method
from solver.methods.solution import NEVER, PositionTable
from solver.model.model import Model, Stage
from solver.policy.policy import Policy
from solver.simulation.ordering import UNLIMITED
from solver.simulation.simulated_chain import SimulatedChain
from solver.solving import solve
from solver.units import units_nearest

_MEMO_CELLS = 2**22
_EXACT_BASELINE_SECONDS = 10
NO_TABLE = PositionTable(np.zeros((0, 0), dtype=np.int64), 0, 0)


class Rule(NamedTuple):
    """Echelon levels, where the stock is within `band` and `backlog`; elsewhere the memo."""

    levels: Ints  # by row (period and demand state together) and stage
    gaps: Ints
    capacities: Ints
    stock_caps: Ints
    sizes: Ints  # as in SimulatedChain
    band: Ints  # by slot; empty for no bound
    backlog: int
    packs: Ints  # by stage: what its stock must be a multiple of; empty for any
    memo: Ints  # a hash table; each line is the row plus 1, the slots, and the orders


class Oracle:
    """The policy as a rule, and its answers for the states that the rule does not know."""

    def __init__(self, policy: Policy, chain: SimulatedChain) -> None:
        self._policy, solution = policy, policy._solution
        self._deadline = time.monotonic() + MAX_ASKING_SECONDS
        self.used_rule_of_thumb = False
        self.remembered = 0
        with policy._building:
            scope, self.lanes = solution.scope(), lane_table(solution)
        stages, slots = len(chain.capacities), chain.slots
        width = 1 + slots + stages
        memo = np.zeros((1 << (_MEMO_CELLS // width).bit_length() - 1, width), dtype=np.int64)
        self.table = NO_TABLE
        if scope is None:
            nowhere = cut_by_capacity(np.zeros((0, stages), dtype=np.int64), chain)
            self.rule = nowhere._replace(backlog=-UNLIMITED, memo=memo)
        else:
            band = np.repeat(_limits(scope.band), np.diff(chain.on_hand))
            levels = scope.levels.reshape(-1, stages).astype(np.int64)
            packs = np.array([1, *scope.packs])
            self.rule = Rule(
                levels,
                np.ones_like(levels) if scope.gaps is None else scope.gaps.reshape(-1, stages),
                _limits(scope.capacities),
                _limits(scope.stock_caps),
                chain.sizes if scope.sizes is None else scope.sizes,
                band if any(scope.band) else band[:0],
                UNLIMITED if scope.backlog is None else scope.backlog,
                packs if packs.max() > 1 else packs[:0],
                memo,
            )
            if scope.table:
                orders = scope.table.orders.reshape(len(levels), -1).astype(np.int64)
                self.table = scope.table._replace(orders=orders)

    def orders(self, stock: Stock, row: int) -> list[int]:
        if time.monotonic() > self._deadline:
            raise TooLargeError.at(
                "periods",
                messages.ASKING_TOO_LONG(seconds=MAX_ASKING_SECONDS),
            )
        solution = self._policy._solution
        with self._policy._building:
            decision = solution.orders(
                stock, When(*divmod(row, solution.chain.demand.states)), True
            )
        self.used_rule_of_thumb |= solution.summary.exact and not decision.exact
        return decision.orders


def cut_by_capacity(levels: Ints, chain: SimulatedChain) -> Rule:
    """Plain echelon base-stock ordering, rounded up to what the order rules allow."""
    unlimited, multiples = np.full_like(chain.capacities, UNLIMITED), chain.sizes[:, 0]
    gaps, empty = np.tile(multiples, (len(levels), 1)), unlimited[:0]
    no_memo = np.zeros((0, 0), dtype=np.int64)
    return Rule(
        levels + gaps - 1,
        gaps,
        chain.capacities,
        unlimited,
        chain.sizes,
        empty,
        UNLIMITED,
        empty,
        no_memo,
    )


def own_levels(base_stock: Sequence[float | None], unit: float, rows: int) -> Ints:
    levels = [NEVER if each is None else units_nearest(each, unit) for each in base_stock]
    return np.tile(levels, (rows, 1))


@lru_cache(maxsize=4)
def uncapacitated_levels(model: Model) -> tuple[Ints, bool]:
    """The best levels without limits and order rules, by row, and whether they are exact."""
    stages = tuple(Stage(holding_cost=s.holding_cost, lead_time=s.lead_time) for s in model.stages)
    free = model.model_copy(update={"stages": stages, "method": "auto"})
    if select_method(free).seconds > _EXACT_BASELINE_SECONDS:
        free = free.model_copy(update={"method": "approximate"})
    solution = solve(free)._solution
    assert solution.levels is not None
    return solution.levels.reshape(-1, len(stages)).astype(np.int64), solution.summary.exact


def _limits(limits: Sequence[int | None]) -> Ints:
    return np.array([UNLIMITED if each is None else each for each in limits])
