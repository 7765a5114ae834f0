"""How long stock lasts on the expected demand."""

import math
from collections.abc import Iterable
from datetime import date

import numpy as np

from basestock.catalogue.periods import DAYS, Timeline
from basestock.catalogue.supply import Receipt, Supply
from solver.hosting import Outlook

_DAYS_AHEAD = 730


class Cover:
    def __init__(self, timeline: Timeline, outlooks: Iterable[Outlook]) -> None:
        self._timeline = timeline
        periods = math.ceil(_DAYS_AHEAD / DAYS[timeline.period])
        means = sum((outlook.ahead(periods) for outlook in outlooks), np.zeros(periods))
        self._sold = np.append(0, means.cumsum())

    def days(self, stock: float) -> int | None:
        periods = self.periods(stock)
        return None if periods is None else int(periods * DAYS[self._timeline.period] + 1e-6)

    def sold_by(self, periods: float) -> float:
        return float(np.interp(periods, np.arange(len(self._sold)), self._sold))

    def stockout_date(self, stock: float, receipts: Iterable[Receipt]) -> date | None:
        """A receipt helps only if it comes before the stock has run out."""
        for time, quantity in sorted(receipts):
            if (periods := self.periods(stock)) is None or time > periods + 1e-9:
                break
            stock += quantity
        periods = self.periods(stock)
        return None if periods is None else self._timeline.day_after(periods)

    def awaited(self, supply: Supply, order: float) -> Receipt | None:
        """The first receipt that stands in for today's order, but comes after that would, and a
        day or more after the stock has run out."""
        stock, day = supply.stock + order, 1 / DAYS[self._timeline.period]
        for receipt in supply.timely:
            lasts = self.periods(stock)
            if lasts is not None and receipt.time >= max(lasts, supply.lead_time) + day - 1e-9:
                return receipt
            stock += receipt.quantity
        return None

    def periods(self, stock: float) -> float | None:
        if stock < 0:
            return 0.0
        if (period := int(np.searchsorted(self._sold, stock, "right"))) == len(self._sold):
            return None
        before, after = self._sold[period - 1 : period + 1]
        return float(period - 1 + (stock - before) / (after - before))
