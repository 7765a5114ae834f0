"""An item file's cells as values."""

import math
import re
from datetime import date

from basestock.files.items.columns import ITEM_WORDS, STATE_FIELDS, TEXT_FIELDS, Column
from basestock.files.percentages import read_rate, without_percent
from basestock.files.tables.cells import Cell, Row, text_of
from basestock.files.tables.dates import date_in, resolve_dates
from basestock.files.tables.numbers import (
    find_decimal,
    has_only_thousands,
    is_blank,
    not_a_number,
    number_in,
)
from basestock.files.vocabulary import vocabulary
from basestock.messages import items as messages
from basestock.messages.sales import NOT_A_DATE
from solver.hosting import quoted

NOT_NUMBERS = (*TEXT_FIELDS, *STATE_FIELDS, "expected")
_MARKS = vocabulary("values", "marks")
_NO_LIMIT = {"none", "no limit", "unlimited", "inf", "infinite", "∞"}
_DELIVERIES = ("in_transit", "on_order")


def days_in(rows: list[Row], columns: dict[int, Column], order: str | None) -> dict[Cell, date]:
    dated = [at for at, column in columns.items() if column.field == "expected"]
    lines = {cells[at]: line for line, cells in rows for at in dated}
    written = {cell: found for cell in lines if (found := date_in(cell))}
    distinct = {found: lines[cell] for cell, found in written.items()}
    days = dict(zip(distinct, resolve_dates(distinct, order)[0], strict=True))
    return {cell: days[found].day for cell, found in written.items()}


def decimal_in(
    rows: list[Row], columns: dict[int, Column], asked: str | None, separator: str | None
) -> str | None:
    cells = [
        (_figure(part, column), line)
        for line, cells in rows
        for at, column in columns.items()
        if column.field not in NOT_NUMBERS
        # `4,6` in transit may be two deliveries, and so proves nothing.
        if column.field not in _DELIVERIES or not re.fullmatch(r"\d+,\d\d?", text_of(cells[at]))
        for part in (listed_in(cells[at]) if column.field == "forecast" else [cells[at]])
    ]
    if not asked and has_only_thousands((cell for cell, _ in cells), separator):
        return "point"
    return find_decimal(cells, asked)


def listed_in(cell: Cell) -> list[Cell]:
    return [*re.split("[;|]", cell)] if isinstance(cell, str) else [cell]


def _figure(cell: Cell, column: Column) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = text_of(cell)
    return without_percent(text) if column.field == "fill_rate" else text.strip("$€£ ")


def value_of(
    column: Column, cell: Cell, line: int, decimal: str | None, days: dict[Cell, date]
) -> object:
    name, text = column.field, text_of(cell)

    def number(part: Cell) -> float:
        if (value := number_in(_figure(part, column), decimal)) is None:
            fault = not_a_number(cell, line, decimal)
            raise ValueError(messages.BAD_DELIVERIES(fault=fault) if name in _DELIVERIES else fault)
        return value

    if name in TEXT_FIELDS:
        return text
    if name in STATE_FIELDS:
        return _is_active(name, text, line)
    if name == "expected":
        if cell not in days:
            raise ValueError(NOT_A_DATE(text=quoted(text), line=line))
        return days[cell]
    if name in _DELIVERIES:
        return [number(part) for part in listed_in(cell)]
    if name == "forecast":
        return [None if is_blank(part) else number(part) for part in listed_in(cell)]
    if name in ("capacity", "max_stock") and text.lower() in _NO_LIMIT:
        return math.inf
    return (
        read_rate(text, number) if name == "fill_rate" and isinstance(cell, str) else number(cell)
    )


def _is_active(name: str, text: str, line: int) -> bool:
    if ITEM_WORDS["active"].has(text) or ITEM_WORDS["inactive"].has(text):
        return ITEM_WORDS["active"].has(text)
    if name == "status" or not (_MARKS["yes"].has(text) or _MARKS["no"].has(text)):
        raise ValueError(messages.NOT_YES_OR_NO(text=quoted(text), line=line))
    return _MARKS["yes"].has(text) == (name == "active")
