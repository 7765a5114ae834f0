"""What a cell holds, and how people spell names."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from solver.hosting import quoted

Cell = str | float | date  # Only a workbook has the last two.
Row = tuple[int, list[Cell]]  # with its line, counting from 1

_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\x00\x1a]")
_KEPT_AS_TEXT = re.compile(r'="(.*)"')  # how exports keep a spreadsheet from dropping zeros
_TOTALS = (
    "(?:grand |sub ?-?|overall )?totals?|totale?|totaal|totaux|total g[eé]n[eé]ral|sum|summe"
    "|gesamt(?:summe|ergebnis)?|zwischensumme|ergebnis|(?:overall )?result|average"
    "|(?:opening|closing)(?: balance| stock)?|subtotaal|totales|итого|всего|[合总總小][计計]|汇总"
)
_TOTAL = re.compile(rf"\W*(?:{_TOTALS})\W*", re.I)
_TOTAL_OF = re.compile(rf"\W*(?:{_TOTALS})(?:[\s:].*)?\W*|.*\s(?:{_TOTALS})\W*", re.I | re.S)
_CODE = re.compile(r"\[([^\]]*\w[^\]]*)]\s+\S")
_LONGEST_LABEL = 200
_MOST_LISTED = 8


class Source(NamedTuple):
    """One way to read the file: a sheet of a workbook, or text with one separator."""

    rows: Iterator[Row]
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    is_encoding_guessed: bool = False
    warnings: tuple[str, ...] = ()


def text_of(cell: Cell) -> str:
    if not isinstance(cell, str):
        return cell.isoformat() if isinstance(cell, date) else f"{cell:.15g}"
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell).replace("\xa0", " "))
    cell = cell.strip()
    return kept[1] if cell[:1] == "=" and (kept := _KEPT_AS_TEXT.fullmatch(cell)) else cell


def words_of(name: str) -> list[str]:
    """Whatever the case, accents and punctuation: `itemNumber` is `item` and `number`."""
    letters = unicodedata.normalize("NFKD", name[:_LONGEST_LABEL])
    letters = "".join(each for each in letters if not unicodedata.combining(each))
    return re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", letters).casefold())


def plain(name: str) -> str:
    return "".join(words_of(name))


def names(listed: str) -> frozenset[str]:
    return frozenset(map(plain, listed.split(",")))


def is_total(label: str) -> bool:
    return len(label) <= _LONGEST_LABEL and bool(_TOTAL.fullmatch(label))


def mentions_total(label: str) -> bool:
    """Also `Total for A100` and `A100 Total`."""
    return len(label) <= _LONGEST_LABEL and bool(_TOTAL_OF.fullmatch(label))


def are_addresses(texts: Iterable[str]) -> bool:
    """A column with e-mail addresses says who bought, and no message may quote it."""
    return any(re.search(r"\w@[\w-]+\.\w", text) for text in texts)


def code_in(label: str) -> str:
    """Odoo and Tryton write an item as `[CODE] Name`."""
    return found[1].strip() if label[:1] == "[" and (found := _CODE.match(label)) else label


def listing(values: Iterable[object], most: int = _MOST_LISTED) -> str:
    every = list(values)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(map(quoted, every[:most])) + more


def on_lines(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {listing(map(int, lines))}"
