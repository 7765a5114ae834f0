"""Reads the item file: each item's stock, costs and limits, in the history's periods."""

import math
import re
from dataclasses import dataclass, field

from basestock.files.items.columns import (
    DAYS,
    Column,
    column_of,
    find_columns,
    may_bear_on_orders,
)
from basestock.files.sales import columns as named
from basestock.files.sales.lines import is_starred
from basestock.files.sales.sales import check_items
from basestock.files.tables.cells import Cell, Row, is_total, listing, on_lines, text_of
from basestock.files.tables.numbers import find_decimal, is_blank, not_a_number, number_in
from basestock.files.tables.table import CONVINCING, Table, open_table
from solver import InputError
from solver.hosting import quoted

Name = tuple[str, int]  # a field and its stage, 0 for the whole item

_NO_LIMIT = {"none", "no limit", "unlimited", "inf", "infinite", "∞"}


@dataclass
class Item:
    """What the file says of one item. A blank cell says nothing."""

    values: dict[Name, float] = field(default_factory=dict)
    in_transit: dict[int, list[float]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    error: str | None = None


def read_items(
    raw: bytes,
    bucket: str | None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> tuple[dict[str, Item], list[str]]:
    """The items by code, and the file's warnings."""
    table = open_table(raw, _score, encoding=encoding, sheet=sheet)
    if len(found := named.candidates(table.header, "item")) != 1:
        header = listing(filter(None, table.header))
        raise InputError.at("file", f"Name one column `item_code`. The header has {header}.")
    rows, warnings = _item_rows(table, item_at := found[0])
    columns, ignored = find_columns(table.header, item_at)
    for at, column in list(columns.items()):
        _check_time(table.header[at], column, bucket, warnings)
        if column.field == "unit" and not any(re.search(r"\d", text_of(c[at])) for _, c in rows):
            ignored.append(table.header[at])  # It holds `EA` or `kg`.
            del columns[at]
    if ignored:
        warnings.append(f"These columns of the item file were not used: {listing(ignored)}.")
    missed = [at for at, n in enumerate(table.header) if n in ignored and may_bear_on_orders(n)]
    if missed:
        warnings.append(
            "Those that can be used are item, stock, in_transit, backlog, lead_time, capacity, "
            "holding_cost, fill_rate, backorder_cost and unit; for the stage that supplies the "
            "first, stock2, lead_time2 and so on."
        )
    decimal = _decimal(rows, columns, decimal)
    items: dict[str, Item] = {}
    for line, cells in rows:
        if (key := text_of(cells[item_at])) in items:
            items[key].error = f"The item file lists it again on line {line}. Keep one row."
            continue
        item = items[key] = Item()
        if unused := [table.header[at] for at in missed if re.search("[1-9]", text_of(cells[at]))]:
            item.warnings.append(f"The order takes no account of {listing(unused)}.")
        for at, column in columns.items():
            try:
                if not is_blank(cells[at]):
                    _take(item, column, cells[at], line, decimal, bucket)
            except ValueError as error:
                item.error = item.error or f"{table.header[at]}: {error}"
    return items, table.warnings(list(items)) + warnings


def _score(header: list[str]) -> float:
    known = sum(column_of(name) is not None for name in header)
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
        raise InputError.at(
            "file", f"No row below the header (line {table.header_line}) has an item."
        )
    note = f"Totals and rows with no item were left out of the item file: {on_lines(skipped)}."
    return rows, [note] if skipped else []


def _decimal(rows: list[Row], columns: dict[int, Column], asked: str | None) -> str | None:
    cells = (
        (_figure(cells[at], column), line)
        for line, cells in rows
        for at, column in columns.items()
        # `4,6` in transit may be two deliveries, and so proves nothing.
        if column.field != "in_transit" or not re.fullmatch(r"\d+,\d\d?", text_of(cells[at]))
    )
    return find_decimal(cells, asked)


def _figure(cell: Cell, column: Column) -> Cell:
    if not isinstance(cell, str):
        return cell
    return text_of(cell).strip("% " if column.field == "fill_rate" else "$€£ ")


def _check_time(name: str, column: Column, bucket: str | None, warnings: list[str]) -> None:
    if column.time and not bucket:
        message = f"{quoted(name)} needs the length of the history's periods. Give --bucket."
        raise InputError.at("file", message)
    if column.field == "capacity" and column.time not in (None, bucket):
        message = f"Give {quoted(name)} per {bucket}: only you know the working days."
        raise InputError.at("file", message)
    if column.field == "lead_time" and not column.time and bucket not in (None, "day"):
        warnings.append(f"{quoted(name)} counts in {bucket}s. For days, add `(days)` to its name.")


def _take(
    item: Item, column: Column, cell: Cell, line: int, decimal: str | None, bucket: str | None
) -> None:
    def number(part: Cell) -> float:
        if (value := number_in(_figure(part, column), decimal)) is None:
            cure = " Put `;` between deliveries." * (column.field == "in_transit")
            raise ValueError(not_a_number(cell, line, decimal) + cure)
        return value

    name, stage, time = column
    if name == "in_transit":
        parts = re.split("[;|]", cell) if isinstance(cell, str) else [cell]
        item.in_transit[stage] = [number(part) for part in parts]
    elif name == "capacity" and text_of(cell).lower() in _NO_LIMIT:
        item.values[name, stage] = math.inf
    elif name == "fill_rate":
        item.values[name, stage] = number(cell) / (100 if "%" in text_of(cell) else 1)
    elif name == "lead_time":
        periods = number(cell) * (DAYS[time] / DAYS[bucket] if time and bucket else 1)
        whole = item.values[name, stage] = math.ceil(periods - 1e-9) if periods >= 0 else periods
        if abs(whole - periods) > 1e-9:
            given = f"{number(cell):g} {time or bucket or 'period'}s"
            taken = f"{whole} {bucket or 'period'}{'s' * (whole != 1)}"
            item.warnings.append(f"lead_time{stage}, {given}, was rounded up to {taken}.")
    else:
        item.values[name, stage] = number(cell) * (
            DAYS[bucket] / DAYS[time] if time and bucket else 1
        )
