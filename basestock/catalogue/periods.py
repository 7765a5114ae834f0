"""Days, weeks and months on the calendar, and the time from the day of the orders."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from basestock.catalogue.request import Period
from solver.hosting import Ints

DAYS = {"day": 1.0, "week": 7.0, "month": 365.25 / 12}
_EPOCH = date(1970, 1, 1).toordinal()


class Timeline(NamedTuple):
    as_of: date
    period: Period

    def periods_in(self, days: float) -> float:
        """A lead time within a day of whole months counts as those."""
        periods = days / DAYS[self.period]
        is_whole = (
            self.period == "month" and round(periods) and abs(periods - round(periods)) < 0.05
        )
        return float(round(periods)) if is_whole else periods

    def day_after(self, periods: float) -> date:
        days = min(round(periods * DAYS[self.period], 6), 36_500)
        return self.as_of + timedelta(round(days) if self.period == "month" else int(days))

    @property
    def period_end(self) -> date:
        if self.period != "month":
            return self.day_after(1) - timedelta(1)
        following, after = (self.start_of(self.number_of(self.as_of) + n) for n in (1, 2))
        return min(following + timedelta(self.as_of.day - 1), after) - timedelta(1)

    def numbers_of(self, days: Ints) -> Ints:
        """The calendar period of each ordinal day. Weeks begin on Monday, as day 1 did."""
        if self.period == "month":
            return (days - _EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
        return (days - 1) // int(DAYS[self.period])

    def number_of(self, day: date) -> int:
        return int(self.numbers_of(np.array([day.toordinal()]))[0])

    def start_of(self, number: int) -> date:
        if self.period == "month":
            return date(1970 + number // 12, number % 12 + 1, 1)
        return date.fromordinal(number * int(DAYS[self.period]) + 1)

    @property
    def elapsed(self) -> float:
        """The share of its calendar period that has passed on the day of the orders."""
        number = self.number_of(self.as_of)
        start, end = self.start_of(number), self.start_of(number + 1)
        return (self.as_of - start) / (end - start)
