"""One site's stock, period by period: it orders, receives, sells, and backlogs what it lacks."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.hosting import Floats

# From past sales, net stock and goods in transit (next arrival first) to each item's order.
Ordering = Callable[[Floats, Floats, Floats], Floats]


class Terms(NamedTuple):
    """Of every item. It has either a backorder cost or a fill rate."""

    lead_time: int
    holding_cost: float
    backorder_cost: float | None
    fill_rate: float | None
    capacity: float | None


class Outcome(NamedTuple):
    """By item. Cost and stock are means over the periods that count; the others are totals."""

    cost: Floats
    stock: Floats
    met: Floats
    demand: Floats

    @property
    def fill_rate(self) -> float:
        return float(self.met.sum() / self.demand.sum())


def replay(
    sales: Floats, periods: range, warm_up: int, opening: Floats, terms: Terms, ordering: Ordering
) -> Outcome:
    """`sales` is by item and period. An unknown period, NaN, sells nothing and does not count."""
    net, in_transit = opening, np.zeros((len(sales), terms.lead_time))
    stock, backlog, met, asked, counted = np.zeros((5, len(sales)))
    for period in periods:
        orders = ordering(sales[:, :period], net, in_transit)
        coming = np.c_[in_transit, np.minimum(orders, terms.capacity or np.inf)]
        available, in_transit = net + coming[:, 0], coming[:, 1:]
        demand = np.nan_to_num(sales[:, period])
        net = (available - demand).round(9)
        if period >= periods.start + warm_up:
            counts = np.isfinite(sales[:, period])
            stock += counts * np.maximum(net, 0)
            backlog += counts * np.maximum(-net, 0)
            met += np.clip(available, 0, demand)
            asked += demand
            counted += counts
    cost = terms.holding_cost * stock + (terms.backorder_cost or 0) * backlog
    return Outcome(cost / counted.clip(1), stock / counted.clip(1), met, asked)
