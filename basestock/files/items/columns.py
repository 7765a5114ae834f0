"""The columns of an item file, by the names that people give them."""

import difflib
import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from basestock.files.sales.columns import all_names, named, reference, says
from basestock.files.sales.options import answers_in
from basestock.files.tables.cells import plain, words_of
from basestock.files.vocabulary import vocabulary
from basestock.messages import items as messages
from basestock.messages.choices import Choice, choice
from solver import InputError
from solver.hosting import MAX_STAGES, quoted


def _fields(section: str) -> dict[str, str]:
    lists = vocabulary("items", section).items()
    return {plain(name): field for field, terms in lists for name in terms.listed}


_STRICT, _LOOSE = _fields("own"), _fields("loose")
_FIELDS = _fields("exported") | _STRICT | _LOOSE
_LOOSE_FIELDS = set(_LOOSE.values())
ITEM_WORDS = vocabulary("items", "words")
ITEM, UNUSED = "item", "none"  # what else a user can call a column
ORDER_RULES = ("order_multiple", "min_order", "fixed_cost")
STOCK_FIELDS = ("stock", "reserved", "outgoing", "free", "projected", "blocked")
COUNTS = (*STOCK_FIELDS, "counted", "in_transit", "on_order", "backlog")
STAGE_TERMS = ("holding_cost", "capacity", "lead_time", "max_stock", *ORDER_RULES)
STAGE_FIELDS = (*STOCK_FIELDS, "in_transit", "on_order", "expected", *STAGE_TERMS)
TEXT_FIELDS = ("site", "source", "description", "supplier", "group", "measure", "place", "resource")
STATE_FIELDS = ("active", "discontinued", "status")
DAYS = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
_TIME_WORDS = {
    "day": "day days daily d tage jours dias giorni dagen дней 天",
    "week": "week weeks weekly wk wks woche wochen",
    "month": "month months monthly monat monate",
    "year": "year years yearly annual yr jahr",
}
_TIMES = {word: time for time, words in _TIME_WORDS.items() for word in words.split()}
_NEEDS = {"source": ("site",), "expected": ("in_transit", "on_order")}
_TIMED = ("lead_time", "holding_cost", "backorder_cost", "capacity", "resource_capacity")
_FILLERS = {
    "stage",
    "stufe",
    "pro",
    "at",
    "per",
    "period",
    "periods",
    "pcs",
    "ea",
    "eur",
    "usd",
    "gbp",
}


class Column(NamedTuple):
    field: str
    stage: int  # 0 for a field of the whole item
    time: str | None = None  # as in `Lead time (days)` and `Holding cost per year`


def column_of(name: str) -> Column | None:
    rest, stage, time = _parts(name)
    if plain(name) in ("units", "pcs", "pieces"):
        rest = "qty"
    if not (field := _FIELDS.get(rest)) or (time and field not in _TIMED):
        return None
    if field in COUNTS and says(name.replace("%", ""), "money"):
        return None
    if field not in STAGE_FIELDS:
        return None if stage else Column(field, 0, time)
    time = time or ("day" if ITEM_WORDS["in_days"].has(name) else None)
    return Column(field, stage or 1, time) if stage <= MAX_STAGES else None


def may_bear_on_orders(name: str, holds_numbers: bool) -> bool:
    """Of a column that is not known: `Warehouse stock` may, and `Price` does not."""
    if says(name, "money") and not says(name, "document") and not ITEM_WORDS["telling"].has(name):
        return says(name, "descriptive") < bool(re.search("hold|back|short|penalt", plain(name)))
    is_harmless = says(name, "descriptive", "identifier", "item", "date")
    is_harmless |= ITEM_WORDS["harmless"].found_in(name)
    return ITEM_WORDS["telling"].found_in(name) or (holds_numbers and not is_harmless)


