"""A model in whole units and echelon costs: what the methods work on. Stages count from 0."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, repeat
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Floats
from solver.chain.pmf import extent, pmf_of
from solver.chain.process import DemandProcess
from solver.chain.tails import NEGLIGIBLE, Tails
from solver.model.consistency import adjusted_costs
from solver.model.demand import long_run_shares, parts_of
from solver.model.horizon import Finite, discount_of
from solver.model.model import Model, fields_in_use
from solver.model.order_rules import NO_RULES, RULE_FIELDS, OrderRules, largest_order, rules_of

# Per stage, the stock on hand and then each transit slot, next arrival first.
Stock = tuple[tuple[int, ...], ...]


class Window(NamedTuple):
    """The stock positions low <= y < high that a recursion covers."""

    low: int
    high: int

    @property
    def size(self) -> int:
        return self.high - self.low


@dataclass(frozen=True)
class Chain:
    """A period costs Σ h_j (echelon stock j) + `shortage` × backlog, both after demand."""

    echelon_holding: tuple[float, ...]  # h_j = H_j − H_(j+1)
    shortage: float  # p + H_1
    capacities: tuple[int | None, ...]  # the largest orders that the rules allow
    lead_times: tuple[int, ...]
    discount: float
    demand: DemandProcess
    unit: float
    rules: tuple[OrderRules, ...]
    other_fields: frozenset[str]  # of the model, that have a value other than their default

    @classmethod
    def of(cls, model: Model, extents: Iterable[tuple[float, float]] = ()) -> Self:
        """`extents` spares finding those of the distributions again."""
        holding, backorder = adjusted_costs(model)
        unit, parts = model.unit, parts_of(model.demand).values()
        return cls(
            tuple((own - up) * unit for own, up in zip(holding, [*holding[1:], 0], strict=True)),
            (backorder + holding[0]) * unit,
            tuple(largest_order(stage, unit) for stage in model.stages),
            tuple(stage.lead_time for stage in model.stages),
            max(discount_of(model.horizon), 1e-15),  # keeps its logarithm finite
            DemandProcess(
                model.demand,
                model.horizon.periods if isinstance(model.horizon, Finite) else None,
                lambda: list(map(pmf_of, parts, repeat(unit), extents or map(extent, parts))),
            ),
            unit,
            tuple(rules_of(stage, unit) for stage in model.stages),
            fields_in_use(model).difference(RULE_FIELDS),
        )

    def below(self, stage: int) -> Self:
        """The stages under `stage`, as they act when its stock never runs out."""
        return replace(
            self,
            echelon_holding=self.echelon_holding[:stage],
            capacities=self.capacities[:stage],
            lead_times=self.lead_times[:stage],
            rules=self.rules[:stage],
        )

    def without_rules(self) -> Self:
        return replace(self, rules=(NO_RULES,) * self.stages)

    @cached_property
    def has_rules(self) -> bool:
        return not all(each.is_plain for each in self.rules)

    @cached_property
    def fields(self) -> frozenset[str]:
        """Those that a method must take into account."""
        return self.other_fields.union(*(each.fields for each in self.rules))

    @cached_property
    def strides(self) -> tuple[int, ...]:
        """What all of a stage's orders are multiples of. No order changes its echelon position
        modulo this."""
        pairs = zip(self.rules, self.capacities, strict=True)
        return tuple(
            rules.least if rules.least == most else rules.multiple for rules, most in pairs
        )

    def limited_at(self, stage: int) -> Self:
        """The chain with its smallest capacity at `stage` and no other.

        From the bottleneck up, every capacity may be set to the smallest (Corollary 1). So for
        any such `stage` this only drops constraints, and costs no more.
        """
        limits = [self.least_capacity if each == stage else None for each in range(self.stages)]
        return replace(self, capacities=tuple(limits))

    @cached_property
    def stages(self) -> int:
        return len(self.capacities)

    @property
    def periods(self) -> int | None:
        return self.demand.periods

    @property
    def is_average(self) -> bool:
        return self.discount == 1 and self.demand.periods is None

    @cached_property
    def gate(self) -> int:
        """The lowest stage with a capacity or an order rule; the last stage if none has one."""
        pairs = enumerate(zip(self.capacities, self.rules, strict=True))
        limited = [stage for stage, (limit, rules) in pairs if limit or not rules.is_plain]
        return min(limited, default=self.stages - 1)

    @cached_property
    def effective_capacities(self) -> tuple[int | None, ...]:
        """The most that each stage ever needs to order: the least capacity at or below it."""
        return tuple(accumulate(self.capacities, lambda a, b: min(a, b) if a and b else a or b))

    @cached_property
    def least_capacity(self) -> int | None:
        return self.effective_capacities[-1]

    def narrows_at(self, stage: int) -> bool:
        """Whether this stage is a new bottleneck: its capacity is smaller than any below it."""
        return self.effective_capacities[stage] != (
            self.effective_capacities[stage - 1] if stage else None
        )

    @property
    def narrows_above_gate(self) -> bool:
        return self.least_capacity != self.effective_capacities[self.gate]

    @cached_property
    def first_slots(self) -> tuple[int, ...]:
        """Where each stage starts in a flattened Stock, and last where that ends."""
        return tuple(accumulate((lead + 1 for lead in self.lead_times), initial=0))

    @property
    def slots(self) -> int:
        """Also the periods from an order to the supplier until its sale, both included."""
        return self.first_slots[-1]

    @cached_property
    def tails(self) -> Tails:
        return Tails(self.demand)

    @property
    def backorder(self) -> float:
        return self.shortage - sum(self.echelon_holding)

    @property
    def tie(self) -> float:
        """Orders whose costs differ by less than this, per unit, are equally good."""
        return 1e-10 * self.shortage

    @cached_property
    def mean_demand(self) -> float:
        """Per period in the long run, or over the parts of a finite horizon."""
        means, transitions = self.demand.means, self.demand.transitions
        if transitions is None or self.periods is not None:
            return sum(means) / len(means)
        return float(long_run_shares(transitions) @ means)

    @property
    def _least_rate(self) -> float:
        return max(min(self.backorder, self.echelon_holding[-1]), 1e-7 * self.shortage)

    @property
    def cost_scale(self) -> float:
        """A low guess at the cost of a period, against which errors are judged beforehand."""
        return self._least_rate * (self.demand.std / 4 + 1e-3 + 1e-6 * self.mean_demand)

    @property
    def noise(self) -> float:
        """A cost per period that cannot be told from 0, which it is when demand is certain."""
        if self.demand.std:
            return 1e-6 * self.cost_scale
        return 1e-4 * self._least_rate

    def periods_that_count(self, phase: int = 0) -> float:
        """The periods after which what happens changes no cost by 1e-8 of itself."""
        fading = math.ceil(-21 / math.log(self.discount)) if self.discount < 1 else math.inf
        return fading if self.periods is None else min(fading, self.periods - phase)

    def annuity(self, phase: int = 0) -> float:
        """The worth of a cost of 1 in each period from `phase` on, on the scale of `cost`."""
        if self.periods is None:
            return 1.0 if self.is_average else 1 / (1 - self.discount)
        return float((self.discount ** np.arange(self.periods - phase)).sum())

    def ceiling(self, odds: float = NEGLIGIBLE) -> int:
        """A position so high that its last unit is needed in time only at these odds."""
        ahead = self.tails.shortfall(self.least_capacity, self.discount, odds)
        return self.tails.total(self.slots, odds) + ahead + 2

    @cached_property
    def likely_ceiling(self) -> int:
        """A position that should lie above every level. The methods check that it did."""
        return self.ceiling(math.log(self.shortage / max(min(self.echelon_holding), self.tie)))

    def depth(self) -> int:
        """How far a position can fall, from an empty pipeline, at odds that count."""
        behind = self.tails.shortfall(self.least_capacity, self.discount)
        return self.tails.total(self.slots) + behind + 1

    def totals(self, costs: Floats) -> Floats:
        """From a cost per phase and state to its total from then on, or its long-run mean."""
        discount, moves = self.discount, self.demand.moves
        if costs.size == 1:
            return costs * self.annuity()
        if self.is_average:
            shares = np.ones(1) if len(moves) == 1 else long_run_shares(moves)
            return np.full(costs.shape, (costs @ shares).mean())
        later = np.zeros(len(moves))
        if self.periods is None and len(moves) == 1:
            later += discount ** np.arange(len(costs)) @ costs / (1 - discount ** len(costs))
        elif self.periods is None:
            later += np.linalg.solve(np.eye(len(moves)) - discount * moves, costs[0])
        totals = np.empty_like(costs)
        for phase in reversed(range(len(costs))):
            later = totals[phase] = costs[phase] + discount * (moves @ later)
        return totals


def positions(stock: Stock) -> list[int]:
    """Each stage's echelon position: all stock at it, on the way to it, and below it."""
    return list(accumulate(map(sum, stock)))
