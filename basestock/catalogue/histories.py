"""Every site's sales as a figure per period, on one calendar that ends at the day of the orders."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import DatedHistory, SalesLines, Site
from basestock.limits import MAX_BUCKETS
from basestock.messages import planning as messages
from solver.hosting import Floats

_DAYS_UNNOTICED = 3  # between the last line and the day of the orders, as over a weekend


class History(NamedTuple):
    """NaN is a period of which nothing is known. The last figure is of the last whole period."""

    figures: Floats
    elapsed: float  # the periods from the end of that one to the day of the orders; below 1
    warnings: list[str]


def lines_of(site: Site) -> SalesLines | None:
    if site.sales is None or isinstance(site.sales, SalesLines):
        return site.sales
    days = np.array([line["date"].toordinal() for line in site.sales], dtype=np.int64)
    return SalesLines(days, np.array([line["quantity"] for line in site.sales], dtype=float))


class Coverage:
    """The periods that all dated lines together cover. Within them, no line means no sale."""

    def __init__(self, timeline: Timeline, lines: Sequence[SalesLines]) -> None:
        self._timeline, today = timeline, timeline.as_of.toordinal()
        self._now = timeline.number_of(timeline.as_of)
        days = np.unique(np.concatenate([[today], *(each.days for each in lines)]).astype(np.int64))
        self.warnings: list[str] = []
        self._whole = range(self._now, self._now)
        if len(days := days[days < today]):
            days = days[
                timeline.numbers_of(days) >= min(self._now - MAX_BUCKETS, self._number(days[-1]))
            ]
            self._whole = self._whole_periods([date.fromordinal(day) for day in days.tolist()])
            self.note_gap(date.fromordinal(days[-1]), self._whole.stop, self.warnings)

    def note_gap(self, last: date, end: int, warnings: list[str]) -> None:
        if end < self._now and (self._timeline.as_of - last).days > _DAYS_UNNOTICED:
            timeline, periods = self._timeline, self._now - end
            gap = messages.HISTORY_GAP(
                last=last, as_of=timeline.as_of, periods=periods, period=timeline.period
            )
            warnings.append(gap)

    def history_of(self, site: Site, lines: SalesLines | None) -> History | None:
        warnings: list[str] = []
        if lines is not None:
            figures, elapsed = self._added_up(lines, warnings), self._timeline.elapsed
        elif isinstance(site.history, DatedHistory):
            figures, elapsed = self._up_to_now(site.history, warnings)
        elif site.history is not None:
            figures, elapsed = np.asarray(site.history, dtype=float), 0.0
        elif site.forecast:
            figures, elapsed = np.zeros(0), 0.0
        else:
            return None
        if (returned := figures < 0).any():
            warnings.append(
                messages.NET_RETURNS(periods=int(returned.sum()), most=float(-np.nanmin(figures)))
            )
            figures = np.where(returned, 0, figures)
        return History(figures[-MAX_BUCKETS:], elapsed, warnings)

    def _number(self, day: int) -> int:
        return self._timeline.number_of(date.fromordinal(day))

    def _whole_periods(self, days: list[date]) -> range:
        """A period that lacks only days on which nothing is ever sold is whole."""
        timeline, weekdays = self._timeline, {day.weekday() for day in days}
        first, last = timeline.number_of(days[0]), timeline.number_of(days[-1])
        is_totals = len(days) == len({timeline.number_of(day) for day in days}) > 1

        def lacks(start: date, stop: date) -> bool:
            between = (start + timedelta(n) for n in range((stop - start).days))
            return not is_totals and any(day.weekday() in weekdays for day in between)

        head = lacks(timeline.start_of(first), days[0])
        tail = lacks(days[-1] + timedelta(1), timeline.start_of(last + 1))
        return range(first + head, min(last + 1 - tail, self._now)) or range(
            first, min(last + 1, self._now)
        )

    def _added_up(self, lines: SalesLines, warnings: list[str]) -> Floats:
        whole, as_of = self._whole, self._timeline.as_of
        if (later := lines.days > as_of.toordinal()).any():
            quantity = float(lines.quantities[later].sum())
            warnings.append(
                messages.FUTURE_SALES(lines=int(later.sum()), quantity=quantity, as_of=as_of)
            )
        places = self._timeline.numbers_of(lines.days) - whole.start
        kept = (places >= 0) & (places < len(whole))
        figures = np.full(self._now - whole.start, np.nan)
        figures[: len(whole)] = np.bincount(places[kept], lines.quantities[kept], len(whole))
        uncounted = float(lines.quantities[~kept & ~later].sum())
        if uncounted > 0 and not (figures > 0).any():
            warnings.append(
                messages.SALES_NOT_COUNTED(quantity=uncounted, period=self._timeline.period)
            )
        return figures.round(9)  # 0.1 + 0.2 - 0.3 is no sale.

    def _up_to_now(self, history: DatedHistory, warnings: list[str]) -> tuple[Floats, float]:
        timeline, (figures, end) = self._timeline, history
        months = self._now - timeline.number_of(end) + timeline.elapsed
        gap = (
            months
            if timeline.period == "month"
            else timeline.periods_in((timeline.as_of - end).days)
        )
        periods = int(np.floor(gap + 1e-9))
        if periods < 0:
            if quantity := float(np.nansum(figures[periods:][1 if gap > periods else 0 :])):
                warnings.append(
                    messages.FUTURE_SALES(lines=-periods, quantity=quantity, as_of=timeline.as_of)
                )
            return figures[:periods], gap - periods
        self.note_gap(end - timedelta(1), self._now - periods, warnings)
        return np.append(figures, np.full(periods, np.nan)), max(gap - periods, 0)
