"""One item of a plan: its past, its stock to come, and what a change would do."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Annotated, Any

from pydantic import BaseModel, Field

from basestock.catalogue.item_plans import plan_item
from basestock.catalogue.order_lists import Quantity, broken_rules
from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import ALTERNATIVES, Site
from basestock.catalogue.results import Figure, ItemPlan, SitePlan, figure
from basestock.catalogue.sites import trees_of
from basestock.catalogue.stocking import Stocking, stockings_of
from basestock.catalogue.work import Group, ItemWork
from basestock.messages import review as messages
from solver import FieldError, InputError
from solver.hosting import NUMERIC, Spec, parse, unknown_name

_Number = Annotated[float, NUMERIC]
_FEWEST_AHEAD, _MOST_AHEAD = 6, 120


class SiteChange(Spec):
    """What to assume for one site. A field that is left out stays as it was."""

    fill_rate: _Number | None = None
    lead_time: _Number | None = None
    lead_time_days: _Number | None = None
    stock: _Number | None = Field(None, description="On hand less reserved.")
    order: Quantity | None = Field(None, description="A quantity of your own, to be checked.")


class ItemChanges(Spec):
    """Nothing is stored: the plan stays as it is."""

    sites: dict[str, SiteChange] = Field({}, description="By the sites' names.")


class Point(BaseModel):
    date: date
    quantity: Figure | None


class SiteReview(BaseModel):
    name: str
    history: list[Point] = Field(description="The sales of the latest periods, by their first day.")
    forecast_dates: list[date] = Field(description="The first day of each period of `forecast`.")
    projected_stock: list[Point] = Field(
        description="Here and downstream, on the mean forecast, with no order after today's. "
        "A day with a receipt has a point before it and one after."
    )
    receipts: list[Point] = Field(description="The open orders.")
    broken_rules: list[str] = Field(description="What speaks against the `order` that you gave.")


class ItemReview(BaseModel):
    """An item as planned, or with the changes asked for."""

    item: ItemPlan
    sites: list[SiteReview] = Field(description="In the order of the item's own.")


def review_item(group: Group, index: int, asked: object) -> ItemReview:
    timeline, changes = Timeline(group.as_of, group.period), parse(ItemChanges, asked).sites
    work = _changed(group.items[index], changes)
    item = plan_item(timeline, work)
    if not (item.sites and work.item):
        return ItemReview(item=item, sites=[])
    own = {name: change.order for name, change in changes.items() if change.order is not None}
    orders = {site.name: own.get(site.name, site.order) for site in item.sites}
    trees = (stockings_of(timeline, work, places) for places in trees_of(work.item.sites))
    stockings = sorted((each for tree in trees for each in tree), key=lambda each: each.place)
    reviews = [
        _site_review(
            work, each, plan, orders[plan.name], broken_rules(item, plan, orders) if own else []
        )
        for each, plan in zip(stockings, item.sites, strict=True)
    ]
    return ItemReview(item=item, sites=reviews)


def _changed(work: ItemWork, changes: Mapping[str, SiteChange]) -> ItemWork:
    if work.item is None:
        return work
    sites = {site.name: site for site in work.item.sites}
    for name, change in changes.items():
        if name not in sites:
            raise InputError.at(f"sites.{name}", unknown_name(name, sites))
        fields: dict[str, Any] = change.model_dump(exclude_none=True, exclude={"order"})
        if fields and work.shared:
            raise InputError.at(f"sites.{name}", messages.SHARES_A_RESOURCE())
        if "stock" in fields:
            fields |= {"on_hand": fields.pop("stock"), "reserved": None}
        replaced = {
            other: None for names in ALTERNATIVES if fields.keys() & {*names} for other in names
        }
        try:
            sites[name] = parse(Site, dict(sites[name]) | replaced | fields)
        except InputError as error:
            faults = (FieldError(f"sites.{name}.{field}", text) for field, text in error.errors)
            raise InputError(*faults) from None
    if not changes:
        return work
    return work.model_copy(
        update={"item": work.item.model_copy(update={"sites": [*sites.values()]})}
    )


def _site_review(
    work: ItemWork, each: Stocking, plan: SitePlan, order: float, broken: list[str]
) -> SiteReview:
    timeline, past = each.timeline, work.demands.get(each.place)
    figures = past.history if past else []
    return SiteReview(
        name=plan.name,
        history=[
            Point(date=timeline.day_after(at - len(figures) - past.elapsed), quantity=sold)
            for at, sold in enumerate(figures)
            if past
        ],
        forecast_dates=[
            timeline.day_after(at) for at in range(len(plan.forecast.mean) if plan.forecast else 0)
        ],
        projected_stock=list(_projected(each, order)),
        receipts=[_point(timeline, *receipt) for receipt in each.supply.receipts],
        broken_rules=broken,
    )


def _projected(each: Stocking, order: float) -> Iterator[Point]:
    coming = [*each.supply.receipts, (each.supply.lead_time, order)]
    end = min(max(_FEWEST_AHEAD, *(int(time) + 3 for time, _ in coming)), _MOST_AHEAD)
    held = each.echelon_stock
    quiet = set(range(end + 1)) - {time for time, _ in coming}
    for time, quantity in sorted([*coming, *((period, 0.0) for period in quiet)]):
        if time > end:
            return
        yield _point(each.timeline, time, held - each.cover.sold_by(time))
        if quantity:
            held += quantity
            yield _point(each.timeline, time, held - each.cover.sold_by(time))


def _point(timeline: Timeline, time: float, quantity: float) -> Point:
    return Point(date=timeline.day_after(time), quantity=figure(round(quantity, 3)))
