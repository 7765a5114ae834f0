"""Excel and ods workbooks. Their size is checked first, as a whole sheet is held in memory."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from functools import reduce
from typing import IO
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from basestock.files.tables.cells import Cell, Row, Source, listing
from basestock.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES
from basestock.messages import tables as messages
from basestock.messages.choices import choice
from solver import InputError

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_COLUMN = re.compile(rb"""r\s*=\s*["']([A-Za-z]{1,9})\d""")
_ROW = re.compile(rb"""r\s*=\s*["'][A-Za-z]{1,9}(\d{1,12})""")
_CHUNK, _OVERLAP = 2**22, 64


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _OLD_EXCEL))


def workbook_sources(raw: bytes, sheet: str | None) -> Iterator[Source]:
    with _damage_explained():
        warnings = _inspect(raw) if raw.startswith(_ZIP) else ()
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if sheet is None:
        chosen = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    elif not (chosen := [s.name for s in sheets if s.name.casefold() == sheet.casefold()]):
        raise InputError.at(
            "sheet",
            messages.UNKNOWN_SHEET(
                sheets=listing(each.name for each in sheets),
                choices=[choice("sheet", each.name) for each in sheets],
            ),
        )
    for name in chosen:
        yield Source(_rows(book, name), sheet=name, warnings=warnings)


def _inspect(raw: bytes) -> tuple[str, ...]:
    """Unpacks in pieces, since neither the archive's nor a sheet's stated size need be true."""
    unpacked, has_errors = 0, False
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        _check_unpacked(sum(member.file_size for member in archive.infolist()))
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as content:
                has_errors = _inspect_ods(content)
        elif "xl/workbook.xml" not in archive.namelist():
            raise InputError.at("file", messages.NOT_XLSX())
        for member in archive.infolist():
            rows, columns, piece = 0, 0, b""
            with archive.open(member) as content:
                while more := content.read(_CHUNK):
                    _check_unpacked(unpacked := unpacked + len(more))
                    piece = piece[-_OVERLAP:] + more
                    if rows or b"sheetData" in piece:
                        rows = max(rows, *map(int, set(_ROW.findall(piece))), 1)
                        columns = max(columns, *map(_number, set(_COLUMN.findall(piece))), 1)
                        _check_cells(rows, columns)
                        has_errors |= b' t="e"' in piece
    return (messages.ERROR_CELLS(),) if has_errors else ()


def _inspect_ods(content: IO[bytes]) -> bool:
    """Whether it has error cells. A few bytes can repeat a cell over a whole sheet."""
    row = column = width = 0
    has_errors = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, width, has_errors
        if tag == "table:table":
            row = width = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") for name in attributes):
                _check_cells(row, width := max(width, column))
            has_errors |= attributes.get("calcext:value-type") == "error"

    def refuse(*_: object) -> None:
        raise InputError.at("file", messages.DAMAGED_WORKBOOK())

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse
    parser.ParseFile(content)
    return has_errors


def _number(column: bytes) -> int:
    return reduce(lambda number, letter: number * 26 + letter - 64, column.upper(), 0)


def _check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError.at("file", messages.WORKBOOK_TOO_LARGE(limit=MAX_UNPACKED_BYTES // 2**20))


def _check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError.at(
            "file", messages.SHEET_TOO_LARGE(rows=rows, columns=columns, limit=MAX_SHEET_CELLS)
        )


def _rows(book: CalamineWorkbook, name: str) -> Iterator[Row]:
    with _damage_explained():
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            return
        _check_cells(sheet.height, sheet.width)
        for line, values in enumerate(sheet.iter_rows(), start=1):
            yield line, [v if type(v) is str or type(v) is float else _cell(v) for v in values]


def _cell(value: object) -> Cell:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return float(value) if type(value) is int else str(value)


@contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException:  # A panic in the native reader is no Exception.
        raise InputError.at("file", messages.DAMAGED_WORKBOOK()) from None
