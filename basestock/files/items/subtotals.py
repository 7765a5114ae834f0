"""Rows of a stock list that add up an item's other rows, and must not count again."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import isclose

from basestock.files.items.columns import COUNTS, Column
from basestock.files.sales.lines import sums_an_item
from basestock.files.tables.cells import Cell, Row, is_total, text_of
from basestock.files.tables.numbers import is_blank, number_in

_MOST_SUBTOTALS = 50  # of one item


def without_subtotals(
    rows: list[Row], item_at: int, columns: Mapping[int, Column], skipped: list[int]
) -> list[Row]:
    """Adds to `skipped`. A subtotal with a lead time or other terms loses only its sums."""

    def of(*fields: str) -> list[int]:
        return [at for at, column in columns.items() if column.field in fields]

    within, counts = of("site", "place"), of(*COUNTS)
    codes, by_item = {text_of(cells[item_at]) for _, cells in rows}, defaultdict(list)
    sums = set[int]()
    for line, cells in rows:
        key = text_of(cells[item_at])
        if sums_an_item(key, codes) or any(is_total(text_of(cells[at])) for at in within):
            sums.add(line)
        else:
            by_item[key].append((line, cells))
    rest = [at for at in columns if at not in within]
    for own in by_item.values():
        unplaced = [row for row in own if any(is_blank(row[1][at]) for at in within)]
        # A sum has the most blanks, and an item may have thousands of lots.
        unplaced.sort(key=lambda row: -sum(is_blank(row[1][at]) for at in within))
        for line, cells in reversed(unplaced[:_MOST_SUBTOTALS]):  # the finest sums first
            parts = [other for _, other in own if _is_part(other, cells, within)]
            summed = [at for at in counts if len(parts) > 1 and _is_sum(cells, parts, at)]
            if not any(columns[at].field in ("stock", "free") for at in summed):
                continue
            for at in summed:
                cells[at] = ""
            if all(is_blank(cells[at]) or cells[at] == parts[0][at] for at in rest):
                sums.add(line)
    skipped += sums
    return [row for row in rows if row[0] not in sums]


def _is_part(row: list[Cell], whole: list[Cell], within: Sequence[int]) -> bool:
    """It is in the same place, and names a site, bin or lot that the whole leaves blank."""
    differing = [at for at in within if text_of(row[at]) != text_of(whole[at])]
    return bool(differing) and all(is_blank(whole[at]) for at in differing)


def _is_sum(whole: list[Cell], parts: list[list[Cell]], at: int) -> bool:
    return any(
        (total := number_in(whole[at], mark))
        and isclose(total, sum(number_in(part[at], mark) or 0 for part in parts))
        for mark in ("point", "comma")
    )
