"""What is asked of the orders for an outlook, and what is answered."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import add, or_
from typing import Any, NamedTuple

import numpy as np

from solver.forecasting.outlook import Outlook
from solver.limits import MIN_UNIT
from solver.model.model import Stage
from solver.policy.answers import Action, Amount, Limit
from solver.units import is_multiple, quantity_of, units_down

LONGEST_HORIZON = 400
_FURTHEST_PEAK = 52
_POINTS = 2_000  # that the demand of a lead time should span at most


class Terms(NamedTuple):
    """A chain and its stock, with either a backorder cost or a fill rate to reach."""

    stages: Sequence[Stage]
    extra_lead_time: float  # at stage 1: the part of a period beyond its whole ones
    backorder_cost: float | None
    fill_rate: float | None
    stock: Sequence[float]
    in_transit: Sequence[Sequence[float]]  # for each stage, at least its lead time long
    unit: float | None = None
    wants_exact: bool = False  # however long that takes

    @property
    def cover(self) -> float:
        """The periods of demand that an order to the supplier has to meet."""
        return sum(stage.lead_time + 1 for stage in self.stages) + self.extra_lead_time

    @property
    def least_capacity(self) -> float:
        return min((stage.capacity for stage in self.stages if stage.capacity), default=math.inf)


class Advice(NamedTuple):
    """Today's orders, with what describes the policy today."""

    action: Action
    levels: Sequence[Amount | None] | None
    reorder_points: Sequence[Amount | None] | None
    backorder_cost: float
    fill_rate: float | None
    unit: float
    warnings: tuple[str, ...] = ()
    stock_caps: Sequence[Amount | None] | None = None

    def approximate(self) -> "Advice":
        action = self.action._replace(optimality="approximate")
        action._background = self.action._background
        return self._replace(action=action)


class Choice(NamedTuple):
    """One stage's order, in units. The level and the reorder point are None for a table."""

    order: int
    limited_by: Limit
    level: int | None
    reorder_point: int | None


def advice_of(
    choices: Sequence[Choice],
    positions: Sequence[int],
    terms: Terms,
    unit: float,
    backorder_cost: float,
    fill_rate: float | None,
) -> Advice:
    def shown(figures: Iterable[int | None]) -> tuple[Any, ...]:
        return tuple(None if each is None else quantity_of(each, unit) for each in figures)

    orders, limits, levels, points = zip(*choices, strict=True)
    after = map(add, positions, orders)
    action = Action(shown(orders), shown(positions), shown(after), limits, "exact", ())
    coming = accumulate(map(any, terms.in_transit), or_)
    action._background = list(zip(shown(levels), coming, shown(points), terms.stages, strict=True))
    return Advice(action, shown(levels), shown(points), backorder_cost, fill_rate, unit)


def unit_for(outlook: Outlook, terms: Terms) -> float:
    """Fine enough to keep the mean and the spread, coarse enough to be quick, and in step with the
    order multiples."""
    if terms.unit:
        return terms.unit
    mean = float(outlook.ahead(math.ceil(terms.cover) + 4).mean())
    std = math.sqrt(outlook.variances(np.array(mean)))
    unit = 10.0 ** math.floor(math.log10(max(min(mean / 20, std / 4 or mean), MIN_UNIT)))
    if unit < 1:
        unit = 1.0 if outlook.is_whole or not mean else unit
    else:
        reach = terms.cover * mean + 8 * std * math.sqrt(terms.cover)
        unit = min(unit, 10.0 ** max(math.ceil(math.log10(reach / _POINTS)), 0))
    multiples = [max(s.order_multiple, MIN_UNIT) for s in terms.stages if s.order_multiple]
    smallest = terms.least_capacity
    while unit > max(smallest / 20, 1) or smallest < unit > MIN_UNIT:
        unit /= 10
    if not multiples:
        return unit
    step = math.gcd(*(round(each / MIN_UNIT) for each in multiples)) * MIN_UNIT
    step = float(f"{step:.12g}")
    if step <= unit:
        pack = math.lcm(*(round(each / step) for each in multiples)) * step
        return float(f"{pack * units_down(unit, pack):.12g}") or step
    while not is_multiple(step, unit):
        unit = (
            float(math.gcd(int(step), int(unit))) if step.is_integer() and unit > 1 else unit / 10
        )
    return float(f"{unit:.12g}")


def batch_periods(stage: Stage, mean: float) -> float:
    """How long a batch lasts that a minimum or a fixed cost asks for."""
    economic = math.sqrt(2 * stage.fixed_cost * mean / stage.holding_cost)
    return max(stage.min_order, economic) / mean if mean else 0.0


def periods_ahead(outlook: Outlook, terms: Terms, is_long_run: bool = False) -> int:
    """How many orders to plan, so that the end of the horizon leaves today's as it is."""
    mean, periods = float(np.mean(outlook.means)), 6.0
    if (capacity := terms.least_capacity) < math.inf:
        # To the end of any coming peak that the periods before it cannot make up for.
        means = outlook.ahead(math.floor(terms.cover) + _FURTHEST_PEAK)[
            math.floor(terms.cover) - 1 :
        ]
        excess = (means - 0.9 * capacity).cumsum()
        is_peak = (means > max(capacity, 1.1 * means[0])) & (excess > -capacity)
        periods = max(periods, np.flatnonzero(is_peak).max(initial=0) + 2)
        if is_long_run:  # A backlog lasts about twice this many periods.
            periods += 6 * float(outlook.variances(np.array(mean))) / (capacity - mean) ** 2
    batches = (4 * batch_periods(stage, mean) for stage in terms.stages)
    return math.ceil(min(max(periods, *batches), LONGEST_HORIZON))
