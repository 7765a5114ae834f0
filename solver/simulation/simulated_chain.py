"""The physical chain, in whole units. Its stock is one row of slots: for each stage what is on
hand, and then what is in transit, next arrival first."""

from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Stock
from solver.model.consistency import adjusted_costs
from solver.model.model import Model
from solver.simulation.ordering import UNLIMITED
from solver.units import units_down


class SimulatedChain(NamedTuple):
    on_hand: Ints  # each stage's first slot, and last the number of slots
    capacities: Ints
    holding: Floats  # by stage, and last 0 for the supplier
    backorder: float

    @classmethod
    def of(cls, model: Model) -> Self:
        (holding, backorder), unit = adjusted_costs(model), model.unit
        return cls(
            np.cumsum([0, *(stage.lead_time + 1 for stage in model.stages)]),
            np.array(
                [units_down(s.capacity, unit) if s.capacity else UNLIMITED for s in model.stages]
            ),
            np.array([*holding, 0]) * unit,
            backorder * unit,
        )

    @property
    def slots(self) -> int:
        return int(self.on_hand[-1])

    def by_stage(self, slots: Ints) -> Stock:
        flat, edges = slots.tolist(), self.on_hand.tolist()
        return tuple(tuple(flat[a:b]) for a, b in pairwise(edges))
