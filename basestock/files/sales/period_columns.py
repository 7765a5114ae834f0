"""Finds the run of periods in a header, among columns such as `Total` and `Normalized 3`."""

from itertools import pairwise
from typing import NamedTuple

from basestock.files.tables.cells import listing, words_of
from basestock.files.tables.dates import MONTHS, Day, Written, date_in
from basestock.messages import sales as messages
from solver import InputError

_PREFIXES = {
    **dict.fromkeys(("w", "wk", "week", "kw", "cw", "woche", "semaine", "semana"), "week"),
    **dict.fromkeys(("m", "month", "monat", "mois", "mes"), "month"),
    **dict.fromkeys(("d", "day", "tag"), "day"),
    **dict.fromkeys(("", "p", "per", "period", "t"), "period"),
}
_SUFFIXES = {"月": "month", "月份": "month", "周": "week", "週": "week"}
_YEAR_ENDS = {"week": (52, 53), "month": (12,), "period": (12, 13, 52, 53), "day": ()}
_FEWEST = 3


class Periods(NamedTuple):
    """By position, either the dates or the numbers of the periods."""

    dates: dict[int, Written]
    numbers: dict[int, int]
    kind: str

    @property
    def positions(self) -> list[int]:
        return [*self.dates, *self.numbers]


def find_periods(header: list[str]) -> Periods | None:
    groups: dict[tuple[bool, str], Periods] = {}

    def group(is_dated: bool, kind: str) -> Periods:
        return groups.setdefault((is_dated, kind), Periods({}, {}, kind))

    for at, name in enumerate(header):
        *prefix, last = words_of(name) or [""]
        if written := date_in(name):
            group(True, written.spans if isinstance(written, Day) else "day").dates[at] = written
        elif last in MONTHS and not prefix:
            group(False, "month").numbers[at] = MONTHS[last]
        elif last in _SUFFIXES and len(prefix) in (1, 2) and prefix[-1].isdecimal():
            group(False, _SUFFIXES[last]).numbers[at] = int(prefix[-1])
        elif last.isdecimal() and len(last) <= 4 and "".join(prefix) in _PREFIXES:
            group(False, _PREFIXES["".join(prefix)]).numbers[at] = int(last)
    best = max(groups.values(), key=lambda each: len(each.positions), default=None)
    if best is None or len(best.positions) < _FEWEST:
        return None
    # Bare numbers are a header only if they count up, or any row of figures would be one.
    is_bare = best.numbers and not any(c.isalpha() for at in best.numbers for c in header[at])
    return None if is_bare and not _follow(list(best.numbers.values()), best.kind) else best


def in_order(periods: Periods, header: list[str]) -> list[int]:
    """The positions of numbered periods, the earliest first."""
    numbers = periods.numbers
    counts_back = any("-" in header[at] for at in numbers)  # `M-1` may be a month ago.
    ascending = sorted(numbers, key=numbers.__getitem__)
    for order in [] if counts_back else [list(numbers), list(numbers)[::-1], ascending]:
        if _follow([numbers[at] for at in order], periods.kind):
            return order
    raise InputError.at(
        "file", messages.PERIODS_OUT_OF_ORDER(columns=listing(header[at] for at in numbers))
    )


def _follow(numbers: list[int], kind: str) -> bool:
    return all(b == a + 1 or (b == 1 and a in _YEAR_ENDS[kind]) for a, b in pairwise(numbers))
