"""Which rows of an item file are of which item, and how several rows of one site add up."""

import re
from collections.abc import Collection, Mapping
from itertools import zip_longest
from typing import Any

from basestock.files.items.columns import COUNTS, ITEM, ITEM_WORDS, Column, calling, column_of
from basestock.files.items.subtotals import without_subtotals
from basestock.files.sales import columns as named
from basestock.files.sales.lines import is_starred, is_summary
from basestock.files.sales.roles import is_contested, shares_codes
from basestock.files.sales.sales import check_items
from basestock.files.tables.cells import Row, code_in, is_total, on_lines, text_of
from basestock.files.tables.numbers import is_blank
from basestock.files.tables.sample import Sample
from basestock.files.tables.table import Table
from basestock.messages import items as messages
from basestock.messages import sales as on_sales
from solver import InputError
from solver.hosting import quoted

StageField = tuple[str, int]  # a field and its stage, 0 for the whole item
Values = dict[StageField, Any]  # what is said of one item at one site; a blank cell says nothing


def item_column(
    sample: Sample, meanings: Mapping[int, str], sold: Collection[str], warnings: list[str]
) -> int:
    """`sold` are the codes of the sales file."""
    header = sample.header
    if asked := [at for at, meaning in meanings.items() if meaning == ITEM]:
        return asked[0]
    free = [at for at in sample.positions if at not in meanings and sample.has_values(at)]
    best = named.candidates(header, "item", [at for at in sample.positions if at not in meanings])
    shared = [at for at in free if shares_codes(sample, at, sold)]
    if len(shared) == 1 and is_contested(sample, shared[0], best):
        best += shared
    elif len(shared) == 1 and shared != best:
        warnings.append(on_sales.ITEMS_BY_SHARED_CODES(column=quoted(header[shared[0]])))
        return shared[0]
    if len(best) == 1:
        return best[0]
    numbering = [at for at in free if named.WORDS["identifier"].has(header[at])]
    if not best and len(numbering) == 1 and not sample[numbering[0]].is_numbers:
        warnings.append(on_sales.ITEM_COLUMN_GUESSED(column=quoted(header[numbering[0]])))
        return numbering[0]
    likely = best or sorted(
        free, key=lambda at: (bool(column_of(header[at])), sample[at].is_numbers)
    )
    choices = [calling(header, at, ITEM) for at in likely]
    message = messages.ITEM_COLUMN_NEEDED(columns=named.all_names(header), choices=choices)
    raise InputError.at("file", message)


def item_rows(
    table: Table, item_at: int, columns: Mapping[int, Column], warnings: list[str]
) -> list[Row]:
    """Each has its item's code, also where the file has it on the first of its rows only."""
    within = [at for at, c in columns.items() if c.field in ("site", "place", "expected")]
    rows, skipped = list[Row](), list[int]()
    for line, cells in table.rows():
        key = code_in(text_of(cells[item_at]))
        goes_on = any(at > item_at and not is_blank(cells[at]) for at in within)
        if not key and rows and goes_on and not is_summary(cells):
            key = text_of(rows[-1][1][item_at])
        if not key.strip("`") or is_total(key) or is_starred(cells) or _heads_group(key, cells):
            skipped.append(line)
        else:
            rows.append((line, [*cells[:item_at], key, *cells[item_at + 1 :]]))
            check_items(len(rows), key, line)
    rows = without_subtotals(rows, item_at, columns, skipped)
    if not rows:
        raise InputError.at("file", messages.NO_ITEM_ROWS(header_line=table.header_line))
    if skipped:
        warnings.append(messages.ITEM_ROWS_SKIPPED(lines=on_lines(sorted(skipped))))
    return rows


def _heads_group(key: str, cells: list[Any]) -> bool:
    """Odoo heads an item's rows with their sums, under `[CODE] Name (3)`."""
    label = next((text for text in map(text_of, cells) if text), "")
    return (
        label[:1] == "[" and label != key and bool(re.search(r" \(\d+\)$", label)) and "" in cells
    )


def with_all_on_order(row: Values, warnings: list[str]) -> Values:
    """What is on order and what is in transit become one list."""
    for stage in [stage for name, stage in row if name == "on_order"]:
        ordered, moving = row.pop(("on_order", stage)), row.get(("in_transit", stage), [])
        if any(ordered) and any(moving):
            warnings.append(messages.ON_ORDER_AND_IN_TRANSIT())
        row["in_transit", stage] = _added(ordered, moving)
    return row


def without_blocked(row: Values, stock_name: str, warnings: list[str]) -> Values:
    for stage in [stage for name, stage in row if name == "blocked"]:
        blocked, stock = row.pop(("blocked", stage)), row.get(("stock", stage))
        is_part = stock is not None and 0 < blocked <= stock
        if is_part and not ITEM_WORDS["without_blocked"].has(stock_name):
            row["stock", stage] -= blocked
            warnings.append(messages.BLOCKED_SUBTRACTED(quantity=blocked))
    return row


def add_row(sites: dict[str, Values], site: str, row: Values, warnings: list[str]) -> bool:
    """Rows of one site are of different bins or lots, or else add open orders with their dates."""
    known, adds_order = sites.setdefault(site, row), False
    for stage in [stage for name, stage in row if name in ("in_transit", "expected")]:
        day, coming = row.pop(("expected", stage), None), row.get(("in_transit", stage), [])
        if len(coming) == 1 and (day or (known is not row and ("open_orders", stage) in known)):
            known.setdefault(("open_orders", stage), []).append((day, coming[0]))
            del row["in_transit", stage]
            adds_order = True
    place, places = row.pop(("place", 0), ""), known.setdefault(("places", 0), set())
    is_elsewhere = place not in places
    places.add(place)
    if known is row:
        return True
    if is_elsewhere:
        _add_counts(known, row, "" in places and len(places) == 2, warnings)
    return (adds_order or is_elsewhere) and all(
        known.setdefault(key, value) == value or (is_elsewhere and key[0] == "unit_cost")
        for key, value in row.items()
    )


def _add_counts(known: Values, row: Values, may_be_total: bool, warnings: list[str]) -> None:
    for key in [key for key in row if key[0] in COUNTS and key in known]:
        value = row.pop(key)
        figures = value if isinstance(value, list) else [value]
        # Some exports repeat the item's own total on each of its rows.
        if (key[0] != "stock" or may_be_total) and value == known[key] and any(figures):
            warnings.append(messages.SAME_ON_EACH_ROW(field=key[0]))
        else:
            known[key] = _added(known[key], value) if figures is value else known[key] + value


def _added(first: list[float], second: list[float]) -> list[float]:
    return [sum(each) for each in zip_longest(first, second, fillvalue=0)]
