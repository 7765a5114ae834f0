"""Reorder points and levels, read from a table of orders by position."""

import numpy as np

from solver.arrays import Ints
from solver.methods.grid.turns import Orders
from solver.methods.solution import NEVER
from solver.model.order_rules import OrderRules
from solver.simulation.ordering import UNLIMITED


def levels_of(orders: Orders, rules: OrderRules, floor: int) -> tuple[Ints, Ints]:
    """By phase and state: the highest position that is ordered up to, and how far the highest one
    that orders lies below it."""
    places = floor + np.arange(orders.shape[-1])
    reorder_points = np.where(orders > 0, places, NEVER).max(axis=-1)
    # The smallest order may be forced past the level.
    levels = np.where(orders > rules.least, places + orders, NEVER).max(axis=-1)
    never = reorder_points == NEVER
    levels = np.where(levels == NEVER, reorder_points + rules.least, levels)
    levels = np.maximum(levels, reorder_points + rules.multiple)
    return np.where(never, NEVER, levels), np.where(never, 1, levels - reorder_points)


def describes(
    rules: OrderRules, capacity: int | None, levels: Ints, gaps: Ints, orders: Orders, floor: int
) -> bool:
    """Whether the table is `order_up_to` of these."""
    multiple, least, _ = rules
    wanted = levels[..., None] - (floor + np.arange(orders.shape[-1]))
    sizes = np.clip(wanted - wanted % multiple, least, capacity or UNLIMITED)
    return np.array_equal(orders, np.where(wanted >= gaps[..., None], sizes, 0))
