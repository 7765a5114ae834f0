"""One stage's best order from every state at once.

Arrays have an axis per slot above the gate, then the demand state, then the position X. Stages
take their turns from the gate up, so values pass through the turns from the top down.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats
from solver.chain.chain import Stock
from solver.chain.process import When
from solver.model.order_rules import NO_RULES, OrderRules

Orders = NDArray[np.unsignedinteger]


class Turn(NamedTuple):
    """An order takes from the axis `source` (None: the supplier) and adds to `own`."""

    own: int
    source: int | None
    lead_time: int
    capacity: int
    stock_limit: int
    rules: OrderRules = NO_RULES
    slot_step: int = 1  # the units from one place on a transit axis to the next

    def best(self, values: Floats, tie: float | None) -> tuple[Floats, Orders | None]:
        """The values before the turn from those after it, which are overwritten.

        Given `tie`, also the smallest best order for each state once its arrivals are in.
        """
        if not self.lead_time:
            return self._arriving_now(values, tie)
        least, orders = self._into_transit(values, tie)
        stock, arriving = np.ogrid[: self.stock_limit + 1, : values.shape[self.own + 1]]
        arrived = stock + arriving * self.slot_step
        # Only states outside the box overflow, and no state inside it leads to them.
        return least.take(np.minimum(arrived, self.stock_limit), axis=self.own), orders

    def _arriving_now(self, values: Floats, tie: float | None) -> tuple[Floats, Orders | None]:
        """A sliding minimum along the line of an order, by doubling its reach."""
        multiple, least, fixed_cost = self.rules
        first = 0 if self.rules.is_multiple_only else least
        ordering = values + fixed_cost if first else values
        extras = None if tie is None else self._no_orders(values.shape)
        for packs in _doublings((self.capacity - first) // multiple):
            self._improve((ordering, extras), (ordering, extras), packs * multiple, tie)
        if not first:
            return values, extras
        orders = None if tie is None else self._no_orders(values.shape)
        self._improve((values, orders), (ordering, extras), first, tie)
        return values, orders

    def _improve(
        self,
        best: tuple[Floats, Orders | None],
        further: tuple[Floats, Orders | None],
        shift: int,
        tie: float | None,
    ) -> None:
        """Takes the values and orders that lie `shift` further on, where they are better."""
        (values, orders), (others, extras) = best, further
        before, after = [slice(None)] * values.ndim, [slice(None)] * values.ndim
        before[self.own], after[self.own] = slice(-shift), slice(shift, None)
        if self.source is not None:
            before[self.source], after[self.source] = slice(shift, None), slice(-shift)
        here, there = values[*before], others[*after]
        if orders is not None and extras is not None and tie is not None:
            np.copyto(orders[*before], extras[*after] + shift, where=there < here - tie)
        np.minimum(here, there, out=here)

    def _into_transit(self, values: Floats, tie: float | None) -> tuple[Floats, Orders | None]:
        by_order = np.moveaxis(values, self.own + self.lead_time, 0)
        least = by_order[0].copy()
        orders = None if tie is None else self._no_orders(least.shape)
        steps = np.where(np.arange(least.ndim) == self.own, 1.0, self.slot_step)
        position = total_along(least.shape, range(self.own, self.own + self.lead_time), steps)
        for order in range(self.rules.least, self.capacity + 1, self.rules.multiple):
            before, after = [slice(None)] * least.ndim, [slice(None)] * least.ndim
            if self.source is not None:
                before[self.source - 1], after[self.source - 1] = slice(order, None), slice(-order)
            here, there = least[*before], by_order[order // self.slot_step][*after]
            if self.rules.fixed_cost:
                there = there + self.rules.fixed_cost
            fits = position + order <= self.stock_limit
            if orders is not None and tie is not None:
                orders[*before][fits & (there < here - tie)] = order
            np.minimum(here, there, out=here, where=fits)
        return least, orders

    def _no_orders(self, shape: tuple[int, ...]) -> Orders:
        return np.zeros(shape, dtype=np.min_scalar_type(self.capacity))


def play_turns(
    tables: Mapping[int, Orders], place: int, upstream: Stock, when: When, steps: Sequence[int]
) -> list[int]:
    """The orders of one period. `place` is on the position's axis; `steps` are the slot steps."""
    slots, orders = [list(each) for each in upstream], []
    for turn in range(len(slots) + 1):
        own = slots[turn - 1] if turn else []
        if len(own) > 1:
            own[0] += own.pop(1)
        cell = [
            quantity // step if wait else quantity
            for each, step in zip(slots, steps, strict=True)
            for wait, quantity in enumerate(each)
        ]
        orders.append(order := int(tables[turn][when.phase, *cell, when.state, place]))
        if turn < len(slots):
            slots[turn][0] -= order
        if not turn:
            place += order
        elif len(upstream[turn - 1]) > 1:
            own.append(order)
        else:
            own[0] += order
    return orders


def total_along(shape: tuple[int, ...], axes: range, rates: Floats | None = None) -> Floats:
    """The sum of the indices on these axes, each times its rate, ready to broadcast."""
    indices = np.indices(shape, sparse=True)
    total = np.zeros([1] * len(shape))
    for axis in axes:
        total = total + indices[axis] * (1 if rates is None else rates[axis])
    return total


def _doublings(reach: int) -> Iterator[int]:
    covered = 1
    while covered <= reach:
        shift = min(covered, reach + 1 - covered)
        yield shift
        covered += shift
