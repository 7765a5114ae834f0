"""Plans sites that are not one chain: a source that feeds several, and items on one resource."""

from collections.abc import Sequence

from basestock.catalogue.limiting import SiteOrder
from basestock.catalogue.results import figure
from basestock.catalogue.sites import fill_rate_of
from basestock.catalogue.stocking import Levels, Stocking, TreePlan
from basestock.messages import planning as messages
from solver import InputError
from solver.hosting import OUTSIDE, Place, SiteAdvice, advise_network, unit_of_tree, with_names

_MISSED = 1.6  # times the share of demand that a target leaves unmet


class SiteTree:
    """`sites` run from the customers' end. Raises InputError if they cannot be planned."""

    def __init__(self, sites: Sequence[Stocking], prefix: str = "") -> None:
        """`prefix` stands before each site's name where other items' reasons mention it."""
        self.sites, self._prefix = sites, prefix
        self._numbers = {each.site.name: at for at, each in enumerate(sites)}
        self._unit = sites[0].item.unit
        try:
            self.unit = self._unit = unit_of_tree(self.places(0))
        except InputError as error:
            raise with_names(error, self._in_request) from None

    def places(self, first: int) -> list[Place]:
        """As the solver takes them, where the first has this number."""
        return [self._place(each, first) for each in self.sites]

    def plan(self, advice: Sequence[SiteAdvice]) -> TreePlan:
        warnings, plans = list[str](), []
        for each, own in zip(self.sites, advice, strict=True):
            order = _order(each, own)
            warnings += [*each.supply.warnings, *own.warnings, *each.remarks(order)]
            if each.supply.stock < 0 and not each.outlook:
                warnings.append(messages.SHORTFALL(quantity=-each.supply.stock, where=each.where))
            if each.outlook and (awaited := each.awaited(order)):
                warnings.append(awaited)
            if own.limited_by in ("supply", "shared_capacity") and _runs_out(each, order):
                warnings.append(messages.RATIONED(wanted=own.wanted, where=each.where))
            target = fill_rate_of(each.site)
            if target and own.fill_rate is not None and 1 - own.fill_rate > _MISSED * (1 - target):
                warnings.append(
                    messages.TARGET_OUT_OF_REACH(fill_rate=own.fill_rate, where=each.where)
                )
            below = sum(advice[self._numbers[site.site.name]].level for site in each.fed)
            point, maximum = figure(own.reorder_point - below), figure(max(own.level - below, 0))
            levels = Levels(own.level, point, maximum)
            plans.append(each.plan(self.sites, order, levels, own.backorder_cost, own.fill_rate))
        return TreePlan(plans, warnings, False, advice[0].unit)

    def _place(self, each: Stocking, first: int) -> Place:
        site, supply = each.site, each.supply
        return Place(
            f"{self._prefix} {site.name if len(each.item.sites) > 1 else ''}".strip() or site.name,
            first + self._numbers[site.source] if site.source else OUTSIDE,
            each.stage,
            supply.stock,
            supply.pipeline(),
            supply.room_under(site.max_stock) if each.item.active or site.source else 0,
            each.capacity_use,
            self._unit,
            each.outlook,
            site.demand,
            supply.lead_time % 1 if each.outlook else 0.0,
            site.backorder_cost if each.outlook else None,
            fill_rate_of(site) if each.outlook else None,
        )

    def _in_request(self, field: str) -> str:
        kind, *rest = field.split(".", 2)
        if kind != "sites" or len(rest) < 2:
            return field
        return f"sites.{self.sites[int(rest[0])].place}.{rest[1]}"


def plan_trees(trees: Sequence[SiteTree], capacity: float | None = None) -> list[TreePlan]:
    """Their orders from outside share the `capacity`."""
    places: list[Place] = []
    for tree in trees:
        places += tree.places(len(places))
    advice = iter(advise_network(places, capacity))
    return [tree.plan([next(advice) for _ in tree.sites]) for tree in trees]


def idle_tree(sites: Sequence[Stocking]) -> TreePlan:
    """Of sites none of which has customers."""
    order = SiteOrder(0, "no_demand", messages.NO_CUSTOMERS())
    warnings = [said for each in sites for said in (*each.supply.warnings, *each.remarks(order))]
    warnings += [
        messages.SHORTFALL_LEFT(quantity=-each.supply.stock, where=each.where)
        for each in sites
        if each.supply.stock < 0
    ]
    plans = [each.plan(sites, order, Levels(), None, None) for each in sites]
    return TreePlan(plans, warnings, True, sites[0].item.unit or 1.0)


def _order(each: Stocking, advice: SiteAdvice) -> SiteOrder:
    if not (each.item.active or each.site.source):
        return SiteOrder(0, "inactive", messages.INACTIVE())
    if advice.limited_by != "most":
        return SiteOrder(advice.order, advice.limited_by, advice.reason)
    reason = messages.LIMITED_BY_MAX_STOCK(
        quantity=advice.order, wanted=advice.wanted, max_stock=each.site.max_stock
    )
    return SiteOrder(advice.order, "max_stock", reason)


def _runs_out(each: Stocking, order: SiteOrder) -> bool:
    """Before the next order can come, on the mean forecast."""
    held = sum(site.supply.stock + site.supply.on_order for site in (each, *each.below))
    lasts = each.cover.periods(held + order.quantity)
    return lasts is not None and lasts < each.supply.lead_time + 1
