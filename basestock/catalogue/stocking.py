"""One site of an item: its terms and its supply, and what a plan shows and says of it."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from basestock.catalogue import defaults
from basestock.catalogue.cover import Cover
from basestock.catalogue.limiting import SiteOrder
from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import Item, Site
from basestock.catalogue.results import Figure, SiteForecast, SitePlan, figure
from basestock.catalogue.sites import where
from basestock.catalogue.supply import supply_at
from basestock.catalogue.work import ItemWork, SiteDemand
from basestock.messages import planning as messages
from solver import FieldError, InputError, Stage
from solver.hosting import MAX_LEAD_TIME, Outlook, outlook_of, parse

_RULES = ("capacity", "order_multiple", "min_order", "fixed_cost")


class Levels(NamedTuple):
    level: Figure | None = None  # of the stock here and downstream
    reorder_point: Figure | None = None  # of its own, as is the maximum
    maximum: Figure | None = None


class TreePlan(NamedTuple):
    """Of sites that draw on one another, from the customer's end."""

    sites: list[SitePlan]
    warnings: list[str]
    is_exact: bool
    unit: float


class Stocking:
    """`fed` are the sites that order from it. Faults name its fields as the request does."""

    def __init__(
        self,
        timeline: Timeline,
        item: Item,
        place: int,
        past: SiteDemand | None,
        fed: Sequence["Stocking"],
    ) -> None:
        self.timeline, self.item, self.place, self.fed = timeline, item, place, fed
        self.site, self._past = item.sites[place], past
        self.where = where(self.site, item)
        self.supply = supply_at(self.site, timeline, self.where)
        self.stage = self._stage()
        self.outlook: Outlook | None = past.outlook if past else None
        if self.site.demand is not None:
            self.outlook = outlook_of(self.site.demand, self.site.state)
        self.below: list[Stocking] = [each for site in fed for each in (*site.below, site)]
        self.depth: int = 1 + max((site.depth for site in fed), default=0)
        self.sellers = [each for each in (*self.below, self) if each.outlook]
        self.cover = Cover(timeline, [each.outlook for each in self.sellers if each.outlook])

    def _stage(self) -> Stage:
        site, path = self.site, f"sites.{self.place}"
        cheapest = [each.stage.holding_cost * defaults.UPSTREAM_HOLDING_SHARE for each in self.fed]
        holding_cost = site.holding_cost or min(cheapest, default=defaults.DEFAULT_HOLDING_COST)
        if self.supply.lead_time >= MAX_LEAD_TIME + 1:
            field = "lead_time" if site.lead_time_days is None else "lead_time_days"
            message = messages.LEAD_TIME_TOO_LONG(limit=MAX_LEAD_TIME, period=self.timeline.period)
            raise InputError.at(f"{path}.{field}", message)
        # Goods that reach a source within a period are shipped on at its end in any case.
        data = {"holding_cost": holding_cost, "lead_time": math.floor(self.supply.lead_time)}
        try:
            return parse(Stage, data | {n: getattr(site, n) for n in _RULES if getattr(site, n)})
        except InputError as error:
            faults = (FieldError(f"{path}.{field}", text) for field, text in error.errors)
            raise InputError(*faults) from None

    def remarks(self, order: SiteOrder) -> Iterator[str]:
        site, place = self.site, self.where
        if site.on_hand is None:
            yield messages.STOCK_UNKNOWN(where=place)
        if site.backorder_cost and not site.holding_cost and (self.outlook or not self.fed):
            yield messages.HOLDING_COST_ASSUMED()
        if site.holding_cost and not all(e.site.holding_cost for e in self.below if not e.fed):
            yield messages.SOURCE_COST_AGAINST_ASSUMED(where=place)
        aims = [(each.site.fill_rate, each.site.backorder_cost) for each in self.sellers]
        if self.fed and (site.fill_rate, site.backorder_cost) not in [(None, None), *aims]:
            yield messages.TARGET_AT_SOURCE(where=place)
        is_batch = order.quantity and (site.min_order or site.order_multiple or site.fixed_cost)
        if is_batch and self.cover.days(order.quantity) is None:
            yield messages.ORDER_LASTS_YEARS(where=place)
        if site.fixed_cost and not site.holding_cost:
            yield messages.FIXED_COST_AGAINST_ASSUMED(where=place)
        if order.limited_by == "max_stock":
            yield messages.CUT_BY_MAX_STOCK(max_stock=site.max_stock, where=place)
        if late := self.supply.late:
            template = messages.LATE_RECEIPT if order.quantity else messages.DISTANT_RECEIPT
            due = self.timeline.day_after(late[0].time)
            yield template(quantity=sum(each.quantity for each in late), due=due, where=place)

    def awaited(self, order: SiteOrder) -> str | None:
        """The warning on a receipt that stands in for today's order, but comes too late."""
        if self.fed or not (receipt := self.cover.awaited(self.supply, order.quantity)):
            return None
        due = self.timeline.day_after(receipt.time)
        return messages.RECEIPT_AFTER_STOCK_OUT(
            quantity=receipt.quantity, due=due, where=self.where
        )

    def plan(
        self,
        tree: Sequence["Stocking"],
        order: SiteOrder,
        levels: Levels,
        backorder_cost: float | None,
        fill_rate: float | None,
    ) -> SitePlan:
        site, supply, sells = self.site, self.supply, self.outlook is not None
        level, point, maximum = levels
        if point is not None and maximum is not None:
            point, maximum = _within_max_stock(point, maximum, site)
        reason, unit_cost = order.reason, self.item.unit_cost
        if tree[-1].has_unknown_stock:
            reason = messages.STOCK_NOT_GIVEN(reason=reason)
        return SitePlan(
            name=site.name,
            source=site.source or None,
            supplier=site.supplier,
            resource=site.resource,
            capacity_use=figure(self.capacity_use) if site.resource else None,
            stage=self.depth,
            order=figure(order.quantity),
            due=self.timeline.day_after(supply.lead_time),
            reason=str(reason),
            limited_by=order.limited_by,
            order_value=None if unit_cost is None else figure(order.quantity * unit_cost),
            days_of_cover=self.cover.days(supply.stock),
            stockout_date=self.cover.stockout_date(self.echelon_stock, supply.receipts),
            reorder_point=point if self.item.active else None,
            maximum=maximum if self.item.active else None,
            level=level,
            stock=None if site.on_hand is None else figure(supply.stock),
            in_transit=figure(supply.on_order),
            demand=self._past.reason if self._past else None,
            forecast=self._forecast(tree[-1]) if sells else None,
            fill_rate=fill_rate and round(fill_rate, 4) if sells else None,
            backorder_cost=float(f"{backorder_cost:.6g}") if backorder_cost and sells else None,
            holding_cost=self.stage.holding_cost,
            lead_time=figure(round(supply.lead_time, 4)),
            **{n: getattr(site, n) and figure(getattr(site, n)) for n in (*_RULES, "max_stock")},
            assumed=_assumed(site, self.stage, sells),
        )

    @property
    def echelon_stock(self) -> float:
        """What is at or on its way to a site below is this echelon's already."""
        return self.supply.stock + sum(s.supply.stock + s.supply.on_order for s in self.below)

    @property
    def capacity_use(self) -> float:
        return 1.0 if self.site.capacity_use is None else self.site.capacity_use

    @cached_property
    def has_unknown_stock(self) -> bool:
        return any(each.site.on_hand is None for each in (self, *self.below))

    @cached_property
    def reach(self) -> int:
        """The periods until its order can have reached the furthest customer."""
        return self.stage.lead_time + 1 + max((each.reach for each in self.fed), default=0)

    def _forecast(self, root: "Stocking") -> SiteForecast:
        assert self.outlook
        means = self.outlook.ahead(min(max(root.reach + 1, 4), 13))
        rows = means, *self.outlook.interval(means, 0.8)
        mean, low, high = ([figure(float(f"{each:.4g}")) for each in row.tolist()] for row in rows)
        return SiteForecast(mean=mean, low=low, high=high)


