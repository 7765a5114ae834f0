"""Plans one chain of an item's sites."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from basestock.catalogue import defaults
from basestock.catalogue.cover import Cover
from basestock.catalogue.limiting import SiteOrder, limited
from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import Item, Site
from basestock.catalogue.results import Figure, SiteForecast, SitePlan
from basestock.catalogue.sites import fill_rate_of
from basestock.catalogue.supply import Supply, after_shortfall, supply_at
from basestock.catalogue.work import SiteDemand
from basestock.messages import planning as messages
from solver import FieldError, InputError, Stage
from solver.hosting import (
    MAX_LEAD_TIME,
    Advice,
    Outlook,
    Terms,
    advise,
    advise_on_demand,
    outlook_of,
    parse,
    quoted,
    renamed,
)

_RULES = ("capacity", "order_multiple", "min_order", "fixed_cost")


class ChainPlan(NamedTuple):
    sites: list[SitePlan]
    warnings: list[str]
    is_exact: bool
    unit: float


class SiteChain:
    """`sites` run from the customer's end. Faults name fields as a model does."""

    def __init__(
        self, timeline: Timeline, item: Item, sites: list[Site], past: SiteDemand | None
    ) -> None:
        self._timeline, self._item, self._sites, self._past = timeline, item, sites, past
        self._places = [where(site, item) for site in sites]
        self._supplies = [
            supply_at(site, timeline, at) for site, at in zip(sites, self._places, strict=True)
        ]
        self._stages = list(self._each_stage())
        first = sites[0]
        self._outlook: Outlook | None = past.outlook if past else None
        if first.demand is not None:
            self._outlook = outlook_of(first.demand, first.state)

    def plan(self) -> ChainPlan:
        warnings = [each for supply in self._supplies for each in supply.warnings]
        usable, owed = list(self._supplies), [0.0] * len(self._sites)
        for stage in range(self._outlook is not None, len(usable)):
            if (shortfall := -usable[stage].stock) > 0:
                usable[stage], owed[stage] = after_shortfall(usable[stage])
                warnings.append(messages.SHORTFALL(quantity=shortfall, where=self._places[stage]))
        advice = self._advice(usable)
        unit = advice.unit if advice else self._item.unit or 1.0
        orders = [SiteOrder(0, "no_demand", messages.NO_CUSTOMERS())] * len(usable)
        if advice:
            action = advice.action
            reasons = [renamed(reason, self._site_name) for reason in action.reasons]
            orders = list(map(SiteOrder, action.orders, action.limited_by, reasons))
            warnings += advice.warnings
        final = limited(
            orders, self._sites, self._stages, self._supplies, owed, self._item.active, unit
        )
        is_exact = not advice or advice.action.optimality == "exact"
        is_exact &= all(
            a.quantity == b.quantity or b.limited_by == "inactive"
            for a, b in zip(orders, final, strict=True)
        )
        for site, supply, order, place in zip(
            self._sites, self._supplies, final, self._places, strict=True
        ):
            warnings += self._remarks(site, supply, order, place)
            is_exact &= not supply.late or (
                len(usable) == 1 and order == (0, "target", order.reason)
            )
        cover = Cover(self._timeline, self._outlook)
        if advice and (awaited := cover.awaited(self._supplies[0], final[0].quantity)):
            due, is_exact = self._timeline.day_after(awaited.time), False
            warnings.append(
                messages.RECEIPT_AFTER_STOCK_OUT(
                    quantity=awaited.quantity, due=due, where=self._places[0]
                )
            )
        plans = [self._site_plan(stage, order, advice, cover) for stage, order in enumerate(final)]
        return ChainPlan(plans, warnings, is_exact, unit)

    def _each_stage(self) -> Iterator[Stage]:
        holding_cost = defaults.DEFAULT_HOLDING_COST / defaults.UPSTREAM_HOLDING_SHARE
        for stage, (site, supply) in enumerate(zip(self._sites, self._supplies, strict=True)):
            holding_cost = site.holding_cost or holding_cost * defaults.UPSTREAM_HOLDING_SHARE
            if supply.lead_time >= MAX_LEAD_TIME + 1:
                field = "lead_time" if site.lead_time_days is None else "lead_time_days"
                message = messages.LEAD_TIME_TOO_LONG(
                    limit=MAX_LEAD_TIME, period=self._timeline.period
                )
                raise InputError.at(f"stages.{stage}.{field}", message)
            # Goods that reach a source within a period are shipped on at its end in any case.
            data = {"holding_cost": holding_cost, "lead_time": math.floor(supply.lead_time)}
            try:
                yield parse(Stage, data | {n: getattr(site, n) for n in _RULES if getattr(site, n)})
            except InputError as error:
                faults = (
                    FieldError(f"stages.{stage}.{field}", text) for field, text in error.errors
                )
                raise InputError(*faults) from None

    def _advice(self, supplies: Sequence[Supply]) -> Advice | None:
        if self._outlook is None:
            return None
        first, pipelines = self._sites[0], [supply.pipeline() for supply in supplies]
        terms = Terms(
            self._stages,
            supplies[0].lead_time % 1,
            first.backorder_cost,
            fill_rate_of(first),
            [supply.stock for supply in supplies],
            pipelines,
            self._item.unit,
        )
        if first.demand is None:
            return advise(self._outlook, terms)
        has_seasons = first.demand.type == "seasonal"
        return advise_on_demand(first.demand, first.state or (1 if has_seasons else None), terms)

    def _remarks(self, site: Site, supply: Supply, order: SiteOrder, place: str) -> Iterator[str]:
        if site.on_hand is None:
            yield messages.STOCK_UNKNOWN(where=place)
        if site.backorder_cost and not site.holding_cost and site is self._sites[0]:
            yield messages.HOLDING_COST_ASSUMED()
        if site.holding_cost and not self._sites[0].holding_cost:
            yield messages.SOURCE_COST_AGAINST_ASSUMED(where=place)
        first = self._sites[0]
        if (site.fill_rate, site.backorder_cost) not in (
            (None, None),
            (first.fill_rate, first.backorder_cost),
        ):
            yield messages.TARGET_AT_SOURCE(where=place)
        is_batch = order.quantity and (site.min_order or site.order_multiple or site.fixed_cost)
        if is_batch and Cover(self._timeline, self._outlook).days(order.quantity) is None:
            yield messages.ORDER_LASTS_YEARS(where=place)
        if site.fixed_cost and not site.holding_cost:
            yield messages.FIXED_COST_AGAINST_ASSUMED(where=place)
        if order.limited_by == "max_stock":
            yield messages.CUT_BY_MAX_STOCK(max_stock=site.max_stock, where=place)
        if late := supply.late:
            template = messages.LATE_RECEIPT if order.quantity else messages.DISTANT_RECEIPT
            quantity, due = (
                sum(each.quantity for each in late),
                self._timeline.day_after(late[0].time),
            )
            yield template(quantity=quantity, due=due, where=place)

    def _forecast(self) -> SiteForecast:
        assert self._outlook
        periods = sum(stage.lead_time + 1 for stage in self._stages) + 1
        means = self._outlook.ahead(min(max(periods, 4), 13))
        rows = means, *self._outlook.interval(means, 0.8)
        mean, low, high = ([figure(float(f"{each:.4g}")) for each in row.tolist()] for row in rows)
        return SiteForecast(mean=mean, low=low, high=high)

    def _site_name(self, name: str) -> str:
        stages = {f"stage {stage}": site.name for stage, site in enumerate(self._sites, start=1)}
        return stages.get(name) or name

    def _site_plan(
        self, stage: int, order: SiteOrder, advice: Advice | None, cover: Cover
    ) -> SitePlan:
        site, supply, terms = self._sites[stage], self._supplies[stage], self._stages[stage]
        echelon, sells = self._supplies[: stage + 1], advice is not None and stage == 0
        # What is at or on its way to a site below is this echelon's already.
        held = sum(each.stock for each in echelon) + sum(each.on_order for each in echelon[:-1])
        level, point, maximum = _own_levels(advice, stage)
        if point is not None and maximum is not None:
            point, maximum = _within_max_stock(point, maximum, site)
        reason, unit_cost = order.reason, self._item.unit_cost
        if any(each.on_hand is None for each in self._sites):
            reason = messages.STOCK_NOT_GIVEN(reason=reason)
        return SitePlan(
            name=site.name,
            source=site.source or None,
            supplier=site.supplier,
            stage=stage + 1,
            order=figure(order.quantity),
            due=self._timeline.day_after(supply.lead_time),
            reason=str(reason),
            limited_by=order.limited_by,
            order_value=None if unit_cost is None else figure(order.quantity * unit_cost),
            days_of_cover=cover.days(supply.stock),
            stockout_date=cover.stockout_date(held, supply.receipts),
            reorder_point=point if self._item.active else None,
            maximum=maximum if self._item.active else None,
            level=level,
            stock=None if site.on_hand is None else figure(supply.stock),
            in_transit=figure(supply.on_order),
            demand=self._past.reason if self._past and sells else None,
            forecast=self._forecast() if sells else None,
            fill_rate=advice.fill_rate and round(advice.fill_rate, 4) if advice and sells else None,
            backorder_cost=float(f"{advice.backorder_cost:.6g}") if advice and sells else None,
            holding_cost=terms.holding_cost,
            lead_time=figure(round(supply.lead_time, 4)),
            **{
                name: getattr(site, name) and figure(getattr(site, name))
                for name in (*_RULES, "max_stock")
            },
            assumed=_assumed(site, terms, sells),
        )


def where(site: Site, item: Item) -> str:
    """The site's place in a sentence, if the item has others."""
    return messages.AT_SITE(site=quoted(site.name)) if len(item.sites) > 1 else ""


def figure(quantity: float) -> Figure:
    """Free of binary noise, and an int when whole."""
    quantity = float(f"{quantity:.13g}")
    return int(quantity) if quantity.is_integer() else quantity


def _own_levels(advice: Advice | None, stage: int) -> tuple[Figure | None, ...]:
    """The echelon level; then the reorder point and maximum, less the level of the site below."""
    if not (advice and advice.levels and advice.reorder_points):
        return None, None, None
    level, point = advice.levels[stage], advice.reorder_points[stage]
    below = advice.levels[stage - 1] if stage else 0
    if level is None or point is None or below is None:
        return level, None, None
    cap = advice.stock_caps[stage] if advice.stock_caps else None
    maximum = min(level - below, math.inf if cap is None else cap)
    return level, figure(maximum - (level - point)), figure(max(maximum, 0))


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
