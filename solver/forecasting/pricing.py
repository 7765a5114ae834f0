"""The backorder cost that would meet a fill-rate target, if demand stayed as it is."""

import math
from collections.abc import Callable

_CLOSE = 0.04  # of the shortfall that the target allows
_NARROW = 1.1  # between a cost that misses and one that meets
_LEAST, _MOST = 1e-3, 1e6  # times the holding cost


def price_of(
    rate_at: Callable[[float], float], holding_cost: float, target: float
) -> tuple[float, float]:
    """A cost that meets the target with little to spare, and its fill rate.

    What goes unmet falls about as one over the cost, so each try points to the next.
    """
    allowed, odds = 1 - target, min(target / (1 - target), _MOST)
    low, high, found = 0.0, math.inf, None
    while True:
        rate = rate_at(cost := float(f"{holding_cost * odds:.4g}"))
        if rate >= target - 1e-9:
            high, found = odds, (cost, rate)
        else:
            low = odds
        if (
            0 <= rate - target < _CLOSE * allowed
            or high <= max(_NARROW * low, _LEAST)
            or low >= _MOST
        ):
            return found or (cost, rate)
        factor = (1 - rate) / ((1 - _CLOSE / 2) * allowed)
        if low and found:  # Levels move in whole steps, so keep away from the ends.
            margin = (high / low) ** 0.3
            odds = min(max(odds * factor, low * margin), high / margin)
        else:
            factor = min(max(factor, 0.05), 1 / 1.15) if found else min(max(factor, 1.15), 20)
            odds = min(max(odds * factor, _LEAST), _MOST)