def read_meanings(header: list[str], asked: str | None) -> dict[int, str]:
    """The option `columns`: what the user calls each column that it lists."""
    meanings = {}
    for part in answers_in(asked):
        name, _, meaning = (each.strip() for each in part.rpartition("="))
        if not name or not (meaning in (ITEM, UNUSED) or column_of(meaning)):
            raise InputError.at("columns", messages.BAD_MEANING(given=quoted(part)))
        if len(found := named(header, name)) != 1:
            message = messages.NO_ONE_COLUMN(asked=quoted(name), header=all_names(header))
            raise InputError.at("columns", message)
        meanings[found[0]] = meaning
    return meanings


def calling(header: list[str], at: int, meaning: str) -> Choice:
    words = messages.CALL_IT(column=quoted(header[at]), field=meaning)
    return choice("columns", f"{reference(header, at, ';')}={meaning}", words)


def find_columns(
    header: list[str], item_at: int, meanings: Mapping[int, str]
) -> tuple[dict[int, Column], list[int]]:
    """By position; and those that mean nothing here. A misspelt one is refused."""
    columns = {at: given for at, each in meanings.items() if (given := column_of(each))}
    for at, name in enumerate(header):
        if at == item_at or not name or at in meanings:
            continue
        if column := _checked(header, at):
            _take(columns, header, at, column, meanings)
    found = {column[:2] for column in columns.values()}
    for at, (field, stage, _) in list(columns.items()):
        if field == "counted" and ("stock", 1) not in found:  # A bare `Quantity` is the stock.
            columns[at] = Column("stock", 1)
        elif field == "counted" or not any((f, stage) in found for f in _NEEDS.get(field, [field])):
            del columns[at]
    rest = (at for at, name in enumerate(header) if name and at not in (item_at, *meanings))
    return columns, [at for at in rest if at not in columns]


def _checked(header: list[str], at: int) -> Column | None:
    if (column := column_of(name := header[at])) is None:
        near = difflib.get_close_matches(_parts(name)[0], _STRICT, n=1, cutoff=0.86)
        if near and not (_FIELDS[near[0]] in COUNTS and says(name, "money")):
            choices = [calling(header, at, _FIELDS[near[0]]), calling(header, at, UNUSED)]
            raise InputError.at(
                "file",
                messages.MISSPELT_COLUMN(
                    column=quoted(name), nearest=_FIELDS[near[0]], choices=choices
                ),
            )
    elif "%" in name and column.field in _LOOSE_FIELDS:
        return None
    elif "%" in name and column.field != "fill_rate":
        raise InputError.at("file", messages.PERCENTAGE_COLUMN(column=quoted(name)))
    return column


def _take(
    columns: dict[int, Column], header: list[str], at: int, column: Column, named: Collection[int]
) -> None:
    other = next((other for other, taken in columns.items() if taken[:2] == column[:2]), None)
    if other is None or column.field in ("blocked", "place"):
        columns[at] = column
    elif other in named:
        return
    elif column.field in _LOOSE_FIELDS:
        ranks = {name: rank for rank, name in enumerate(_LOOSE)}
        surer = min((other, at), key=lambda each: ranks.get(_parts(header[each])[0], len(ranks)))
        columns[surer] = columns.pop(other)
    else:
        message = messages.COLUMN_REPEATED(
            first=quoted(header[other]),
            second=quoted(header[at]),
            field=column.field,
            choices=[calling(header, each, UNUSED) for each in (at, other)],
        )
        raise InputError.at("file", message)


def _parts(name: str) -> tuple[str, int, str | None]:
    text = " ".join(words_of(name))
    words = re.sub(r"\b(?:per unit|in units|units)\b|\bin (?=days|weeks|months)", "", text).split()
    if "cost" in words:
        words = [word for word in words if word not in ("unit", "and")]
    stage = next((word for word in words if word.isdecimal() and int(word)), "0")
    time = next((_TIMES[word] for word in words if word in _TIMES), None)
    rest = [w for w in words if w not in _FILLERS and w not in _TIMES and (w != stage or w == "0")]
    if _FIELDS.get("".join(rest)) == "fixed_cost" and (time or re.search(r"\bunits?\b", text)):
        return "", 0, None  # `Order cost per unit` is a price, and no cost of placing an order.
    return "".join(rest), int(stage), time
