"""Layouts that become a line per sale, with its item and date, before they are read."""

from collections.abc import Iterator
from datetime import date

from basestock.files.sales.columns import candidates, says
from basestock.files.tables.cells import Cell, Row, is_total, mentions_total, text_of, words_of
from basestock.files.tables.dates import MONTHS, date_in
from basestock.files.tables.numbers import is_blank
from basestock.files.tables.sample import Sample
from basestock.files.tables.table import Table

HEADINGS = "(headings)"
MELTED = ["(column names)", "Date", "(each item's column)"]


def with_joined_date(sample: Sample) -> Table | None:
    """A year's column and a month's or week's become one more column, which is the last."""
    header = sample.header
    if any(sample[at].is_dates for at in candidates(header, "date")):
        return None
    found = {part: candidates(header, part) for part in ("year", "month", "week", "day")}
    parts = {part: at[0] for part, at in found.items() if len(at) == 1 and sample[at[0]].filled}
    if "day" in parts and not (sample[parts["day"]].is_whole and "month" in parts):
        del parts["day"]
    if "day" in parts or ("week" in parts and max(sample[parts["week"]].numbers, default=0) <= 6):
        parts.pop("week", None)  # It may count the weeks of a month.
    if "week" in parts:
        parts.pop("month", None)
    if "year" not in parts or len(parts) < 2 or says(header[parts["year"]], "other_date"):
        return None

    def rows() -> Iterator[Row]:
        above = dict.fromkeys(parts, "")
        for line, cells in sample.table.rows():
            given = {part: text_of(cells[at]) for part, at in parts.items()}
            if not given["year"] and all(list(given.values())[1:]):
                given["year"] = above["year"]
            above = given
            yield line, [*cells, _joined(given)]

    return sample.table.with_rows(
        [*header, " + ".join(header[at] for at in parts.values())], rows()
    )


def _joined(parts: dict[str, str]) -> Cell:
    """What makes no date stays as text, for the message on it."""
    numbers = {part: _number_in(text) for part, text in parts.items()}
    try:
        if "week" in parts:
            return f"{date.fromisocalendar(numbers['year'], numbers['week'], 1):%G-W%V}"
        day = date(numbers["year"], numbers["month"], numbers.get("day", 1))
    except (ValueError, OverflowError):
        return " ".join(parts.values()).strip()
    return day if "day" in parts else f"{day:%Y-%m}"


def _number_in(text: str) -> int:
    found = [int(w) if w.isdecimal() else MONTHS.get(w, 0) for w in words_of(text)]
    return 0 if mentions_total(text) else next(filter(None, found), 0)


def melted(table: Table, date_at: int, items: list[int]) -> Table:
    """From a column per item. Its header is `MELTED`, with the name of the dates."""

    def rows() -> Iterator[Row]:
        for line, cells in table.rows():
            filled = (at for at in items if not is_blank(cells[at]))
            yield from ((line, [table.header[at], cells[date_at], cells[at]]) for at in filled)

    return table.with_rows([MELTED[0], table.header[date_at], MELTED[2]], rows())


def with_headings_as_items(sample: Sample, date_at: int) -> Table | None:
    """Where each item's lines stand under a row that only names it. The new column is the last."""
    lone = [at for _, cells in sample.rows if (at := _lone_cell(cells)) is not None]
    if not lone or _lone_cell(sample.rows[0][1]) is None:
        return None
    label, has_label, _ = text_of(sample.rows[0][1][lone[0]]).partition(":")
    if has_label and says(label, "descriptive") and not says(label, "item"):
        return None  # as in `Customer: Acme`
    dated = [cells for _, cells in sample.rows if date_in(cells[date_at])]
    if any(not is_blank(cells[at]) for cells in dated for at in set(lone) - {date_at}):
        return None

    def rows() -> Iterator[Row]:
        heading = ""
        for line, cells in sample.table.rows():
            is_dated = date_in(cells[date_at]) is not None
            if not is_dated and (at := _lone_cell(cells)) is not None:
                heading = "" if is_total(text_of(cells[at])) else text_of(cells[at])
            yield line, [*cells, heading if is_dated else ""]

    return sample.table.with_rows([*sample.header, HEADINGS], rows())


def _lone_cell(cells: list[Cell]) -> int | None:
    filled = [at for at, cell in enumerate(cells) if not is_blank(cell)]
    return filled[0] if len(filled) == 1 else None
