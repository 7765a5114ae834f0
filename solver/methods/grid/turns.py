"""One stage's best order from every state at once.

Arrays have an axis per slot above the gate, then the demand state, then the position X. Stages
take their turns from the gate up, so values pass through the turns from the top down.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats

Orders = NDArray[np.unsignedinteger]


class Turn(NamedTuple):
    """An order takes from the axis `source` (None: the supplier) and adds to `own`."""

    own: int
    source: int | None
    lead_time: int
    capacity: int
    stock_limit: int

    def best(self, values: Floats, tie: float | None) -> tuple[Floats, Orders | None]:
        """The values before the turn from those after it, which are overwritten.

        Given `tie`, also the smallest best order for each state once its arrivals are in.
        """
        if not self.lead_time:
            return self._arriving_now(values, tie)
        least, orders = self._into_transit(values, tie)
        stock, arriving = np.ogrid[: self.stock_limit + 1, : values.shape[self.own + 1]]
        # Only states outside the box overflow, and no state inside it leads to them.
        return least.take(np.minimum(stock + arriving, self.stock_limit), axis=self.own), orders

    def _arriving_now(self, values: Floats, tie: float | None) -> tuple[Floats, Orders | None]:
        """A sliding minimum along the line of an order, by doubling its reach."""
        orders = None if tie is None else self._no_orders(values.shape)
        for shift in _doublings(self.capacity):
            before, after = [slice(None)] * values.ndim, [slice(None)] * values.ndim
            before[self.own], after[self.own] = slice(-shift), slice(shift, None)
            if self.source is not None:
                before[self.source], after[self.source] = slice(shift, None), slice(-shift)
            here, there = values[*before], values[*after]
            if orders is not None and tie is not None:
                np.copyto(orders[*before], orders[*after] + shift, where=there < here - tie)
            np.minimum(here, there, out=here)
        return values, orders

    def _into_transit(self, values: Floats, tie: float | None) -> tuple[Floats, Orders | None]:
        by_order = np.moveaxis(values, self.own + self.lead_time, 0)
        least = by_order[0].copy()
        orders = None if tie is None else self._no_orders(least.shape)
        position = total_along(least.shape, range(self.own, self.own + self.lead_time))
        for order in range(1, self.capacity + 1):
            before, after = [slice(None)] * least.ndim, [slice(None)] * least.ndim
            if self.source is not None:
                before[self.source - 1], after[self.source - 1] = slice(order, None), slice(-order)
            here, there = least[*before], by_order[order][*after]
            fits = position + order <= self.stock_limit
            if orders is not None and tie is not None:
                orders[*before][fits & (there < here - tie)] = order
            np.minimum(here, there, out=here, where=fits)
        return least, orders

    def _no_orders(self, shape: tuple[int, ...]) -> Orders:
        return np.zeros(shape, dtype=np.min_scalar_type(self.capacity))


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
