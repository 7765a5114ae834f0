"""What a site has and what is on its way, on the clock of the plan."""

import math
from typing import NamedTuple

from basestock.catalogue import defaults
from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import Site
from basestock.messages import planning as messages


class Receipt(NamedTuple):
    time: float  # in periods from the day of the orders
    quantity: float


class Supply(NamedTuple):
    stock: float  # free, and so perhaps negative
    lead_time: float
    receipts: list[Receipt]  # earliest first
    warnings: list[str]

    @property
    def on_order(self) -> float:
        return sum(receipt.quantity for receipt in self.receipts)

    @property
    def late(self) -> list[Receipt]:
        """Those that come no sooner than next period's order would."""
        return [each for each in self.receipts if each.time >= self.lead_time + 1 - 1e-9]

    @property
    def timely(self) -> list[Receipt]:
        return self.receipts[: len(self.receipts) - len(self.late)]

    def room_under(self, max_stock: float | None) -> float:
        """The most that can be ordered without passing it."""
        return math.inf if max_stock is None else max(max_stock - self.stock - self.on_order, 0)

    def pipeline(self) -> list[float]:
        """For each whole period of the lead time, and last what comes with today's order."""
        figures = [0.0] * (math.floor(self.lead_time) + 1)
        for time, quantity in self.timely:
            figures[min(math.floor(time + 1e-9), len(figures) - 1)] += quantity
        return figures


def lead_time_of(site: Site, timeline: Timeline) -> float:
    if site.lead_time_days is not None:
        return timeline.periods_in(site.lead_time_days)
    return site.lead_time or float(defaults.DEFAULT_LEAD_TIME)


def supply_at(site: Site, timeline: Timeline, where: str) -> Supply:
    """`where` names the site in a sentence."""
    lead_time = lead_time_of(site, timeline)
    receipts, warnings = list[Receipt](), list[str]()
    for order in site.open_orders or ():
        days = (order.date - timeline.as_of).days
        receipts.append(Receipt(timeline.periods_in(max(days, 0)), order.quantity))
        if days < 0 and order.quantity:
            warnings.append(
                messages.OVERDUE_RECEIPT(quantity=order.quantity, due=order.date, where=where)
            )
    figures = site.in_transit or []
    if (
        len(figures) == 1 and 2 <= lead_time <= 1_000
    ):  # A total comes evenly, in whole units if it can.
        total, parts = figures[0], math.floor(lead_time)
        share = total // parts if total.is_integer() else total / parts
        figures = [share] * (parts - 1) + [total - share * (parts - 1)]
    receipts += [Receipt(*each) for each in enumerate(figures)]
    stock = round((site.on_hand or 0) - (site.reserved or 0), 9)
    return Supply(
        stock, round(lead_time, 9), sorted(each for each in receipts if each.quantity), warnings
    )


def after_shortfall(supply: Supply) -> tuple[Supply, float]:
    """At a site with no customers: the first receipts make it up. Also gives what is left of it."""
    owed, receipts = max(-supply.stock, 0), []
    for receipt in supply.receipts:
        taken = 0 if receipt in supply.late else min(owed, receipt.quantity)
        owed -= taken
        receipts.append(receipt._replace(quantity=receipt.quantity - taken))
    return supply._replace(stock=max(supply.stock, 0), receipts=receipts), owed
