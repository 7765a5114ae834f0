"""A plan's orders by supplier, with the planner's own quantities and the rules that they break."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Annotated, NamedTuple

from pydantic import Field

from basestock.catalogue.request import Day
from basestock.catalogue.results import ItemPlan, Plan, SitePlan, figure
from basestock.messages import review as messages
from solver import InputError
from solver.hosting import MAX_QUANTITY, NUMERIC, Spec, parse, quoted, unknown_name

Quantity = Annotated[float, Field(ge=0, le=MAX_QUANTITY), NUMERIC]
_NOISE = 1e-9


class OwnOrder(Spec):
    """A quantity in place of the plan's."""

    item: Annotated[int, Field(ge=0), NUMERIC] = Field(description="Its place in `items`, from 0.")
    site: str = Field("", description="The site's name.")
    order: Quantity
    due: Day | None = Field(None, description="Default: the plan's.")


class OrderListRequest(Spec):
    """Which orders to list, and any quantities of your own."""

    supplier: str | None = Field(
        None, description='Only those from this supplier; "" for those from outside that name none.'
    )
    source: str | None = Field(None, description="Only the transfers from this site.")
    orders: list[OwnOrder] = Field([], description="In place of the plan's.")


class OrderLine(NamedTuple):
    supplier: str
    source: str
    item: str
    description: str | None
    site: str
    order: float
    due: date
    unit_cost: float | None
    order_value: float | None
    suggested: float
    check: str


def order_lists(plan: Plan, request: object) -> dict[str, list[OrderLine]]:
    """The lines that order something, under the name of their supplier or source."""
    asked = parse(OrderListRequest, request)
    own = _by_item(plan, asked.orders)
    lines = [line for at, item in enumerate(plan.items) for line in _lines(item, own.get(at, {}))]
    loads = _overloads(plan, own)
    lists: dict[str, list[OrderLine]] = {}
    for line, resource in sorted(lines, key=lambda pair: (pair[0].source, pair[0].supplier)):
        is_from_supplier = asked.supplier is None or (line.supplier, line.source) == (
            asked.supplier,
            "",
        )
        if is_from_supplier and asked.source in (None, line.source):
            name = messages.FROM_SITE(site=line.source) if line.source else line.supplier
            check = " ".join(filter(None, (line.check, loads.get(resource or ""))))
            lists.setdefault(name or messages.NO_SUPPLIER(), []).append(line._replace(check=check))
    return lists


def broken_rules(item: ItemPlan, site: SitePlan, orders: Mapping[str, float]) -> list[str]:
    """`orders` has the quantity of each of the item's sites."""
    order, stock, broken = orders[site.name], site.stock or 0, list[str]()
    if not order:
        return []
    if (pack := site.order_multiple) and abs(order / pack - round(order / pack)) > _NOISE:
        lower = figure(order // pack * pack)
        broken.append(
            messages.NOT_A_MULTIPLE(multiple=pack, lower=lower, upper=figure(lower + pack))
        )
    if order < (site.min_order or 0):
        broken.append(messages.BELOW_MINIMUM(min_order=site.min_order))
    if site.capacity and order > site.capacity:
        broken.append(messages.ABOVE_CAPACITY(capacity=site.capacity))
    if site.max_stock is not None and stock + site.in_transit + order > site.max_stock + _NOISE:
        broken.append(messages.ABOVE_MAX_STOCK(max_stock=site.max_stock))
    if site.limited_by == "inactive":
        broken.append(messages.ITEM_INACTIVE())
    if source := next((each for each in item.sites or () if each.name == site.source), None):
        asked = sum(orders[each.name] for each in item.sites or () if each.source == source.name)
        if asked > (has := max(source.stock or 0, 0)) + _NOISE:
            broken.append(
                messages.ABOVE_SUPPLY(name=quoted(source.name), has=has, asked=figure(asked))
            )
    return broken


def _by_item(plan: Plan, orders: list[OwnOrder]) -> dict[int, dict[str, OwnOrder]]:
    found: dict[int, dict[str, OwnOrder]] = {}
    for at, each in enumerate(orders):
        sites = plan.items[each.item].sites if each.item < len(plan.items) else None
        if not sites:
            raise InputError.at(f"orders.{at}.item", messages.NO_SUCH_PLANNED_ITEM())
        if each.site not in (names := [site.name for site in sites]):
            raise InputError.at(f"orders.{at}.site", unknown_name(each.site, names))
        if found.setdefault(each.item, {}).setdefault(each.site, each) is not each:
            raise InputError.at(f"orders.{at}", messages.ORDER_GIVEN_TWICE())
    return found


def _quantities(item: ItemPlan, own: Mapping[str, OwnOrder]) -> dict[str, float]:
    return {s.name: own[s.name].order if s.name in own else s.order for s in item.sites or ()}


def _lines(item: ItemPlan, own: Mapping[str, OwnOrder]) -> Iterator[tuple[OrderLine, str | None]]:
    """Each with its resource."""
    orders, cost = _quantities(item, own), item.unit_cost
    doubts = [notice.message for notice in item.warnings if notice.severity == "check"]
    for site in item.sites or ():
        if order := orders[site.name]:
            broken = broken_rules(item, site, orders) if own else []
            unknown = [messages.STOCK_WAS_NOT_GIVEN()] * (site.stock is None and not doubts)
            line = OrderLine(
                *(site.supplier or "", site.source or "", item.key, item.description, site.name),
                figure(order),
                (site.name in own and own[site.name].due) or site.due,
                cost,
                None if cost is None else figure(cost * order),
                site.order,
                " ".join([*broken, *doubts, *unknown]),
            )
            yield line, site.resource


def _overloads(plan: Plan, own: Mapping[int, Mapping[str, OwnOrder]]) -> dict[str, str]:
    loads = {each.name: float(each.load) for each in plan.resources}
    for at, orders in own.items():
        for site in plan.items[at].sites or ():
            if site.resource in loads and site.name in orders:
                loads[site.resource] += (orders[site.name].order - site.order) * (
                    site.capacity_use or 0
                )
    return {
        each.name: messages.ABOVE_RESOURCE(
            name=quoted(each.name), load=figure(load), capacity=each.capacity
        )
        for each in plan.resources
        if (load := loads[each.name]) > each.capacity * (1 + _NOISE)
    }
