"""The stock values that a table runs over."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from basestock import Model, Policy, Stage
from basestock.hosting import (
    MAX_QUANTITY,
    parts_of,
    quantity_of,
    quoted,
    stated_mean,
    units_nearest,
)
from service.http.query import number
from service.messages import requests as messages
from service.policies.state_params import Context

# Default ranges make a table that a person can read.
_MOST_POINTS = 21
_MOST_ROWS = 512
_MOST_VARYING_STAGES = 3


@dataclass(frozen=True)
class StockRange:
    """Held as fractions, so that steps of 0.1 arrive exactly at the end."""

    low: Fraction
    step: Fraction
    count: int

    @classmethod
    def read(cls, text: str, unit: float) -> Self:
        span, has_step, step_text = text.partition(":")
        ends = span.split("..")
        try:
            low, high = _exact(number(ends[0])), _exact(number(ends[-1]))
            step = _exact(number(step_text) if has_step else unit)
        except ValueError:
            raise ValueError(messages.NOT_A_RANGE(given=quoted(text))) from None
        if len(ends) > 2 or "..." in span:
            raise ValueError(messages.NOT_A_RANGE(given=quoted(text)))
        if high < low or step <= 0:
            raise ValueError(messages.EMPTY_RANGE(given=quoted(text)))
        return cls(low, step, (high - low) // step + 1)

    def values(self) -> list[float]:
        exact = (self.low + index * self.step for index in range(self.count))
        return [int(value) if value.denominator == 1 else float(value) for value in exact]


def default_ranges(
    policy: Policy, context: Context, given: Sequence[StockRange | None], most_rows: int
) -> list[StockRange]:
    """Fill the gaps in `given` with ranges that multiply to at most `most_rows` rows.

    Stage 1 ranges around its level, and the others from empty to one period's flow. Only a
    chain of two stages goes on into overstock, which takes long to solve on longer ones.
    With order rules, the ranges widen to hold a batch.
    """
    unit, flow = _exact(policy.model.unit), _units_per_period(policy)
    batches = _batches(policy.model)
    usual = [max(flow, batch) for batch in batches]
    varying = [stage for stage, axis in enumerate(given) if axis is None][:_MOST_VARYING_STAGES]
    points = _MOST_POINTS
    while points ** len(varying) > min(most_rows, _MOST_ROWS):
        points -= 1

    def default(stage: int) -> StockRange:
        low, reach = 0, flow
        if stage == 0:
            # Far backlogs are slow to solve for a chain, so it gets half as much room for a batch.
            reach = max(flow, batches[0] if len(given) == 1 else batches[0] // 2)
            low = _stage_one_level(policy, context, usual) - 3 * reach // 2
        if stage not in varying or points == 1:
            return StockRange((usual[stage] if stage else low + reach) * unit, unit, 1)
        width = 2 * reach if stage == 0 or len(given) == 2 else reach
        if stage and batches[stage] > width // 2:  # The last value must be able to ship a batch.
            return StockRange(
                Fraction(0), -(-max(width, batches[stage]) // (points - 1)) * unit, points
            )
        step = -(-width // (points - 1))
        return StockRange(low * unit, step * unit, width // step + 1)

    return [axis or default(stage) for stage, axis in enumerate(given)]


def _units_per_period(policy: Policy) -> int:
    """About the most that moves in one period."""
    model = policy.model
    capacities = [stage.capacity for stage in model.stages if stage.capacity is not None]
    return max(units_nearest(min([2 * _peak_mean(model), *capacities]), model.unit), 2)


def _peak_mean(model: Model) -> float:
    return max(map(stated_mean, parts_of(model.demand).values()))


def _batches(model: Model) -> list[int]:
    """In units: the batch of stage 1, and the largest that is drawn from each other stage."""
    sizes = [_batch(stage, _peak_mean(model), model.backorder_cost) for stage in model.stages]
    return [units_nearest(max(sizes[: max(j, 1)]), model.unit) for j in range(len(sizes))]


def _batch(stage: Stage, mean: float, backorder_cost: float) -> float:
    """The least order allowed, or the economic order quantity with backorders if that is more."""
    economic = math.sqrt(
        2 * stage.fixed_cost * mean * (1 / stage.holding_cost + 1 / backorder_cost)
    )
    pack = stage.order_multiple or 0
    batch = max(economic, stage.min_order, pack)
    if pack:
        batch = math.ceil(batch / pack) * pack
    return min(batch, stage.capacity or MAX_QUANTITY / 8)  # The ranges must stay within the limit.


def _stage_one_level(policy: Policy, context: Context, flows: Sequence[int]) -> int:
    """The stock, in units, at which stage 1 stops ordering, with one period's flow upstream.

    The policy is asked, since a table has no level, and ties can end the orders below one.
    """
    model = policy.model
    pipeline = (context["in_transit"] or {}).get(1, 0)
    total = sum(pipeline) if isinstance(pipeline, list) else pipeline
    # A pipeline past the limits is left for the policy to refuse by its own name.
    coming = units_nearest(total, model.unit) if 0 <= total <= MAX_QUANTITY else 0

    def is_enough(position: int) -> bool:
        stock = [position - coming, *flows[1:]]
        return not policy.action([quantity_of(x, model.unit) for x in stock], **context).orders[0]

    high = flows[0]
    while not is_enough(high):
        high *= 2
    return bisect_left(range(high), True, key=is_enough) - coming


def _exact(value: float) -> Fraction:
    return Fraction(repr(value))
