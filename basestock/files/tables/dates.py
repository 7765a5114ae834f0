"""Dates as people write them. One order of day, month and year holds for the whole file."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from basestock.files.tables.cells import Cell, text_of, words_of
from basestock.messages import tables as messages
from basestock.messages.choices import ANSWER_FOR, answers, choice
from solver import InputError
from solver.hosting import quoted

_MONTH_NAMES = (
    "january januar janner janvier janv enero ene gennaio gen januari janeiro",
    "february februar fevrier fevr fev febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril avr abril abr aprile",
    "may mai mayo maggio mag mei maio",
    "june juni juin junio giugno giu junho",
    "july juli juillet juil julio luglio lug julho",
    "august aout agosto ago augustus",
    "september sept septembre septiembre settembre set setembro",
    "october oktober okt octobre octubre ottobre ott outubro out",
    "november novembre noviembre novembro",
    "december dezember dez decembre diciembre dic dicembre dezembro",
)
MONTHS = {
    name: month
    for month, spellings in enumerate(_MONTH_NAMES, start=1)
    for name in (spellings[:3], *spellings.split())
}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.I)
_TIME = re.compile(r"(?:T|,?\s+(?:at )?)\d{1,2}(?::\d\d|\.\d\d\.\d\d$).*|(?<=\d)(?:T\d{4}.*|Z)$")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d(?=[T ]\d\d:\d\d)")  # The usual timestamp, found quickly.
_FILLERS = {"st", "nd", "rd", "th", "of", "de", "er", "年", "月", "日"}
_WEEK = {"w", "wk", "week", "kw", "cw"}
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_SERIALS = range(29_221, 73_051)  # 1980 to 2099


class Day(NamedTuple):
    """`spans` is the period that the text names, as `2024-03` names a month from its first day."""

    day: date
    spans: str = "day"


class Unordered(NamedTuple):
    """Three numbers, such as 03/04/2024, with the day that each possible order makes of them."""

    text: str
    days: tuple[tuple[str, date], ...]


Written = Day | Unordered


def date_in(cell: Cell) -> Written | None:
    if isinstance(cell, date):
        return Day(cell)
    text = text_of(cell)
    if day := _ISO_DAY.match(text):
        return _date_in(day[0])
    return _date_in(_TIME.sub("", text)) if len(text) <= 60 else None


def resolve_dates(written: Mapping[Written, int], asked: str | None) -> tuple[list[Day], str]:
    """The days, and their order. `written` has the line of each."""
    unordered = {each: dict(each.days) for each in written if isinstance(each, Unordered)}
    orders = [asked] if asked else ["dmy", "mdy", "ymd"]
    for each, days in unordered.items():
        if not (left := [order for order in orders if order in days]):
            template = messages.DATE_NOT_IN_ORDER if asked else messages.MIXED_DATE_ORDERS
            message = template(
                text=quoted(each.text), line=written[each], order=" or ".join(orders)
            )
            raise InputError.at("date_order" if asked else "file", message)
        orders = left
    if not unordered:
        orders = ["ymd"]
    elif len(orders) > 1 and "ymd" in orders:
        # 15.03.24 might be in 2015, but then the days of one month would lie years apart.
        spans = {o: _span([days[o] for days in unordered.values()]) for o in orders}
        if spans["ymd"] > min(spans.values()):
            orders.remove("ymd")
    for each, days in unordered.items():
        if len({days[order] for order in orders}) > 1:
            choices = [choice("date_order", o, f"{days[o]:%d %B %Y}") for o in orders]
            raise InputError.at(
                "date_order",
                messages.AMBIGUOUS_DATE_ORDER(
                    text=quoted(each.text),
                    line=written[each],
                    answers=answers(choices, ANSWER_FOR),
                    choices=choices,
                ),
            )
    order = orders[0]
    return [e if isinstance(e, Day) else Day(unordered[e][order]) for e in written], order


def _span(days: list[date]) -> timedelta:
    return max(days) - min(days)


@lru_cache(maxsize=2**14)
def _date_in(text: str) -> Written | None:
    if (serial := re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text)) and int(serial[1]) in _SERIALS:
        return Day(_SPREADSHEET_EPOCH + timedelta(int(serial[1])))
    words = [word for word in words_of(_WEEKDAY.sub("", text)) if word not in _FILLERS]
    numbers = [word for word in words if word.isdecimal()]
    letters = [word for word in words if not word.isdecimal()]
    try:
        if not letters or letters == ["m"]:
            return _of_numbers(text, numbers)
        if len(letters) == 1 and letters[0] in MONTHS:
            return _of_named_month(MONTHS[letters[0]], numbers)
        if len(letters) == 1 and letters[0] in _WEEK:
            week, year = sorted(numbers, key=len)
            if len(year) == 4:
                return Day(date.fromisocalendar(_year(year), int(week), 1), "week")
    except (ValueError, OverflowError):
        pass
    return None


def _of_named_month(month: int, numbers: list[str]) -> Day:
    if len(numbers) == 1:
        return Day(date(_year(numbers[0]), month, 1), "month")
    day, year = sorted(numbers, key=len)
    return Day(date(_year(year), month, int(day)))


def _of_numbers(text: str, numbers: list[str]) -> Written | None:
    if len(numbers) == 1 and len(digits := numbers[0]) in (8, 14):
        numbers = [digits[:4], digits[4:6], digits[6:8]]
    elif len(numbers) == 1 and len(digits) == 6 and digits[:2] in ("19", "20"):
        numbers = [digits[:4], digits[4:]]
    if len(numbers) == 2:
        month, year = sorted(numbers, key=len)
        return Day(date(_year(year), int(month), 1), "month") if len(year) == 4 else None
    a, b, c = numbers
    if len(a) == 4:
        return Day(date(_year(a), int(b), int(c)))
    days = []
    for order, (year, month, day) in {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}.items():
        try:
            days.append((order, date(_year(year), int(month), int(day))))
        except ValueError:
            continue
    return Unordered(text, tuple(days)) if days else None


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    if len(digits) != 4 or digits < "1700":
        raise ValueError
    return int(digits)
