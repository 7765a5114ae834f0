"""The physical chain, in whole units. Its stock is one row of slots: for each stage what is on
hand, and then what is in transit, next arrival first."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Stock
from solver.model.consistency import adjusted_costs
from solver.model.model import Model
from solver.model.order_rules import OrderRules, largest_order, rules_of
from solver.simulation.ordering import UNLIMITED


class SimulatedChain(NamedTuple):
    on_hand: Ints  # each stage's first slot, and last the number of slots
    capacities: Ints
    holding: Floats  # by stage, and last 0 for the supplier
    backorder: float
    sizes: Ints  # by stage: the multiple, the least order, and `in_whole_packs`' pack and pace
    fixed_costs: Floats

    @classmethod
    def of(cls, model: Model) -> Self:
        (holding, backorder), unit = adjusted_costs(model), model.unit
        return cls(
            np.cumsum([0, *(stage.lead_time + 1 for stage in model.stages)]),
            np.array([largest_order(stage, unit) or UNLIMITED for stage in model.stages]),
            np.array([*holding, 0]) * unit,
            backorder * unit,
            sizes_of([rules_of(stage, unit) for stage in model.stages]),
            np.array([stage.fixed_cost for stage in model.stages]),
        )

    @property
    def slots(self) -> int:
        return int(self.on_hand[-1])

    def by_stage(self, slots: Ints) -> Stock:
        flat, edges = slots.tolist(), self.on_hand.tolist()
        return tuple(tuple(flat[a:b]) for a, b in pairwise(edges))


def sizes_of(rules: Sequence[OrderRules]) -> Ints:
    return np.array([(each.multiple, each.least, 1, 0) for each in rules])
