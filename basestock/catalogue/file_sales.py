"""A sales file as the `sales` or the `history` of each item's sites."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple, cast

import numpy as np

from basestock.catalogue.histories import Coverage
from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import DatedHistory, Period, SalesLines, Site
from basestock.files.sales.buckets import find_buckets, period_length
from basestock.files.sales.reading import Histories, on_sale
from basestock.messages.matching import UNDATED_HISTORY
from solver.hosting import Floats, Ints


class Sold(NamedTuple):
    """Of one item at one site."""

    fields: dict[str, Any]  # of a request's site
    warnings: list[str]
    has_sales: bool


class SalesFile:
    """An item's figures are held as their places in the file's arrays."""

    def __init__(self, found: Histories, as_of: date) -> None:
        sales = self._sales = found.copy_of_sales()
        self._recent, self._is_wide = found.recent, sales.read_as["layout"] == "wide"
        self.bucket: str | None
        if self._is_wide:
            self._buckets = find_buckets(sales, found.bucket)
            self._bucket_of = np.array(self._buckets.of_period)
            self.bucket = self._buckets.length
        else:
            self.bucket, _ = period_length(sales, found.bucket, as_of)
        self.timeline = Timeline(as_of, cast(Period, self.bucket or "week"))
        self.warnings = sales.warnings
        self._days = np.array([each.day.toordinal() for each in sales.days or ()], dtype=np.int64)
        if sales.days is None:
            self.warnings.append(UNDATED_HISTORY(period=self.timeline.period, as_of=as_of))
        elif self._recent and not self._is_wide:
            self._coverage = Coverage(
                self.timeline, [SalesLines(self._days, np.zeros(len(self._days)))]
            )
            self.warnings += self._coverage.warnings

    def items(self) -> Iterator[tuple[str, Ints, list[str]]]:
        """Each one's key, places and warnings."""
        sales = self._sales
        ends = np.cumsum(np.bincount(sales.items, minlength=len(sales.keys)))
        for at, places in enumerate(np.split(np.argsort(sales.items, kind="stable"), ends[:-1])):
            yield sales.keys[at], places, list(sales.item_warnings.get(at, ()))

    def by_site(self, places: Ints) -> dict[str, Ints]:
        if self._sales.sites is None:
            return {"": places}
        codes, found, spellings = self._sales.sites[places], dict[str, Ints](), dict[str, str]()
        for code in np.unique(codes).tolist():
            name = self._sales.site_names[code]
            name = spellings.setdefault(name.casefold(), name)
            found[name] = np.append(found.get(name, places[:0]), places[codes == code])
        return found

    def rows_in(self, places: Ints) -> int:
        """Of a file with a column per period."""
        return len(places) // len(self._sales.labels)

    def sold(self, places: Ints) -> Sold:
        periods, quantities = self._sales.periods[places], self._sales.quantities[places]
        warnings: list[str] = []
        read = self._history if self._is_wide else self._lines
        fields = read(periods.astype(np.int64), quantities, warnings)
        return Sold(fields, warnings, bool(np.nan_to_num(quantities).any()))

    def _lines(self, periods: Ints, quantities: Floats, warnings: list[str]) -> dict[str, Any]:
        days, timeline = self._days[periods], self.timeline
        # A line that is no sale still shows that the file covers its day, if that is past.
        kept = (quantities != 0) | (days <= timeline.as_of.toordinal())
        lines = SalesLines(days[kept], quantities[kept])
        if not self._recent:
            return {"sales": lines}
        history = self._coverage.history_of(Site.model_construct(), lines)
        assert history
        warnings += history.warnings
        end = timeline.start_of(timeline.number_of(timeline.as_of))
        return {"history": DatedHistory(self._latest(history.figures, len(history.figures)), end)}

    def _history(self, periods: Ints, quantities: Floats, warnings: list[str]) -> dict[str, Any]:
        buckets, timeline, given = self._buckets, self.timeline, ~np.isnan(quantities)
        cells, count = self._bucket_of[periods[given]], len(buckets.labels)
        known = on_sale(np.unique(cells).tolist(), buckets, warnings)
        net, figures = np.bincount(cells, quantities[given], count), np.full(count, np.nan)
        figures[known.start : known.stop] = net[known.start : known.stop].round(9)
        if self._sales.days is None:
            latest = self._latest(figures, count).tolist()
            return {"history": [None if np.isnan(each) else each for each in latest]}
        first = timeline.number_of(date.fromisoformat(buckets.labels[0]))
        count = max(buckets.whole.stop, known.stop)  # A last part period is no history.
        past = timeline.number_of(timeline.as_of) - first
        end = timeline.start_of(first + count)
        return {"history": DatedHistory(self._latest(figures[:count], max(past, 0)), end)}

    def _latest(self, figures: Floats, past: int) -> Floats:
        """From the first known figure on; with `recent`, from that many before `past`."""
        known = np.flatnonzero(~np.isnan(figures[:past]))[-(self._recent or 0) :]
        return figures[known[0] :] if len(known) else figures
