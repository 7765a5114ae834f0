"""The pass over a file with a line per movement: it keeps the lines, and drops the totals."""

import re
from array import array
from collections import defaultdict

import numpy as np

from basestock.files.sales.sales import Codes, Distinct, check_items
from basestock.files.tables.cells import Cell, is_total, mentions_total, on_lines, text_of
from basestock.files.tables.dates import Written, date_in
from basestock.files.tables.numbers import is_blank, number_in
from basestock.files.tables.table import Table
from basestock.messages import sales as messages
from solver import InputError
from solver.hosting import Template, quoted

ONLY_ITEM = "all"
_GROUP = re.compile(r"\(\d+\)$")  # Odoo heads each group with its number of lines.
_TOTALS, _NO_ITEM = messages.TOTAL_LINES_SKIPPED, messages.ITEMLESS_LINES_SKIPPED
_MOST_WITHOUT_ITEM = 0.2


class Lines:
    """`columns` has the position of each role. Cells are held as codes of `Distinct` values."""

    def __init__(self, table: Table, columns: dict[str, int]) -> None:
        self.keys, self.dates = Distinct[str](), Distinct[Written]()
        self.numbers = Distinct[Cell]()
        others = {role: at for role, at in columns.items() if role not in ("item", "date")}
        self.values = {
            role: self.numbers if role in ("quantity", "in") else Distinct[Cell]()
            for role in others
        }
        self.skipped: dict[Template, list[int]] = defaultdict(list)
        self._columns = columns
        self._codes = {role: array("i") for role in ("line", "item", "date", *others)}
        self._read(table, others)
        if len(lost := self.skipped.get(_NO_ITEM, [])) > _MOST_WITHOUT_ITEM * len(self["line"]):
            raise InputError.at("item", messages.LINES_WITHOUT_ITEM(lines=on_lines(lost)))

    def __getitem__(self, role: str) -> Codes:
        return np.frombuffer(self._codes[role], dtype=np.intc)

    def texts(self, role: str) -> list[str]:
        return [text_of(cell) for cell in self.values[role].codes]

    def _read(self, table: Table, others: dict[str, int]) -> None:
        item_at, date_at = self._columns.get("item"), self._columns["date"]
        kept = [(at, self.values[r].code, self._codes[r].append) for r, at in others.items()]
        lines, items, dates = (self._codes[role].append for role in ("line", "item", "date"))
        item_codes: dict[Cell, int] = {}
        last_date: Cell | None = None
        written = None
        for line, cells in table.rows():
            if cells[date_at] != last_date:
                written = date_in(last_date := cells[date_at])
            label = ONLY_ITEM if item_at is None else cells[item_at]
            if written is None or is_starred(cells):
                self._skip_undated(line, cells, text_of(label))
                continue
            if (item := item_codes.get(label)) is None:
                if not (key := text_of(label)) or is_total(key) or self._sums_an_item(key):
                    self.skipped[_TOTALS if key or _is_summary(cells) else _NO_ITEM].append(line)
                    continue
                item = item_codes[label] = self.keys.code(key, line)
                check_items(len(self.keys.lines), key, line)
            lines(line)
            items(item)
            dates(self.dates.code(written, line))
            for at, code, append in kept:
                append(code(cells[at], line))

    def _sums_an_item(self, key: str) -> bool:
        """`A100 Total` does, but `Total Care` is an item itself."""
        parts = (key.rpartition(" ")[0], key.partition(" ")[2], key.partition(" for ")[2])
        return mentions_total(key) and any(part.strip(" -:") in self.keys.codes for part in parts)

    def _skip_undated(self, line: int, cells: list[Cell], key: str) -> None:
        when, amount = text_of(cells[self._columns["date"]]), cells[self._columns["quantity"]]
        is_note = sum(not is_blank(cell) for cell in cells) == 1
        is_nothing = is_blank(amount) or number_in(amount, None) == 0
        is_bare = not when and (not key or "item" not in self._columns)
        if is_note or is_nothing or is_bare or _is_summary(cells, when):
            self.skipped[_TOTALS].append(line)
            return
        template = messages.NOT_A_DATE if when else messages.BLANK_DATE
        raise InputError.at("date", template(text=quoted(when), line=line))


def is_starred(cells: list[Cell]) -> bool:
    """SAP marks a total with stars in its first column, which may follow a border."""
    first = cells[0] or cells[:2][-1]
    return (
        isinstance(first, str) and "*" in first and (not first.strip("* ") or mentions_total(first))
    )


def _is_summary(cells: list[Cell], when: str = "") -> bool:
    labels = [text for text in map(text_of, cells) if text]
    if is_starred(cells) or _GROUP.search(labels[0]) or mentions_total(labels[0]):
        return True
    # Beside a broken date, a description such as `Total Care` must not hide the line.
    return any(map(mentions_total, [when] if any(map(str.isdigit, when)) else labels))
