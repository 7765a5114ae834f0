"""The form of the approximate policy."""

from typing import NamedTuple

from solver.arrays import Ints


class Rule(NamedTuple):
    """Levels and caps, and the stock from which its cost is counted."""

    levels: Ints  # by phase and state together, then by stage
    stock_caps: Ints  # on what a stage has on hand and in transit after ordering
    start: Ints  # by slot
