"""The run of days, weeks or months that a file covers."""

from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from basestock.files.sales.sales import Sales
from basestock.files.tables.dates import Day
from basestock.limits import MAX_BUCKETS, MAX_GAP_DAYS, MAX_HISTORY_VALUES
from basestock.messages import sales as messages
from basestock.messages.choices import choice
from solver import InputError
from solver.hosting import quoted

CYCLES = {"day": 7, "week": 52, "month": 12}
_NAMES = {"day": "{}", "week": "the week of {}", "month": "{:%B %Y}"}
_LONG_GAP_DAYS = 62
_YEARLESS_GAP_DAYS = 300


class Buckets(NamedTuple):
    length: str | None
    labels: list[str]
    of_period: list[int]  # the bucket of each of the file's periods
    whole: range  # those that the file covers fully
    first_season: int
    names: list[str]  # as a sentence has them


def check_size(items: int, buckets: int) -> None:
    if buckets > MAX_BUCKETS:
        raise InputError.at("bucket", messages.TOO_MANY_PERIODS(buckets=buckets, limit=MAX_BUCKETS))
    if items * buckets > MAX_HISTORY_VALUES:
        raise InputError.at("bucket", messages.HISTORY_TOO_LARGE(limit=MAX_HISTORY_VALUES))


def find_buckets(sales: Sales, asked: str | None) -> Buckets:
    """Adds its warnings to those of `sales`."""
    if sales.days is None:
        if asked and sales.numbered_by and asked != sales.numbered_by:
            raise _fixed_period(sales.numbered_by)
        length, every = sales.numbered_by or asked, range(len(sales.labels))
        season = (max(sales.first_number, 1) - 1) % CYCLES[length] + 1 if length else 1
        names = [f"column {quoted(label)}" for label in sales.labels]
        return Buckets(length, sales.labels, list(every), every, season, names)
    days, is_wide = sorted({each.day for each in sales.days}), sales.read_as["layout"] == "wide"
    length, own = period_length(sales, asked)
    first = _index(days[0], length)
    count = _index(days[-1], length) - first + 1
    check_size(len(sales.keys), count)
    of_period = [_index(each.day, length) - first for each in sales.days]
    starts = [_start(first + at, length) for at in range(count + 1)]
    if is_wide:
        _check_columns(days, own)
    whole = range(count) if own == length else _whole(days, starts, length, sales.warnings)
    start = starts[0]
    seasons = {"day": start.isoweekday(), "week": min(start.isocalendar().week, 52)}
    labels = [each.isoformat() for each in starts[:-1]]
    names = [_NAMES[length].format(each) for each in starts[:-1]]
    return Buckets(length, labels, of_period, whole, seasons.get(length, start.month), names)


def period_length(sales: Sales, asked: str | None, until: date = date.max) -> tuple[str, str]:
    """Of the buckets, and of the file's own periods, going by its dates up to `until`."""
    dated = zip(sales.days or (), sales.labels, strict=True)
    where = {each: label for each, label in dated if each.day <= until}
    if not where:
        return asked or "week", "day"
    written, days = list(where), sorted({each.day for each in where})
    _check_gaps(sales, where, days)
    own, is_wide = _own_period(written, days), sales.read_as["layout"] == "wide"
    length = asked or (own if own != "day" or is_wide else "week")
    if own not in ("day", length):
        if is_wide or written[0].spans != "day":
            raise _fixed_period(own)
        sales.warnings.append(messages.LONGER_PERIOD_SUGGESTED(own=own))
    return length, own


def _fixed_period(own: str) -> InputError:
    return InputError.at(
        "bucket", messages.PERIOD_FIXED_BY_FILE(own=own, choices=[choice("bucket", own)])
    )


def _index(day: date, length: str) -> int:
    if length == "month":
        return day.year * 12 + day.month - 1
    return (day.toordinal() - 1) // (7 if length == "week" else 1)  # Day 1 was a Monday.


def _start(index: int, length: str) -> date:
    if length == "month":
        return date(index // 12, index % 12 + 1, 1)
    return date.fromordinal(index * (7 if length == "week" else 1) + 1)


def _own_period(written: list[Day], days: list[date]) -> str:
    """A file of monthly or weekly totals has no part periods, and no finer buckets."""
    spans = {each.spans for each in written}
    if len(spans) > 1:
        raise InputError.at("date", messages.MIXED_DATE_SPANS(spans="s and ".join(sorted(spans))))
    if spans != {"day"} or len(days) < 3:
        return spans.pop()
    if len({day.day for day in days}) == 1 or all((d + timedelta(1)).day == 1 for d in days):
        return "month"
    return "week" if len({day.weekday() for day in days}) == 1 else "day"


def _check_gaps(sales: Sales, labels: dict[Day, str], days: list[date]) -> None:
    """One mistyped year would fill every item's history with zeros."""
    before, after = max(pairwise(days), key=lambda p: p[1] - p[0], default=(days[0], days[0]))
    where = {each.day: label for each, label in labels.items()}
    gap = messages.GAP(before=before, before_at=where[before], after=after, after_at=where[after])
    if (after - before).days > MAX_GAP_DAYS:
        raise InputError.at("date", messages.GAP_TOO_LONG(gap=gap, limit=MAX_GAP_DAYS))
    if next(iter(labels)).spans == "month" and (after - before).days > _YEARLESS_GAP_DAYS:
        raise InputError.at("date", messages.DATES_WITHOUT_YEAR(gap=gap))
    if days[-1].year >= date.max.year:
        raise InputError.at("date", messages.IMPOSSIBLE_DATE(day=days[-1], where=where[days[-1]]))
    if (after - before).days > _LONG_GAP_DAYS:
        sales.warnings.append(messages.LONG_GAP(gap=gap))


def _check_columns(days: list[date], own: str) -> None:
    """Days may skip a weekend or a holiday, but a missing week or month is not one of no sales."""
    for before, after in pairwise(days):
        if _index(after, own) - _index(before, own) > (21 if own == "day" else 1):
            raise InputError.at("file", messages.PERIOD_COLUMNS_MISSING(before=before, after=after))
    if own == "day" and min((b - a).days for a, b in pairwise(days)) > 1:
        raise InputError.at("file", messages.UNEVEN_PERIOD_COLUMNS())


def _whole(days: list[date], starts: list[date], length: str, warnings: list[str]) -> range:
    """A week that lacks only days on which nothing is ever sold is whole."""
    trading = {day.weekday() for day in days}

    def lacks(start: date, stop: date) -> bool:
        return any((start + timedelta(n)).weekday() in trading for n in range((stop - start).days))

    count = len(starts) - 1
    head, tail = lacks(starts[0], days[0]), lacks(days[-1] + timedelta(1), starts[-1])
    whole = range(head, count - tail)
    if head or tail:
        ends = " and ".join(["first"] * head + ["last"] * tail)
        template = messages.PART_PERIODS if whole else messages.ONLY_PART_PERIODS
        warnings.append(template(first=days[0], last=days[-1], ends=ends, period=length))
    return whole or range(count)
