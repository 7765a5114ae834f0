"""A plan, as `plan` returns it and as `POST /plans` sends it."""

from datetime import date
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Figure = int | float


def figure(quantity: float) -> Figure:
    """Free of binary noise, and an int when whole."""
    quantity = float(f"{quantity:.13g}")
    return int(quantity) if quantity.is_integer() else quantity


def _absent(description: str | None = None) -> Any:
    """A field that is left out of the JSON where it has no value."""
    return Field(None, description=description, exclude_if=lambda value: value is None)


class _Result(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Notice(_Result):
    """A warning."""

    code: str = Field(description="Stays the same in later releases, while the words may change.")
    severity: Literal["check", "info"] = Field(
        description="`check` where the order may be wrong unless the planner acts."
    )
    message: str
    params: dict[str, Any] = Field(description="The figures and names in the message.")


class ItemFault(_Result):
    """One field to change."""

    field: str
    message: str
    code: str
    params: dict[str, Any]


class ItemError(_Result):
    """Why an item has no orders."""

    status: int = Field(description="422 for its input; 500 where its planning failed.")
    detail: str
    errors: list[ItemFault] = []


class SiteForecast(_Result):
    """The demand of the period planned for and the next ones: 4 to 13, as the lead time asks."""

    mean: list[Figure]
    low: list[Figure] = Field(description="Demand is from `low` to `high` in four periods of five.")
    high: list[Figure]


class SitePlan(_Result):
    """What one site orders today, and why."""

    name: str
    source: str | None = Field(description="The site that it orders from; null for a supplier.")
    supplier: str | None
    resource: str | None = _absent("The one that its order draws on.")
    capacity_use: Figure | None = _absent("How much of that resource each unit takes.")
    stage: int = Field(description="1 for a site that feeds no other, 2 for its source, and so on.")
    order: Figure
    due: date = Field(description="When today's order would arrive.")
    reason: str
    limited_by: str = Field(
        description="Why the order is no larger: as for `/action`, or `shared_capacity`, "
        "`max_stock`, `inactive` or `no_demand`."
    )
    order_value: Figure | None = Field(description="The order times the item's `unit_cost`.")
    days_of_cover: int | None = Field(
        description="How long the free stock alone lasts; null if for over two years."
    )
    stockout_date: date | None = Field(
        description="When the stock here and downstream, with the open orders, is expected to run "
        "out without today's order; null if not within two years."
    )
    reorder_point: Figure | None = Field(
        description="Order when this site's own stock and goods on order are at or below this. "
        "Null where levels do not describe the policy."
    )
    maximum: Figure | None = Field(
        description="What such an order raises them to, within the rules."
    )
    level: Figure | None = Field(
        description="The maximum for the stock here and downstream together."
    )
    stock: Figure | None = Field(description="On hand less reserved; null where it was not given.")
    in_transit: Figure = Field(description="All that is on order.")
    demand: str | None = Field(description="What demand is expected here, and why.")
    forecast: SiteForecast | None = Field(description="Null at a site with no customers.")
    fill_rate: float | None = Field(description="The rate expected, where it is known.")
    backorder_cost: float | None = Field(
        description="As given, or as the fill-rate target implies."
    )
    holding_cost: float
    lead_time: Figure = Field(description="In periods.")
    capacity: Figure | None
    order_multiple: Figure | None
    min_order: Figure | None
    fixed_cost: Figure | None
    max_stock: Figure | None
    assumed: dict[str, Figure | None] = Field(
        description="The fields that were not given, with the values taken; null for no limit."
    )


class ItemPlan(_Result):
    """One item's sites, in the order sent; or its `error`."""

    key: str
    description: str | None = None
    optimality: Literal["exact", "approximate"] | None = _absent(
        "`exact` only where the orders are proven best for the expected demand."
    )
    unit: Figure | None = _absent("The step of its quantities.")
    unit_cost: Figure | None = _absent()
    sites: list[SitePlan] | None = _absent()
    warnings: list[Notice] = []
    error: ItemError | None = _absent()


class ResourceLoad(_Result):
    """How much of a resource is taken."""

    name: str
    capacity: Figure
    load: Figure = Field(description="What today's orders take.")
    expected_load: Figure = Field(description="What demand takes per period, over the next 13.")
    items: int = Field(description="How many sites' orders draw on it.")


class Plan(_Result):
    """Today's orders for a catalogue."""

    as_of: date
    period: Literal["day", "week", "month"]
    period_end: date = Field(description="The last day of the period planned for.")
    warnings: list[Notice] = Field(description="What holds for the whole catalogue.")
    resources: list[ResourceLoad] = Field([], description="In the order sent.")
    items: list[ItemPlan] = Field(description="In the order sent.")
