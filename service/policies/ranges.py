"""The stock values that a table runs over."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from basestock import Policy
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
    """
    unit, flow = _exact(policy.model.unit), _units_per_period(policy)
    varying = [stage for stage, axis in enumerate(given) if axis is None][:_MOST_VARYING_STAGES]
    points = _MOST_POINTS
    while points ** len(varying) > min(most_rows, _MOST_ROWS):
        points -= 1

    def default(stage: int) -> StockRange:
        low = _stage_one_level(policy, context, flow) - 3 * flow // 2 if stage == 0 else 0
        if stage not in varying or points == 1:
            return StockRange((low + flow) * unit, unit, 1)
        width = 2 * flow if stage == 0 or len(given) == 2 else flow
        step = -(-width // (points - 1))
        return StockRange(low * unit, step * unit, width // step + 1)

    return [axis or default(stage) for stage, axis in enumerate(given)]


def _units_per_period(policy: Policy) -> int:
    """About the most that moves in one period."""
    model = policy.model
    busy_period = 2 * max(map(stated_mean, parts_of(model.demand).values()))
    capacities = [stage.capacity for stage in model.stages if stage.capacity is not None]
    return max(units_nearest(min([busy_period, *capacities]), model.unit), 2)


def _stage_one_level(policy: Policy, context: Context, flow: int) -> int:
    """The stock, in units, at which stage 1 stops ordering, with one period's flow upstream.

    The policy is asked, since a table has no level, and ties can end the orders below one.
    """
    model = policy.model
    pipeline = (context["in_transit"] or {}).get(1, 0)
    total = sum(pipeline) if isinstance(pipeline, list) else pipeline
    # A pipeline past the limits is left for the policy to refuse by its own name.
    coming = units_nearest(total, model.unit) if 0 <= total <= MAX_QUANTITY else 0

    def is_enough(position: int) -> bool:
        stock = [position - coming, *[flow] * (len(model.stages) - 1)]
        return not policy.action([quantity_of(x, model.unit) for x in stock], **context).orders[0]

    high = flow
    while not is_enough(high):
        high *= 2
    return bisect_left(range(high), True, key=is_enough) - coming


def _exact(value: float) -> Fraction:
    return Fraction(repr(value))
