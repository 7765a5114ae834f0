"""Reads the item file: each item's stock, costs and limits, in the file's own units of time."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from basestock.files.items.columns import (
    STATE_FIELDS,
    Column,
    column_of,
    find_columns,
    may_bear_on_orders,
    read_meanings,
)
from basestock.files.items.rows import (
    Values,
    add_row,
    item_column,
    item_rows,
    with_all_on_order,
    without_blocked,
)
from basestock.files.items.values import NOT_NUMBERS, days_in, decimal_in, listed_in, value_of
from basestock.files.sales import columns as named
from basestock.files.sales.options import ITEM_FILE_OPTIONS
from basestock.files.sales.questions import with_all_questions
from basestock.files.sales.reading import checked_options
from basestock.files.tables.cells import (
    Row,
    listing,
    plain,
    text_of,
)
from basestock.files.tables.numbers import is_blank, number_in
from basestock.files.tables.sample import Content, Sample
from basestock.files.tables.table import CONVINCING, File, open_table, read_file
from basestock.messages import items as messages
from basestock.messages.sales import NO_HEADER
from solver import InputError
from solver.hosting import quoted

_NOT_TELLING = (*NOT_NUMBERS, "unit_cost", "forecast")  # A sheet of sales has these too.


@dataclass
class Item:
    """What the file says of one item, by site. A site with no name is under the empty text."""

    sites: dict[str, Values] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    error: InputError | None = None
    measures: set[str] = field(default_factory=set)  # the units that its stock is counted in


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

    `options` are `decimal`, `date_order`, `encoding` and `sheet`, as for `read_sales`, and
    `columns`, which says what any column is: `"Physical=stock;No.=item"`.
    """
    return read_items_sold(read_file(file), checked_options(options, ITEM_FILE_OPTIONS))


def read_items_sold(raw: bytes, options: Mapping[str, str], sold: Collection[str] = ()) -> Items:
    """`sold` are the sales file's codes, which may show the column of the items."""
    return with_all_questions(lambda asked, _, header: _read(raw, asked, sold, header), options)


def _read(raw: bytes, asked: dict[str, str], sold: Collection[str], header: list[str]) -> Items:
    table = open_table(raw, _score, encoding=asked.get("encoding"), sheet=asked.get("sheet"))
    if named.is_data(table.header):
        raise InputError.at("file", NO_HEADER(line=table.header_line))
    header[:] = table.header
    sample, meanings = Sample(table), read_meanings(header, asked.get("columns"))
    on_rows, on_columns = list[str](), list[str]()
    item_at = item_column(sample, meanings, sold, on_rows)
    columns, ignored = find_columns(header, item_at, meanings)
    rows = item_rows(sample.table, item_at, columns, on_rows)
    _settle_by_content(columns, header, rows, on_columns)
    missed = [at for at in ignored if may_bear_on_orders(header[at], sample[at].is_numbers)]
    if ignored:
        ignored.sort(key=lambda at: at not in missed)  # A long list is cut short.
        on_columns.append(messages.COLUMNS_UNUSED(columns=listing(header[at] for at in ignored)))
    if missed:
        on_columns.append(messages.USABLE_COLUMNS())
    decimal = decimal_in(rows, columns, asked.get("decimal"), table.source.separator)
    days = days_in(rows, columns, asked.get("date_order"))
    stock_name = next((header[at] for at, c in columns.items() if c[:2] == ("stock", 1)), "")
    items: dict[str, Item] = {}
    for line, cells in rows:
        item, values = items.setdefault(text_of(cells[item_at]), Item()), Values()
        unused = [header[at] for at in missed if re.search("[1-9]", text_of(cells[at]))]
        for at, column in columns.items():
            try:
                if not is_blank(cells[at]):
                    _put(values, column, value_of(column, cells[at], line, decimal, days))
            except ValueError as error:
                if column.field in ("status", "projected", "unit_cost"):
                    unused.append(header[at])
                else:
                    item.error = item.error or InputError.at(header[at], error.args[0])
        if unused:
            item.warnings.append(messages.FIGURES_UNUSED(columns=listing(unused)))
        if measure := values.pop(("measure", 0), None):
            item.measures.add(measure)
        values = without_blocked(
            with_all_on_order(values, item.warnings), stock_name, item.warnings
        )
        if not add_row(item.sites, values.pop(("site", 0), ""), values, item.warnings):
            item.error = item.error or InputError.at("", messages.ITEM_REPEATED(line=line))
    for item in items.values():
        item.warnings = list(dict.fromkeys(item.warnings))
        for row in item.sites.values():
            del row["places", 0]
    by_heading = {header[at]: column for at, column in columns.items()}
    return Items(items, by_heading, table.warnings(list(items)) + on_rows, on_columns)


def _settle_by_content(
    columns: dict[int, Column], header: list[str], rows: list[Row], warnings: list[str]
) -> None:
    """Some names have two meanings."""
    for at, column in list(columns.items()):
        if column.field not in ("unit", "order_multiple", "forecast", "blocked"):
            continue
        filled = [cells[at] for _, cells in rows if not is_blank(cells[at])]
        words = [cell for cell in filled if not Content([cell]).is_numbers]
        has_digits = any(re.search(r"\d", text_of(cell)) for cell in filled)
        if column.field == "unit" and len(words) == len(filled):
            columns[at] = Column("measure", 0)
        elif column.field == "order_multiple" and not has_digits:
            columns[at] = Column("measure", 0)  # It holds `EA` or `Box`.
        elif column.field == "blocked" and len(words) == len(filled):
            columns[at] = Column("discontinued", 0)  # Business Central blocks a whole item.
        elif plain(header[at]) == "forecast" and {len(listed_in(c)) for c in filled} == {1}:
            columns[at] = Column("projected", 1)  # Odoo heads its projected stock so.
            warnings.append(messages.FORECAST_MAY_BE_STOCK(column=quoted(header[at])))


def _put(values: Values, column: Column, value: Any) -> None:
    key = ("active" if column.field in STATE_FIELDS else column.field), column.stage
    if key[0] == "active":  # Any one column can say that an item is no longer bought.
        value = value and values.get(key, True)
    elif key in values:  # Several kinds of blocked stock, or a bin and a lot.
        value = values[key] + ("/" + value if isinstance(value, str) else value)
    values[key] = value


def _score(header: list[str]) -> float:
    known = sum(c is not None and c.field not in _NOT_TELLING for c in map(column_of, header))
    # Cells such as `Active` and `In stock` are names of columns too, but stand beside figures.
    has_figures = any(number_in(cell, None) is not None for cell in header)
    has_item = bool(named.candidates(header, "item")) or (known > 1 and not has_figures)
    is_history = bool(named.candidates(header, "date")) and known <= 1
    return has_item * (1 if is_history or not known else CONVINCING) + min(known, 9) / 100


def _check_time(name: str, column: Column, bucket: str | None, warnings: list[str]) -> None:
    if column.time and not bucket:
        raise InputError.at("items", messages.PERIOD_LENGTH_NEEDED(column=quoted(name)))
    if column.field in ("capacity", "resource_capacity") and column.time not in (None, bucket):
        raise InputError.at(
            "items", messages.CAPACITY_NOT_PER_PERIOD(column=quoted(name), bucket=bucket)
        )
    if column.field == "lead_time" and not column.time and bucket not in (None, "day"):
        warnings.append(messages.LEAD_TIME_IN_PERIODS(column=quoted(name), bucket=bucket))