def stockings_of(timeline: Timeline, work: ItemWork, places: Sequence[int]) -> list[Stocking]:
    """Of one tree, whose `places` have each site before its source."""
    assert work.item
    fed, found = dict[str | None, list[Stocking]](), list[Stocking]()
    for place in places:
        site = work.item.sites[place]
        below = fed.get(site.name, []) if site.name else []
        found.append(Stocking(timeline, work.item, place, work.demands.get(place), below))
        fed.setdefault(site.source, []).append(found[-1])
    return found


def _within_max_stock(point: Figure, maximum: Figure, site: Site) -> tuple[Figure, Figure]:
    """An ERP that orders by these two must keep `max_stock` as the plan does."""
    if site.max_stock is None:
        return point, maximum
    pack = site.order_multiple or 0
    least = max(site.min_order or 0, pack)
    if pack:
        least = math.ceil(least / pack - 1e-9) * pack
    room = least or maximum - point
    return figure(min(point, site.max_stock - room)), figure(min(maximum, site.max_stock))


def _assumed(site: Site, stage: Stage, sells: bool) -> dict[str, Figure | None]:
    is_missing = {
        "on_hand": site.on_hand is None,
        "lead_time": site.lead_time is None and site.lead_time_days is None,
        "holding_cost": site.holding_cost is None,
        "fill_rate": sells and not (site.fill_rate or site.backorder_cost),
    }
    taken = (0, stage.lead_time, figure(stage.holding_cost), defaults.DEFAULT_FILL_RATE)
    return {name: value for name, value in zip(is_missing, taken, strict=True) if is_missing[name]}
