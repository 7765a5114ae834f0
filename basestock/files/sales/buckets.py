"""The run of days, weeks or months that a file covers."""

from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from basestock.files.sales.sales import Sales
from basestock.files.tables.dates import Day
from basestock.limits import MAX_BUCKETS, MAX_GAP_DAYS, MAX_HISTORY_VALUES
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
        message = f"The history has {buckets:,} periods, and the limit is {MAX_BUCKETS:,}."
    elif items * buckets > MAX_HISTORY_VALUES:
        message = f"Items times periods is past the limit of {MAX_HISTORY_VALUES:,}."
    else:
        return
    raise InputError.at("bucket", f"{message} Give a longer bucket, or split the file.")


def find_buckets(sales: Sales, asked: str | None) -> Buckets:
    """Adds its warnings to those of `sales`."""
    if sales.days is None:
        if asked and sales.numbered_by and asked != sales.numbered_by:
            raise _only(sales.numbered_by)
        length, every = sales.numbered_by or asked, range(len(sales.labels))
        season = (max(sales.first_number, 1) - 1) % CYCLES[length] + 1 if length else 1
        names = [f"column {quoted(label)}" for label in sales.labels]
        return Buckets(length, sales.labels, list(every), every, season, names)
    days = sorted({each.day for each in sales.days})
    _check_gaps(sales, sales.days, days)
    own, is_wide = _own_period(sales.days, days), sales.read_as["layout"] == "wide"
    length = asked or (own if own != "day" or is_wide else "week")
    if own not in ("day", length):
        if is_wide or sales.days[0].spans != "day":
            raise _only(own)
        sales.warnings.append(f"The dates are whole {own}s apart, so bucket={own} may suit better.")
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


def _only(own: str) -> InputError:
    return InputError.at("bucket", f"The file has one figure per {own}. Give bucket={own}.")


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
        message = f"The dates are a mix of {'s and '.join(sorted(spans))}s. Write them in one way."
        raise InputError.at("date", message)
    if spans != {"day"} or len(days) < 3:
        return spans.pop()
    if len({day.day for day in days}) == 1 or all((d + timedelta(1)).day == 1 for d in days):
        return "month"
    return "week" if len({day.weekday() for day in days}) == 1 else "day"


def _check_gaps(sales: Sales, written: list[Day], days: list[date]) -> None:
    """One mistyped year would fill every item's history with zeros."""
    before, after = max(pairwise(days), key=lambda p: p[1] - p[0], default=(days[0], days[0]))
    where = {each.day: label for each, label in zip(written, sales.labels, strict=True)}
    gap = f"The file has nothing between {before} ({where[before]}) and {after} ({where[after]})"
    if (after - before).days > MAX_GAP_DAYS:
        message = f"{gap}, past the limit of {MAX_GAP_DAYS} days. Mend or remove the stray date."
        raise InputError.at("date", message)
    if written[0].spans == "month" and (after - before).days > _YEARLESS_GAP_DAYS:
        message = f"{gap}. If these are days that lack their year, as `Jan 15` does, add it."
        raise InputError.at("date", message)
    if days[-1].year >= date.max.year:
        raise InputError.at("date", f"{days[-1]} ({where[days[-1]]}) is no day of sale. Mend it.")
    if (after - before).days > _LONG_GAP_DAYS:
        sales.warnings.append(f"{gap}. That time counts as no demand: check the dates.")


def _check_columns(days: list[date], own: str) -> None:
    """Days may skip a weekend or a holiday, but a missing week or month is not one of no sales."""
    for before, after in pairwise(days):
        if _index(after, own) - _index(before, own) > (21 if own == "day" else 1):
            message = f"The periods jump from {before} to {after}. Add the columns between."
            raise InputError.at("file", message)
    if own == "day" and min((b - a).days for a, b in pairwise(days)) > 1:
        message = "The columns are not days, weeks or months apart. Check their dates."
        raise InputError.at("file", message)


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
        warnings.append(
            f"The file runs from {days[0]} to {days[-1]}, so it covers only part of its {ends} "
            f"{length}. Part {length}s are in the history, "
            + ("but not in the fit." if whole else "and, with no whole one, in the fit too.")
        )
    return whole or range(count)
