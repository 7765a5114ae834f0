"""Reads the item file: each item's stock, costs and limits, in the file's own units of time."""

import math
import re
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from basestock.files.items.columns import (
    STATE_FIELDS,
    TEXT_FIELDS,
    Column,
    column_of,
    find_columns,
    may_bear_on_orders,
)
from basestock.files.percentages import read_rate, without_percent
from basestock.files.sales import columns as named
from basestock.files.sales.lines import is_starred
from basestock.files.sales.options import ITEM_FILE_OPTIONS
from basestock.files.sales.reading import checked_options
from basestock.files.sales.sales import check_items
from basestock.files.tables.cells import (
    Cell,
    Row,
    is_total,
    listing,
    names,
    on_lines,
    plain,
    text_of,
)
from basestock.files.tables.dates import date_in, resolve_dates
from basestock.files.tables.numbers import find_decimal, is_blank, not_a_number, number_in
from basestock.files.tables.table import CONVINCING, File, Table, open_table, read_file
from basestock.messages import items as messages
from basestock.messages.sales import NOT_A_DATE
from solver import InputError
from solver.hosting import quoted

StageField = tuple[str, int]  # a field and its stage, 0 for the whole item
Values = dict[StageField, Any]  # what is said of one item at one site; a blank cell says nothing

_YES = names("yes, y, true, 1, x, ja, j, wahr, oui, si")
_NO = names("no, n, false, 0, nein, falsch, non")
_ACTIVE = names("active, enabled, aktiv")
_INACTIVE = names("inactive, discontinued, disabled, obsolete, archived, inaktiv")
_NOT_NUMBERS = (*TEXT_FIELDS, *STATE_FIELDS, "expected")
_NOT_TELLING = (*_NOT_NUMBERS, "unit_cost", "forecast")  # A sheet of sales has these too.
_NO_LIMIT = {"none", "no limit", "unlimited", "inf", "infinite", "∞"}


@dataclass
class Item:
    """What the file says of one item, by site. A site with no name is under the empty text."""

    sites: dict[str, Values] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    error: InputError | None = None


@dataclass(frozen=True)
class Items:
    """An item file. Its days and years become periods once the sales' period is known."""

    by_key: dict[str, Item]
    columns: dict[str, Column]  # by heading
    row_warnings: list[str]
    column_warnings: list[str]

    def warnings_for(self, bucket: str | None) -> list[str]:
        """Refuses a column that cannot be put in periods of this length."""
        on_time = list[str]()
        for name, column in self.columns.items():
            _check_time(name, column, bucket, on_time)
        return [*self.row_warnings, *on_time, *self.column_warnings]


def read_items(file: File, /, **options: str | None) -> Items:
    """Each item's stock, costs and limits, from an item file: its path, or its bytes.

    `options` are `decimal`, `date_order`, `encoding` and `sheet`, as for `read_sales`.
    """
    asked = checked_options(options, ITEM_FILE_OPTIONS)
    table = open_table(
        read_file(file), _score, encoding=asked.get("encoding"), sheet=asked.get("sheet")
    )
    if len(found := named.candidates(table.header, "item")) != 1:
        header = listing(filter(None, table.header))
        raise InputError.at("file", messages.ITEM_COLUMN_NEEDED(header=header))
    rows, skipped = _item_rows(table, item_at := found[0])
    warnings = list[str]()
    columns, ignored = find_columns(table.header, item_at)
    for at, column in list(columns.items()):
        may_be_words = column.field in ("unit", "order_multiple")
        if may_be_words and not any(re.search(r"\d", text_of(c[at])) for _, c in rows):
            ignored.append(table.header[at])  # It holds `EA` or `kg`.
            del columns[at]
        is_bare = column.field == "forecast" and plain(table.header[at]) == "forecast"
        # Odoo heads the stock that it projects with the same word.
        if is_bare and {len(_listed(c[at])) for _, c in rows if not is_blank(c[at])} == {1}:
            columns[at] = Column("projected", 1)
            warnings.append(messages.FORECAST_MAY_BE_STOCK(column=quoted(table.header[at])))
    if ignored:
        warnings.append(messages.COLUMNS_UNUSED(columns=listing(ignored)))
    missed = [at for at, n in enumerate(table.header) if n in ignored and may_bear_on_orders(n)]
    if missed:
        warnings.append(messages.USABLE_COLUMNS())
    decimal = _decimal(rows, columns, asked.get("decimal"))
    days = _days(rows, columns, asked.get("date_order"))
    site_at = next((at for at, column in columns.items() if column.field == "site"), None)
    items: dict[str, Item] = {}
    for line, cells in rows:
        item, values = items.setdefault(text_of(cells[item_at]), Item()), Values()
        unused = [table.header[at] for at in missed if re.search("[1-9]", text_of(cells[at]))]
        for at, column in columns.items():
            if at == site_at or is_blank(cells[at]):
                continue
            try:
                name = "active" if column.field in STATE_FIELDS else column.field
                value = _value(column, cells[at], line, decimal, days)
                # Any one column can say that an item is no longer bought.
                values[name, column.stage] = values.get((name, column.stage), True) and value
            except ValueError as error:
                if column.field in ("status", "projected", "unit_cost"):
                    unused.append(table.header[at])
                else:
                    item.error = item.error or InputError.at(table.header[at], error.args[0])
        if unused:
            item.warnings.append(messages.FIGURES_UNUSED(columns=listing(unused)))
        site = "" if site_at is None else text_of(cells[site_at])
        if not _add_row(item.sites, site, values):
            item.error = item.error or InputError.at("", messages.ITEM_REPEATED(line=line))
    by_heading = {table.header[at]: column for at, column in columns.items()}
    return Items(items, by_heading, table.warnings(list(items)) + skipped, warnings)


