"""Finds the table in a file: its sheet or separator, its header, and the rows beneath."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from basestock.files.tables.cells import Cell, Row, Source, listing, text_of
from basestock.files.tables.text import text_sources
from basestock.files.tables.workbook import is_workbook, workbook_sources
from basestock.limits import MAX_FILE_BYTES, MAX_FILE_LINES, MAX_TITLE_LINES
from basestock.messages import tables as messages
from basestock.messages.choices import answers, choice
from solver import InputError

# How much a row looks like the header that is sought. From `CONVINCING` up it could be used.
Score = Callable[[list[str]], float]
CONVINCING = 1.5
CAPTIONS = "(table)"
File = str | PathLike[str] | bytes  # a path, or the content

_RULE = re.compile(r"[-=_+|\s]*")


class Table(NamedTuple):
    source: Source
    header: list[str]
    header_line: int
    score: float
    caption: str = ""  # a lone cell just above the header
    is_tidy: bool = False

    def with_rows(self, header: list[str], rows: Iterator[Row]) -> "Table":
        """A table made from this one's `rows`."""
        return self._replace(source=self.source._replace(rows=rows), header=header, is_tidy=True)

    def rows(self) -> Iterator[Row]:
        """Once only. Each is as wide as the header; blank rows and page headings are left out."""
        return self.source.rows if self.is_tidy else (row for row, _ in self._tidied())

    def with_captions(self) -> "Table":
        """With one more column, for the caption above each of several tables with one header."""
        rows = ((line, [*cells, caption]) for (line, cells), caption in self._tidied())
        return self.with_rows([*self.header, CAPTIONS], rows)

    def _tidied(self) -> Iterator[tuple[Row, str]]:
        caption, above = self.caption, list[Cell]()
        width = len(self.header)
        at, name = next((at, name) for at, name in enumerate(self.header) if name)
        for line, cells in self.source.rows:
            if line > MAX_FILE_LINES:
                raise InputError.at("file", messages.TOO_MANY_LINES(limit=MAX_FILE_LINES))
            if len(cells) != width:
                cells = self._fitted(line, cells)
            first = text_of(cells[at])
            if first == name and list(map(text_of, cells)) == self.header:
                caption = _caption_in(above) or caption
                continue
            if first[:1].isalnum() or not all(_RULE.fullmatch(text_of(each)) for each in cells):
                above = cells
                # A row with one cell is a heading or a note, and stays one.
                yield (line, cells), caption if caption and cells.count("") < width - 1 else ""

    def warnings(self, codes: list[str]) -> list[str]:
        """The warnings on how the file was opened, given the item codes that it holds."""
        warnings = list(self.source.warnings)
        if self.source.is_encoding_guessed and (odd := [c for c in codes if not c.isascii()]):
            warnings.append(
                messages.ENCODING_GUESSED(encoding=self.source.encoding, codes=listing(odd))
            )
        if cut := [code for code in codes if re.fullmatch(r"\d(?:[.,]\d+)?[eE]\+\d+", code)]:
            warnings.append(messages.CODES_SHORTENED(codes=listing(cut)))
        return warnings

    def _fitted(self, line: int, cells: list[Cell]) -> list[Cell]:
        width = len(self.header)
        if any(map(text_of, cells[width:])):
            raise InputError.at(
                "file",
                messages.TOO_MANY_CELLS(
                    line=line,
                    count=len(cells),
                    header_line=self.header_line,
                    width=width,
                    separator=self.source.separator,
                ),
            )
        return cells[:width] + [""] * (width - len(cells))


def _caption_in(cells: list[Cell]) -> str:
    """Without the numbers of a page or a date."""
    texts = list(filter(None, map(text_of, cells)))
    return re.sub(r"[\d/:.-]*\d", "", texts[0]).strip() if len(texts) == 1 else ""


def read_file(file: File) -> bytes:
    """Reads no more than it takes to tell that the file is past the limit."""
    if isinstance(file, bytes):
        return file
    try:
        with Path(file).open("rb") as opened:
            return opened.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError.at("file", messages.CANNOT_READ(cause=error.strerror)) from None


def open_table(
    raw: bytes,
    score: Score,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    sheet: str | None = None,
) -> Table:
    if len(raw) > MAX_FILE_BYTES:
        raise InputError.at("file", messages.FILE_TOO_LARGE(limit=MAX_FILE_BYTES // 2**20))
    in_workbook = is_workbook(raw)
    sources = (
        workbook_sources(raw, sheet) if in_workbook else text_sources(raw, encoding, separator)
    )
    best, usable, faults = None, [], []
    for source in sources:
        table, fault = _table_in(source, score)
        faults += [fault] if fault else []
        if table and (best is None or _rank(table) > _rank(best)):
            best = table
        if table and table.score >= CONVINCING:
            usable.append(source.sheet)
    if faults and (in_workbook or best is None):
        raise faults[0]
    if in_workbook and len(usable) > 1:
        choices = [choice("sheet", str(name)) for name in usable[:10]]
        raise InputError.at(
            "sheet", messages.AMBIGUOUS_SHEET(answers=answers(choices), choices=choices)
        )
    if best is None:
        raise InputError.at("file", messages.EMPTY_FILE())
    return best


def _rank(table: Table) -> tuple[float, int]:
    return table.score, sum(map(bool, table.header))


def _table_in(source: Source, score: Score) -> tuple[Table | None, InputError | None]:
    """A fault below the header counts only once this reading of the file is chosen."""
    top, fault = [], None
    try:
        for row in islice(source.rows, MAX_TITLE_LINES + 1):
            top.append(row)
    except InputError as error:
        fault = error
    headers = [(line, list(map(text_of, cells))) for line, cells in top]
    tables = [Table(source, header, line, score(header)) for line, header in headers if any(header)]
    if not tables:
        return None, fault
    table = max(tables, key=lambda each: each.score)
    if not table.score:
        table = max(tables, key=_rank)
    below = [row for row in top if row[0] > table.header_line]
    rows = chain(below, _failing(fault) if fault else source.rows)
    above = [cells for line, cells in top if line < table.header_line and any(map(text_of, cells))]
    caption = _caption_in(above[-1]) if above else ""
    return table._replace(source=source._replace(rows=rows), caption=caption), fault


def _failing(fault: InputError) -> Iterator[Row]:
    yield from ()
    raise fault
