"""Delimited text, in any encoding and with any separator."""

import csv
import io
import re
from collections.abc import Iterator

from basestock.files.tables.cells import Row, Source
from basestock.files.tables.encodings import USUAL_CODE_PAGES, find_encoding
from basestock.limits import MAX_FILE_COLUMNS
from basestock.messages import tables as messages
from solver import InputError

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}

_OTHER_FORMAT = re.compile(r'<(?:[?!]|html|table|head|meta|style)|%PDF|[{\[]\s*[{"]', re.I)
_STRAY_NULS = 3
_LONGEST_LINE = 2**20


def text_sources(raw: bytes, encoding: str | None, separator: str | None) -> Iterator[Source]:
    encoding, is_guessed = find_encoding(raw, encoding)
    start = raw[:2000].decode(encoding, errors="ignore").lstrip("\ufeff \r\n")
    if _OTHER_FORMAT.match(start) or start.rstrip("\0").count("\0") > _STRAY_NULS:
        raise InputError.at("file", messages.NOT_A_TABLE())
    for name in [separator] if separator else SEPARATORS:
        rows = _rows(raw, encoding, SEPARATORS[name])
        yield Source(rows, encoding, name, is_encoding_guessed=is_guessed)


def _rows(raw: bytes, encoding: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(_lines(raw, encoding), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if len(cells) > MAX_FILE_COLUMNS:
                raise InputError.at(
                    "file", messages.TOO_MANY_COLUMNS(line=line, limit=MAX_FILE_COLUMNS)
                )
            if reader.line_num > line and _swallows_lines(cells, separator):
                raise csv.Error
            yield line, cells  # type: ignore[misc]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError.at("file", messages.UNCLOSED_QUOTE(line=line)) from None
    except UnicodeError:
        raise InputError.at(
            "encoding", messages.WRONG_ENCODING(encoding=encoding, choices=USUAL_CODE_PAGES[:1])
        ) from None


def _lines(raw: bytes, encoding: str) -> Iterator[str]:
    text = io.TextIOWrapper(io.BytesIO(raw), "utf-8-sig" if encoding == "utf-8" else encoding)
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError.at("file", messages.LINE_TOO_LONG(limit=len(line)))
        yield line


def _swallows_lines(cells: list[str], separator: str) -> bool:
    """A cell may hold a line break, but not a whole row's separators with it."""
    return any("\n" in cell and cell.count(separator) >= max(len(cells) - 1, 1) for cell in cells)