def _add_row(sites: dict[str, Values], site: str, row: Values) -> bool:
    """Rows of one site may differ only in their open orders, and one of those must have a date."""
    known, adds_order = sites.setdefault(site, row), False
    for stage in [stage for name, stage in row if name in ("in_transit", "expected")]:
        day, coming = row.pop(("expected", stage), None), row.get(("in_transit", stage), [])
        if len(coming) == 1 and (day or (known is not row and ("open_orders", stage) in known)):
            known.setdefault(("open_orders", stage), []).append((day, coming[0]))
            del row["in_transit", stage]
            adds_order = True
    if known is row:
        return True
    return adds_order and all(known.setdefault(key, value) == value for key, value in row.items())


def _days(rows: list[Row], columns: dict[int, Column], order: str | None) -> dict[Cell, date]:
    dated = [at for at, column in columns.items() if column.field == "expected"]
    lines = {cells[at]: line for line, cells in rows for at in dated}
    written = {cell: found for cell in lines if (found := date_in(cell))}
    distinct = {found: lines[cell] for cell, found in written.items()}
    days = dict(zip(distinct, resolve_dates(distinct, order)[0], strict=True))
    return {cell: days[found].day for cell, found in written.items()}


def _score(header: list[str]) -> float:
    known = sum(c is not None and c.field not in _NOT_TELLING for c in map(column_of, header))
    has_item = bool(named.candidates(header, "item"))
    is_history = bool(named.candidates(header, "date")) and known <= 1
    return has_item * (1 if is_history or not known else CONVINCING) + min(known, 9) / 100


def _item_rows(table: Table, item_at: int) -> tuple[list[Row], list[str]]:
    rows, skipped = [], []
    for line, cells in table.rows():
        key = text_of(cells[item_at])
        if not key.strip("`") or is_total(key) or is_starred(cells):
            skipped.append(line)
        else:
            rows.append((line, cells))
            check_items(len(rows), key, line)
    if not rows:
        raise InputError.at("file", messages.NO_ITEM_ROWS(header_line=table.header_line))
    note = messages.ITEM_ROWS_SKIPPED(lines=on_lines(skipped))
    return rows, [note] if skipped else []


def _decimal(rows: list[Row], columns: dict[int, Column], asked: str | None) -> str | None:
    cells = (
        (_figure(part, column), line)
        for line, cells in rows
        for at, column in columns.items()
        if column.field not in _NOT_NUMBERS
        # `4,6` in transit may be two deliveries, and so proves nothing.
        if column.field != "in_transit" or not re.fullmatch(r"\d+,\d\d?", text_of(cells[at]))
        for part in (_listed(cells[at]) if column.field == "forecast" else [cells[at]])
    )
    return find_decimal(cells, asked)


def _listed(cell: Cell) -> list[Cell]:
    return [*re.split("[;|]", cell)] if isinstance(cell, str) else [cell]


def _figure(cell: Cell, column: Column) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = text_of(cell)
    return without_percent(text) if column.field == "fill_rate" else text.strip("$€£ ")


def _check_time(name: str, column: Column, bucket: str | None, warnings: list[str]) -> None:
    if column.time and not bucket:
        raise InputError.at("items", messages.PERIOD_LENGTH_NEEDED(column=quoted(name)))
    if column.field == "capacity" and column.time not in (None, bucket):
        raise InputError.at(
            "items", messages.CAPACITY_NOT_PER_PERIOD(column=quoted(name), bucket=bucket)
        )
    if column.field == "lead_time" and not column.time and bucket not in (None, "day"):
        warnings.append(messages.LEAD_TIME_IN_PERIODS(column=quoted(name), bucket=bucket))


def _value(
    column: Column, cell: Cell, line: int, decimal: str | None, days: dict[Cell, date]
) -> object:
    name, text = column.field, text_of(cell)

    def number(part: Cell) -> float:
        if (value := number_in(_figure(part, column), decimal)) is None:
            fault = not_a_number(cell, line, decimal)
            raise ValueError(
                messages.BAD_DELIVERIES(fault=fault) if name == "in_transit" else fault
            )
        return value

    if name in TEXT_FIELDS:
        return text
    if name in STATE_FIELDS:
        return _is_active(name, text, line)
    if name == "expected":
        if cell not in days:
            raise ValueError(NOT_A_DATE(text=quoted(text), line=line))
        return days[cell]
    if name == "in_transit":
        return [number(part) for part in _listed(cell)]
    if name == "forecast":
        return [None if is_blank(part) else number(part) for part in _listed(cell)]
    if name in ("capacity", "max_stock") and text.lower() in _NO_LIMIT:
        return math.inf
    return (
        read_rate(text, number) if name == "fill_rate" and isinstance(cell, str) else number(cell)
    )


def _is_active(name: str, text: str, line: int) -> bool:
    word = plain(text)
    if word in _ACTIVE | _INACTIVE:
        return word in _ACTIVE
    if name == "status" or word not in _YES | _NO:
        raise ValueError(messages.NOT_YES_OR_NO(text=quoted(text), line=line))
    return (word in _YES) == (name == "active")
