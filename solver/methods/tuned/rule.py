"""The form of the approximate policy."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.chain.chain import Chain
from solver.model.order_rules import NO_RULES
from solver.simulation.simulated_chain import sizes_of


class Rule(NamedTuple):
    """Levels and caps, and the stock from which its cost is counted."""

    levels: Ints  # by phase and state together, then by stage
    stock_caps: Ints  # on what a stage has on hand and in transit after ordering
    start: Ints  # by slot
    gaps: Ints  # from each level down to its reorder point
    sizes: (
        Ints  # by stage: the multiple and the least order, which may be stricter than the model's
    )


def plain_rule(levels: Ints, stock_caps: Ints, start: Ints) -> Rule:
    return Rule(
        levels, stock_caps, start, np.ones_like(levels), sizes_of([NO_RULES] * len(stock_caps))
    )


def limits_for(chain: Chain) -> tuple[int | None, ...]:
    """Without batches, no stage has a use for more in a period than those below can take."""
    return chain.capacities if chain.has_rules else chain.effective_capacities
