"""Delimited text, in any encoding and with any separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from charset_normalizer import from_bytes

from service.limits import MAX_FILE_COLUMNS
from service.tables.cells import Row, Source
from solver import InputError
from solver.validation import quoted

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# The likeliest first: where several read equally well, that one is taken.
_CODE_PAGES = ["cp1252", "cp850", "cp1250", "cp1251", "cp852", "cp866", "cp932", "gb18030"]
_CHUNK = 2**20
_LONGEST_LINE = 2**20


def text_sources(raw: bytes, encoding: str | None, separator: str | None) -> Iterator[Source]:
    certain = _unicode_of(raw, encoding) or (encoding and _known(encoding))
    encoding = certain or _likeliest_code_page(raw)
    start = raw[:2000].decode(encoding, errors="ignore").lstrip("\ufeff \r\n")
    if re.match(r"<[?!a-zA-Z]|%PDF|[{\[]\s*[{\"]", start) or "\0" in start.rstrip("\0"):
        raise InputError.at("file", "This is not a table. Save it as CSV or xlsx.")
    for name in [separator] if separator else SEPARATORS:
        rows = _rows(raw, encoding, SEPARATORS[name])
        yield Source(rows, encoding, name, is_encoding_guessed=not certain)


def _unicode_of(raw: bytes, asked: str | None) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    if asked:
        return None
    even, odd = raw[:1000:2], raw[1:1000:2]
    if max(even.count(0), odd.count(0)) > len(even) / 3:
        return "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(raw), _CHUNK):
            decoder.decode(raw[start : start + _CHUNK], final=start + _CHUNK >= len(raw))
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _known(encoding: str) -> str:
    try:
        io.TextIOWrapper(io.BytesIO(), encoding)
        b"item".decode(encoding, errors="ignore")
    except (LookupError, ValueError):
        message = f"{quoted(encoding)} is not known. Try encoding=cp1252 or encoding=cp850."
        raise InputError.at("encoding", message) from None
    return codecs.lookup(encoding).name


def _likeliest_code_page(raw: bytes) -> str:
    telling = (line[:500] for line in io.BytesIO(raw) if not line.isascii())
    sample = b"".join(islice(telling, 200))
    found = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1, enable_fallback=False)
    chaos = {name: each.chaos for each in found for name in each.could_be_from_charset}
    return min(_CODE_PAGES, key=lambda name: round(chaos.get(name, 9), 1))


def _rows(raw: bytes, encoding: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(_lines(raw, encoding), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if len(cells) > MAX_FILE_COLUMNS:
                message = f"Line {line} is past the limit of {MAX_FILE_COLUMNS:,} columns."
                raise InputError.at("file", message)
            if reader.line_num > line and _swallows_lines(cells, separator):
                raise csv.Error
            yield line, cells  # type: ignore[misc]
            line = reader.line_num + 1
    except csv.Error:
        message = f'A quotation mark (") on line {line} is not closed. Close it, or remove it.'
        raise InputError.at("file", message) from None
    except UnicodeError:
        message = f"The file is not all {encoding}. Name another, such as encoding=cp1252."
        raise InputError.at("encoding", message) from None


def _lines(raw: bytes, encoding: str) -> Iterator[str]:
    text = io.TextIOWrapper(io.BytesIO(raw), "utf-8-sig" if encoding == "utf-8" else encoding)
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError.at("file", f"A line is past the limit of {len(line):,} characters.")
        yield line


def _swallows_lines(cells: list[str], separator: str) -> bool:
    """A cell may hold a line break, but not a whole row's separators with it."""
    return any("\n" in cell and cell.count(separator) >= max(len(cells) - 1, 1) for cell in cells)
