"""Turns a file with a row per item and a column per period into sales."""

from array import array
from collections import Counter

import numpy as np

from basestock.files.sales import columns as named
from basestock.files.sales.answers import Answers
from basestock.files.sales.buckets import check_size
from basestock.files.sales.lines import is_starred
from basestock.files.sales.options import Options
from basestock.files.sales.period_columns import Periods, find_periods, in_order
from basestock.files.sales.sales import Distinct, Sales, check_items, read_numbers
from basestock.files.sales.signs import sales_sign
from basestock.files.sales.wide_rows import ItemRow, counted_rows, with_years_side_by_side
from basestock.files.tables.cells import (
    Cell,
    code_in,
    is_total,
    listing,
    mentions_total,
    on_lines,
    text_of,
)
from basestock.files.tables.dates import Day, resolve_dates
from basestock.files.tables.numbers import is_blank, number_in
from basestock.files.tables.table import Table
from basestock.messages import sales as messages
from solver import InputError
from solver.hosting import Floats, quoted


def read_wide(table: Table, periods: Periods, options: Options) -> Sales:
    for name in ("movement", "sales"):
        if getattr(options, name):
            raise InputError.at(name, messages.OPTION_NEEDS_LINES())
    if by_year := with_years_side_by_side(table, periods):
        table, periods = by_year, find_periods(by_year.header) or periods
    header, warnings = table.header, list[str]()
    item_at = _item_column(table, periods, options.item, warnings)
    positions, days, date_order = _timeline(table, periods, options.date_order)
    site_at = next((at for at in named.candidates(header, "site") if at != item_at), None)
    found, skipped = _item_rows(table, item_at, positions, warnings)
    parts = {item_at: "item"} | ({} if site_at is None else {site_at: "site"})
    labels = sorted(set(range(len(header))) - {item_at, *positions})
    counted = counted_rows(found, header, labels, Answers(header, options), parts, warnings)
    keys, numbers, items, codes = Distinct[str](), Distinct[Cell](), array("i"), array("i")
    site_names, sites = Distinct[str](), array("i")
    for line, key, cells in counted:
        items.append(keys.code(key, line))
        sites.append(site_names.code("" if site_at is None else text_of(cells[site_at]), line))
        check_items(len(keys.lines), key, line)
        codes.extend([numbers.code(cells[at], line) for at in positions])

    values, decimal = read_numbers(list(numbers.with_lines()), options.decimal, table, warnings)
    grid = values[np.frombuffer(codes, dtype=np.intc)].reshape(len(items), -1)
    filled = np.flatnonzero(~np.isnan(grid).all(axis=0))
    kept = slice(filled[0], filled[-1] + 1)
    if empty := positions[: kept.start] + positions[kept.stop :]:
        warnings.append(messages.EMPTY_PERIODS_SKIPPED(columns=listing(header[at] for at in empty)))
    grid, positions = _with_zeros(grid[:, kept], warnings), positions[kept]
    rows = np.repeat(np.frombuffer(items, dtype=np.intc), len(positions))
    sign = sales_sign(rows, grid.ravel(), options.sales_sign, warnings)
    read = {item_at, *positions}
    if amid := [header[at] for at in range(min(positions), max(positions)) if at not in read]:
        warnings.append(messages.COLUMNS_AMONG_PERIODS(columns=listing(amid)))
    seen = read.union(empty)
    if find_periods(rest := [name for at, name in enumerate(header) if at not in seen]):
        warnings.append(messages.SECOND_RUN_OF_PERIODS(columns=listing(rest)))
    read_as = {
        "layout": "wide",
        "item": header[item_at],
        **dict.fromkeys(("date", "quantity", "movement", "sales")),
        "sales_sign": "positive" if sign > 0 else "negative",
        "decimal": decimal,
        "date_order": date_order,
        "lines_used": len(items),
        "lines_skipped": len(skipped) + len(found) - len(counted),
        **named.accounted_for(header, parts | dict.fromkeys(positions, "period")),
    }
    return Sales(
        list(keys.codes),
        days and days[kept],
        [header[at] for at in positions],
        rows,
        np.tile(np.arange(len(positions), dtype=np.intc), len(items)),
        sign * grid.ravel(),
        read_as,
        warnings,
        None if periods.kind == "period" else periods.kind,
        periods.numbers.get(positions[0], 1),
        {item: [messages.ROWS_ADDED(n=n)] for item, n in Counter(items).items() if n > 1},
        np.repeat(np.frombuffer(sites, dtype=np.intc), len(positions)),
        list(site_names.codes),
    )


