"""Today's batch at a warehouse whose shop takes at most K a period.

The state is in two parts: the echelon position that could have been passed on at K a period, and
what waits behind that. A batch joins what waits, and the shop's cost depends on the first part.
"""

import numpy as np

from solver.arrays import Floats
from solver.chain.expectation import Expectation
from solver.chain.pmf import Pmf
from solver.forecasting.buying import Buying
from solver.methods.grid.turns import Turn
from solver.model.order_rules import OrderRules

_MOST_CELLS = 1_500_000  # over all periods, which takes about 50 ms


def batch_today(buying: Buying, position: int, useful: int, ceiling: int) -> int | None:
    """None where that is too much work. `useful` is as for `Buying.choice`, and nothing can be
    passed on above `ceiling`."""
    (rules, capacity, holding, flow, pack), window = buying.buyer, buying.window
    assert flow
    stretch, ordering = buying.stretch, np.flatnonzero(buying.orders)
    point = buying.floor + int(ordering.max(initial=0))
    if position > point + flow:
        return 0
    batch = buying.order_at(point) + rules.least
    high = min(window.high, ceiling, point + 2 * batch + flow)
    passed = min(position + useful - flow, high - 1)
    low = max(window.low, min(passed, point) - stretch.lag(flow) - flow - rules.multiple)
    size, waiting = high - low, max(position - passed, flow) + batch + flow
    if passed < low or size <= rules.multiple or size * waiting * stretch.periods > _MOST_CELLS:
        return None
    held = np.add.outer(np.arange(waiting), np.arange(size, dtype=float))[:, None]
    costs = buying.costs_below[:, low - window.low :][:, :size]
    passing = Turn(-1, 0, 0, flow, 0, OrderRules(pack, pack))
    ordering_turn = Turn(0, None, 0, min(capacity or waiting, waiting), 0, rules)
    values: Floats = costs[-1] + (holding + buying.closing) * held
    for period in reversed(range(stretch.periods - 1)):
        later = ordering_turn.best(passing.best(values, None)[0], None)[0]
        values = Expectation([Pmf(0, buying.demands[period])]).of(later, rules.multiple)
        values = values + costs[min(period, len(costs) - 1)] + holding * held
    orders = ordering_turn.best(passing.best(values, None)[0], buying.tie)[1]
    assert orders is not None
    return int(orders[position - passed, 0, passed - low])
