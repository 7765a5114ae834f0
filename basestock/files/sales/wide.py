"""Turns a file with a row per item and a column per period into sales."""

from array import array
from collections import Counter

import numpy as np

from basestock.files.sales import columns as named
from basestock.files.sales.buckets import check_size
from basestock.files.sales.lines import is_starred
from basestock.files.sales.options import Options
from basestock.files.sales.period_columns import Periods, find_periods, in_order
from basestock.files.sales.sales import Distinct, Sales, check_items, read_numbers
from basestock.files.sales.signs import sales_sign
from basestock.files.tables.cells import Cell, is_total, listing, mentions_total, on_lines, text_of
from basestock.files.tables.dates import Day, settle
from basestock.files.tables.numbers import is_blank, number_in
from basestock.files.tables.table import Table
from solver import InputError
from solver.hosting import Floats, quoted


def read_wide(table: Table, periods: Periods, options: Options) -> Sales:
    header, warnings = table.header, list[str]()
    for name in ("movement", "sales"):
        if getattr(options, name):
            raise InputError.at(name, "This file has a column per period. Leave it out.")
    item_at = _item_column(table, periods, options.item, warnings)
    positions, days, date_order = _timeline(table, periods, options.date_order)
    keys, numbers, items, codes = Distinct[str](), Distinct[Cell](), array("i"), array("i")
    skipped: list[int] = []
    unnamed, above = None, list[Cell]()
    for line, cells in table.rows():
        key, figures = text_of(cells[item_at]), [cells[at] for at in positions]
        first = next(filter(None, map(text_of, cells[: min(positions)])), "")
        is_sum = is_total(key) or is_total(first) or is_starred(cells)
        is_sum = is_sum or (mentions_total(key or first) and _could_sum(figures, above))
        if is_sum or not key or all(map(is_blank, figures)):
            skipped.append(line)
            if not is_sum and not all(map(is_blank, figures)):
                unnamed = unnamed or line
            continue
        if unnamed:  # As the last row it is a total.
            raise InputError.at("item", f"Line {unnamed} has figures but no item. Fill it in.")
        above = figures
        items.append(keys.code(key, line))
        check_items(len(keys.lines), key, line)
        check_size(len(items), len(positions))
        codes.extend([numbers.code(cell, line) for cell in figures])
    if not items:
        raise InputError.at(
            "file", f"No row below the header (line {table.header_line}) has sales."
        )
    if skipped:
        warnings.append(f"Totals and rows with no figures were left out: {on_lines(skipped)}.")

    values, decimal = read_numbers(numbers, options.decimal)
    grid = values[np.frombuffer(codes, dtype=np.intc)].reshape(len(items), -1)
    filled = np.flatnonzero(~np.isnan(grid).all(axis=0))
    kept = slice(filled[0], filled[-1] + 1)
    if empty := positions[: kept.start] + positions[kept.stop :]:
        warnings.append(f"The empty periods {listing(header[at] for at in empty)} were left out.")
    grid, positions = _with_zeros(grid[:, kept], warnings), positions[kept]
    rows = np.repeat(np.frombuffer(items, dtype=np.intc), len(positions))
    sign = sales_sign(rows, grid.ravel(), options.sales_sign, warnings)
    read = {item_at, *positions}
    if amid := [header[at] for at in range(min(positions), max(positions)) if at not in read]:
        warnings.append(f"The columns {listing(amid)} stand among the periods, and were left out.")
    seen = read.union(empty)
    if find_periods(rest := [name for at, name in enumerate(header) if at not in seen]):
        warnings.append(f"Of two runs of periods the longer was used, and not {listing(rest)}.")
    read_as = {
        "layout": "wide",
        "item": header[item_at],
        **dict.fromkeys(("date", "quantity", "movement", "sales")),
        "sales_sign": "positive" if sign > 0 else "negative",
        "decimal": decimal,
        "date_order": date_order,
        "lines_used": len(items),
        "lines_skipped": len(skipped),
        "columns_ignored": [name for at, name in enumerate(header) if name and at not in read],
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
        {
            item: [f"Its {n} rows were added together."]
            for item, n in Counter(items).items()
            if n > 1
        },
    )


def _could_sum(figures: list[Cell], above: list[Cell]) -> bool:
    """`Total Care` is an item if it sells less than the row above."""

    def size(cells: list[Cell]) -> float:
        marks = ("point", "comma")
        return abs(sum(max((number_in(c, mark) or 0 for mark in marks), key=abs) for c in cells))

    return size(figures) >= size(above)


def _item_column(table: Table, periods: Periods, asked: str | None, warnings: list[str]) -> int:
    if (at := named.find(table.header, "item", asked)) is not None:
        return at
    before = range(min(periods.positions))
    choices = [at for at in before if table.header[at]] or before[-1:]
    if len(choices) != 1:
        raise named.missing(table.header, table.header_line, "item")
    warnings.append(f"The column {quoted(table.header[choices[0]])} was taken as the items.")
    return choices[0]


def _timeline(
    table: Table, periods: Periods, asked: str | None
) -> tuple[list[int], list[Day] | None, str | None]:
    if periods.numbers:
        return in_order(periods, table.header), None, None
    written = dict.fromkeys(periods.dates.values(), table.header_line)
    days, order = settle(written, asked)
    if len(set(days)) < len(periods.dates):
        counts = Counter(table.header[at] for at in periods.dates)
        message = f"The period {quoted(counts.most_common(1)[0][0])} has several columns. Keep one."
        raise InputError.at("file", message)
    pairs = sorted(zip(days, periods.dates, strict=True))
    return [at for _, at in pairs], [day for day, _ in pairs], order


def _with_zeros(grid: Floats, warnings: list[str]) -> Floats:
    """Blanks before an item's first figure and after its last stay, unless blanks mean zero."""
    given = ~np.isnan(grid)
    begun = np.logical_or.accumulate(given, axis=1)
    within = begun & np.logical_or.accumulate(given[:, ::-1], axis=1)[:, ::-1] & ~given
    if within.any() and not (grid == 0).any():  # as in a pivot table
        warnings.append("The file has blanks and no zeros, so every blank counts as 0.")
        return np.nan_to_num(grid)
    if within.any():
        warnings.append(f"Blanks between an item's figures count as 0; there are {within.sum():,}.")
    return np.where(within, 0.0, grid)
