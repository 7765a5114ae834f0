"""Tells apart the rows of one item in a file with a column per period."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from basestock.files.sales import statuses
from basestock.files.sales.answers import Answers
from basestock.files.sales.columns import candidates, is_named, says
from basestock.files.sales.period_columns import Periods
from basestock.files.tables.cells import Cell, Row, listing, mentions_total, text_of
from basestock.files.tables.numbers import number_in
from basestock.files.tables.table import Table
from basestock.messages import sales as messages
from solver import FieldError, InputError
from solver.hosting import quoted


class ItemRow(NamedTuple):
    line: int
    key: str
    cells: list[Cell]


def counted_rows(
    rows: list[ItemRow],
    header: list[str],
    labels: Sequence[int],
    answers: Answers,
    parts: dict[int, str],
    warnings: list[str],
) -> list[ItemRow]:
    """`labels` are the columns that are neither the item nor a period. Adds to `parts`."""
    questions = list[FieldError]()
    for at in sorted(labels, key=lambda at: at not in answers.counted):
        name, texts = header[at], list(dict.fromkeys(text_of(row.cells[at]) for row in rows))
        counted = texts
        if at in answers.counted:
            counted = [
                t for t, is_in in zip(texts, answers.counts(at, texts), strict=True) if is_in
            ]
            parts[at] = "counted"
        elif at in answers.ignored:
            continue
        elif len(texts) <= statuses.FEW and statuses.measures_in(name, texts):
            parts[at] = "measure"
            if measure := statuses.counted_measure(texts):
                counted = [measure]
            else:
                texts.sort(key=lambda text: not statuses.is_quantity(text))
                questions += answers.question(messages.UNCLEAR_VALUES, at, texts).errors
        elif says(name, "measure") and says(texts[0], "money", "other_quantity"):
            questions += answers.question(messages.UNCLEAR_VALUES, at, texts).errors
        if left := [text for text in texts if text not in counted]:
            warnings.append(messages.STATUSES_SKIPPED(statuses=listing(left)))
            rows = [row for row in rows if text_of(row.cells[at]) in counted]
    if questions:
        raise InputError(*questions)
    _ask_of_repeated_items(rows, header, labels, answers)
    return rows


def _ask_of_repeated_items(
    rows: list[ItemRow], header: list[str], labels: Sequence[int], answers: Answers
) -> None:
    """An item's rows add up where they differ by site or customer. Otherwise they may not."""
    adding = [at for at in labels if at in answers or _adds_up(header[at])]
    seen: dict[tuple[str, ...], ItemRow] = {}
    for row in rows:
        first = seen.setdefault((row.key, *(text_of(row.cells[at]) for at in adding)), row)
        for at in labels:
            is_label = number_in(row.cells[at], None) is None or is_named(header[at], "year")
            if is_label and text_of(row.cells[at]) != text_of(first.cells[at]):
                texts = list(dict.fromkeys(text_of(each.cells[at]) for each in rows))
                raise answers.question(messages.UNCLEAR_ROWS, at, texts)


def _adds_up(name: str) -> bool:
    is_share = says(name, "descriptive", "province", "item") or is_named(name, "site")
    return is_share and not is_named(name, "year") and not says(name, "measure", "status")


def with_years_side_by_side(table: Table, periods: Periods) -> Table | None:
    """Where an item has a row for each year, with a column for each month."""
    years = [at for at in candidates(table.header, "year") if at not in periods.positions]
    if len(years) != 1 or periods.kind != "month" or max(periods.numbers.values(), default=13) > 12:
        return None
    if list(periods.numbers.values()) != sorted(periods.numbers.values()):
        raise InputError.at("file", messages.FISCAL_YEARS(column=quoted(table.header[years[0]])))
    labels = [at for at in range(min(periods.positions)) if at != years[0]]
    merged: dict[tuple[str, ...], tuple[int, dict[str, Cell]]] = {}
    above = [""] * len(labels)
    for line, cells in table.rows():
        if not (year := text_of(cells[years[0]])).isdecimal():
            if any(map(str.isdigit, year)) and not mentions_total(year):
                raise InputError.at("file", messages.NOT_A_DATE(text=quoted(year), line=line))
            continue
        own = [text_of(cells[at]) for at in labels]
        above = own if any(own) else above
        figures = {f"{year}-{month:02}": cells[at] for at, month in periods.numbers.items()}
        key = (*above, "")
        while key in merged and merged[key][1].keys() & figures.keys():
            key = (*key, "")  # A second row for the same year stays a row of its own.
        merged.setdefault(key, (line, {}))[1].update(figures)
    months = sorted({month for _, figures in merged.values() for month in figures})

    def rows() -> Iterator[Row]:
        for key, (line, figures) in merged.items():
            yield line, [*key[: len(labels)], *(figures.get(month, "") for month in months)]

    return table.with_rows([*(table.header[at] for at in labels), *months], rows())
