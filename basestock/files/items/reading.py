"""Reads the item file: each item's stock, costs and limits, in the file's own units of time."""

import math
import re
from dataclasses import dataclass, field, replace

from basestock.files.items.columns import (
    DAYS,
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
from basestock.files.tables.cells import Cell, Row, is_total, listing, on_lines, text_of
from basestock.files.tables.numbers import find_decimal, is_blank, not_a_number, number_in
from basestock.files.tables.table import CONVINCING, File, Table, open_table, read_file
from basestock.messages import items as messages
from solver import InputError
from solver.hosting import quoted

StageField = tuple[str, int]  # a field and its stage, 0 for the whole item

_NO_LIMIT = {"none", "no limit", "unlimited", "inf", "infinite", "∞"}


@dataclass
class Item:
    """What the file says of one item. A blank cell says nothing."""

    values: dict[StageField, float] = field(default_factory=dict)
    in_transit: dict[int, list[float]] = field(default_factory=dict)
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

    def in_periods(self, bucket: str | None) -> dict[str, Item]:
        times = {(column.field, column.stage): column.time for column in self.columns.values()}
        return {key: _in_periods(item, times, bucket) for key, item in self.by_key.items()}


def read_items(file: File, /, **options: str | None) -> Items:
    """Each item's stock, costs and limits, from an item file: its path, or its bytes.

    `options` are `decimal`, `encoding` and `sheet`, as for `read_sales`.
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
    if ignored:
        warnings.append(messages.COLUMNS_UNUSED(columns=listing(ignored)))
    missed = [at for at, n in enumerate(table.header) if n in ignored and may_bear_on_orders(n)]
    if missed:
        warnings.append(messages.USABLE_COLUMNS())
    decimal = _decimal(rows, columns, asked.get("decimal"))
    items: dict[str, Item] = {}
    for line, cells in rows:
        if (key := text_of(cells[item_at])) in items:
            items[key].error = InputError.at("", messages.ITEM_REPEATED(line=line))
            continue
        item = items[key] = Item()
        if unused := [table.header[at] for at in missed if re.search("[1-9]", text_of(cells[at]))]:
            item.warnings.append(messages.FIGURES_UNUSED(columns=listing(unused)))
        for at, column in columns.items():
            try:
                if not is_blank(cells[at]):
                    _take(item, column, cells[at], line, decimal)
            except ValueError as error:
                item.error = item.error or InputError.at(table.header[at], error.args[0])
    by_heading = {table.header[at]: column for at, column in columns.items()}
    return Items(items, by_heading, table.warnings(list(items)) + skipped, warnings)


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
        raise InputError.at("file", messages.NO_ITEM_ROWS(header_line=table.header_line))
    note = messages.ITEM_ROWS_SKIPPED(lines=on_lines(skipped))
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
    text = text_of(cell)
    return without_percent(text) if column.field == "fill_rate" else text.strip("$€£ ")


def _check_time(name: str, column: Column, bucket: str | None, warnings: list[str]) -> None:
    if column.time and not bucket:
        raise InputError.at("file", messages.PERIOD_LENGTH_NEEDED(column=quoted(name)))
    if column.field == "capacity" and column.time not in (None, bucket):
        raise InputError.at(
            "file", messages.CAPACITY_NOT_PER_PERIOD(column=quoted(name), bucket=bucket)
        )
    if column.field == "lead_time" and not column.time and bucket not in (None, "day"):
        warnings.append(messages.LEAD_TIME_IN_PERIODS(column=quoted(name), bucket=bucket))


def _take(item: Item, column: Column, cell: Cell, line: int, decimal: str | None) -> None:
    name, stage, _ = column

    def number(part: Cell) -> float:
        if (value := number_in(_figure(part, column), decimal)) is None:
            fault = not_a_number(cell, line, decimal)
            raise ValueError(
                messages.BAD_DELIVERIES(fault=fault) if name == "in_transit" else fault
            )
        return value

    if name == "in_transit":
        parts = re.split("[;|]", cell) if isinstance(cell, str) else [cell]
        item.in_transit[stage] = [number(part) for part in parts]
    elif name == "capacity" and text_of(cell).lower() in _NO_LIMIT:
        item.values[name, stage] = math.inf
    elif name == "fill_rate" and isinstance(cell, str):
        item.values[name, stage] = read_rate(text_of(cell), number)
    else:
        item.values[name, stage] = number(cell)


def _in_periods(item: Item, times: dict[StageField, str | None], bucket: str | None) -> Item:
    values, warnings = dict(item.values), list(item.warnings)
    for (name, stage), value in item.values.items():
        time = times[name, stage]
        if name == "lead_time":
            periods = value * (DAYS[time] / DAYS[bucket] if time and bucket else 1)
            whole = values[name, stage] = math.ceil(periods - 1e-9) if periods >= 0 else periods
            if abs(whole - periods) > 1e-9:
                given = f"{value:g} {time or bucket or 'period'}s"
                taken = f"{whole} {bucket or 'period'}{'s' * (whole != 1)}"
                warnings.append(messages.LEAD_TIME_ROUNDED(stage=stage, given=given, taken=taken))
        elif time and bucket:
            values[name, stage] = value * (DAYS[bucket] / DAYS[time])
    return replace(item, values=values, warnings=warnings)