def _item_rows(
    table: Table, item_at: int, positions: list[int], warnings: list[str]
) -> tuple[list[ItemRow], list[int]]:
    """And the lines of the totals and of the rows with no figures."""
    rows, skipped, shared = list[ItemRow](), list[int](), dict[Cell, Cell]()
    unnamed, above, start = None, list[Cell](), min(positions)
    for line, cells in table.rows():
        key, figures = code_in(text_of(cells[item_at])), [cells[at] for at in positions]
        first = next(filter(None, map(text_of, cells[:start])), "")
        is_sum = is_total(key) or is_total(first) or is_starred(cells)
        is_sum = is_sum or (mentions_total(key or first) and _could_sum(figures, above))
        if not key and rows and named.says(first, "money", "quantity", "other_quantity", "stock"):
            key = rows[-1].key  # Another measure of the item above.
        if is_sum or not key or all(map(is_blank, figures)):
            skipped.append(line)
            if not is_sum and not all(map(is_blank, figures)):
                unnamed = unnamed or line
            continue
        if unnamed:  # As the last row it is a total.
            raise InputError.at("item", messages.ROW_WITHOUT_ITEM(unnamed=unnamed))
        above = figures
        # Equal cells share one text, or a large file would fill the memory.
        rows.append(ItemRow(line, key, list(map(shared.setdefault, cells, cells))))
        check_size(len(rows), len(positions))
    if not rows:
        raise InputError.at("file", messages.NO_SALES_ROWS(header_line=table.header_line))
    if skipped:
        warnings.append(messages.TOTAL_ROWS_SKIPPED(lines=on_lines(skipped)))
    return rows, skipped


def _could_sum(figures: list[Cell], above: list[Cell]) -> bool:
    """`Total Care` is an item if it sells less than the row above."""

    def size(cells: list[Cell]) -> float:
        marks = ("point", "comma")
        return abs(sum(max((number_in(c, mark) or 0 for mark in marks), key=abs) for c in cells))

    return size(figures) >= size(above)


def _item_column(table: Table, periods: Periods, asked: str | None, warnings: list[str]) -> int:
    if asked and asked != named.NO_COLUMN:
        return named.asked_for(table.header, "item", asked)
    if not asked and (found := named.candidates(table.header, "item")):
        return named.only(table.header, "item", found)
    before = range(min(periods.positions))
    choices = [at for at in before if table.header[at]] or before[-1:]
    if len(choices) != 1:
        raise named.missing(table.header, table.header_line, "item")
    warnings.append(messages.ITEM_COLUMN_GUESSED(column=quoted(table.header[choices[0]])))
    return choices[0]


def _timeline(
    table: Table, periods: Periods, asked: str | None
) -> tuple[list[int], list[Day] | None, str | None]:
    if periods.numbers:
        return in_order(periods, table.header), None, None
    written = dict.fromkeys(periods.dates.values(), table.header_line)
    days, order = resolve_dates(written, asked)
    if len(set(days)) < len(periods.dates):
        counts = Counter(table.header[at] for at in periods.dates)
        raise InputError.at(
            "file", messages.PERIOD_REPEATED(period=quoted(counts.most_common(1)[0][0]))
        )
    pairs = sorted(zip(days, periods.dates, strict=True))
    return [at for _, at in pairs], [day for day, _ in pairs], order


def _with_zeros(grid: Floats, warnings: list[str]) -> Floats:
    """Blanks before an item's first figure and after its last stay, unless blanks mean zero."""
    given = ~np.isnan(grid)
    begun = np.logical_or.accumulate(given, axis=1)
    within = begun & np.logical_or.accumulate(given[:, ::-1], axis=1)[:, ::-1] & ~given
    if within.any() and not (grid == 0).any():  # as in a pivot table
        warnings.append(messages.ALL_BLANKS_ARE_ZERO())
        return np.nan_to_num(grid)
    if within.any():
        warnings.append(messages.INNER_BLANKS_ARE_ZERO(count=within.sum()))
    return np.where(within, 0.0, grid)
