"""What `plan` returns."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver import InputError


class Order(NamedTuple):
    """A row of the output: one stage of one item, or an item's error."""

    item: str
    stage: int | None = None
    order: float | None = None
    level: float | None = None
    stock: float | None = None  # None where it was not given
    in_transit: float | None = None
    reason: str = ""
    assumed: str = ""
    warnings: str = ""
    error: str = ""
    demand: str = ""
    fill_rate: float | None = None
    backorder_cost: float | None = None
    holding_cost: float | None = None
    capacity: float | None = None
    lead_time: float | None = None
    unit: float | None = None
    optimality: str = ""
    reorder_point: float | None = None
    order_multiple: float | None = None
    min_order: float | None = None
    fixed_cost: float | None = None


@dataclass(frozen=True)
class SitePlan:
    """What one site orders today, and why."""

    order: float
    reason: str


@dataclass(frozen=True)
class ItemPlan:
    """One item's sites, the customer's first; or no sites, and an `error`."""

    key: str
    sites: tuple[SitePlan, ...] = ()
    warnings: tuple[str, ...] = ()
    error: InputError | None = None
    _rows: tuple[Order, ...] = field(default=(), repr=False)  # without the warnings and the error


@dataclass(frozen=True)
class Plan:
    """The items in the order of the sales, then those with no sales; and the files' warnings."""

    items: tuple[ItemPlan, ...]
    warnings: tuple[str, ...]
