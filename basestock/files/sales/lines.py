"""The pass over a file with a line per movement: it keeps the lines, and drops the totals."""

import re
from array import array
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from itertools import count

import numpy as np

from basestock.files.sales.sales import Codes, Distinct, check_items
from basestock.files.tables.cells import (
    Cell,
    code_in,
    is_total,
    mentions_total,
    on_lines,
    text_of,
)
from basestock.files.tables.dates import Written, date_in
from basestock.files.tables.numbers import is_blank, number_in
from basestock.files.tables.table import Table
from basestock.messages import sales as messages
from solver import InputError
from solver.hosting import Template, quoted

ONLY_ITEM = "all"
UNDATED = -1
_GROUP = re.compile(r"\(\d+\)$")  # Odoo heads each group with its number of lines.
_TOTALS, _NO_ITEM = messages.TOTAL_LINES_SKIPPED, messages.ITEMLESS_LINES_SKIPPED
_MOST_WITHOUT_ITEM = 0.2
_CHUNK = 250  # Rows are turned into columns while they are still in the cache.
_MOST_VALUES = 20_000  # of a column that is only looked at


class Column:
    """Each line's cell as the number of its value. One with too many values stops taking them."""

    def __init__(self, is_needed: bool) -> None:
        self.values: dict[Cell, int] = defaultdict(count().__next__)
        self.is_complete = True
        self._is_needed, self._codes = is_needed, array("i")

    def extend(self, cells: Sequence[Cell]) -> None:
        self._codes.fromlist(list(map(self.values.__getitem__, cells)))
        if len(self.values) > _MOST_VALUES and not self._is_needed:
            self.values, self._codes, self.is_complete = {}, array("i"), False

    @property
    def codes(self) -> Codes:
        return np.frombuffer(self._codes, dtype=np.intc)

    @property
    def texts(self) -> list[str]:
        return [text_of(cell) for cell in self.values]


class Lines:
    """`roles` has the position of each column whose part is known."""

    def __init__(
        self, table: Table, roles: Mapping[str, int], outlines: Mapping[int, re.Pattern[str]]
    ) -> None:
        """Of a column in `outlines`, each cell is kept without what its pattern finds."""
        self.header, self.roles, self._outlines = table.header, roles, outlines
        self.keys, self.dates = Distinct[str](), Distinct[Written]()
        self.skipped: dict[Template, list[int]] = defaultdict(list)
        self.columns = {
            at: Column(at in roles.values() and at not in outlines)
            for at in range(len(table.header))
            if at not in (roles.get("item"), roles["date"])
        }
        self._codes = {name: array("i") for name in ("line", "item", "date")}
        self._fingerprints, self._has_numbers = array("q"), table.source.sheet is not None
        self._read(table)
        if len(lost := self.skipped.get(_NO_ITEM, [])) > _MOST_WITHOUT_ITEM * len(self["line"]):
            raise InputError.at("item", messages.LINES_WITHOUT_ITEM(lines=on_lines(lost)))

    def __getitem__(self, role: str) -> Codes:
        if role in self._codes:
            return np.frombuffer(self._codes[role], dtype=np.intc)
        return self.columns[self.roles[role]].codes

    def texts(self, role: str) -> list[str]:
        return self.columns[self.roles[role]].texts

    @property
    def fingerprints(self) -> np.ndarray[tuple[int], np.dtype[np.int64]]:
        """The same for lines that agree in every cell."""
        return np.frombuffer(self._fingerprints, dtype=np.int64)

    def with_first_lines(self, at: int) -> list[tuple[Cell, int]]:
        column = self.columns[at]
        firsts = self["line"][np.unique(column.codes, return_index=True)[1]]
        return list(zip(column.values, firsts.tolist(), strict=True))

    def _read(self, table: Table) -> None:
        item_at, date_at = self.roles.get("item"), self.roles["date"]
        lines, items, dates = (self._codes[role].append for role in ("line", "item", "date"))
        item_codes: dict[Cell, int] = {}
        last_date: Cell | None = None
        written, coded, day, kept = None, None, UNDATED, list[list[Cell]]()
        for line, cells in table.rows():
            if cells[date_at] != last_date:
                written = date_in(last_date := cells[date_at])
            label = ONLY_ITEM if item_at is None else cells[item_at]
            if (written is None or is_starred(cells)) and self._is_no_line(line, cells, label):
                self.skipped[_TOTALS].append(line)
                continue
            if (item := item_codes.get(label)) is None:
                key = code_in(text_of(label))
                if not key or is_total(key) or sums_an_item(key, self.keys.codes):
                    self.skipped[_TOTALS if key or is_summary(cells) else _NO_ITEM].append(line)
                    continue
                item = item_codes[label] = self.keys.code(key, line)
                check_items(len(self.keys.lines), key, line)
            lines(line)
            items(item)
            if written is not coded:
                coded, day = written, UNDATED if written is None else self.dates.code(written, line)
            dates(day)
            kept.append(cells)
            if len(kept) == _CHUNK:
                self._keep(kept)
        self._keep(kept)

    def _keep(self, rows: list[list[Cell]]) -> None:
        by_column = list(zip(*rows, strict=True))
        # Python gives -1.0 the hash of -2.0, which their texts do not share.
        texts = [map(str, cells) for cells in by_column] if self._has_numbers else by_column
        self._fingerprints.fromlist(list(map(hash, zip(*texts, strict=True))))
        for at, cells in enumerate(by_column):
            if (column := self.columns.get(at)) and column.is_complete:
                if outline := self._outlines.get(at):
                    outlined = {cell: outline.sub("", str(cell)) for cell in set(cells)}
                    cells = tuple(map(outlined.__getitem__, cells))
                column.extend(cells)
        rows.clear()

    def _is_no_line(self, line: int, cells: list[Cell], label: Cell) -> bool:
        """Of a row with no date. A line with a blank one is kept, as its status may explain it."""
        when, key = text_of(cells[self.roles["date"]]), code_in(text_of(label))
        amount = cells[self.roles["quantity"]] if "quantity" in self.roles else 1.0
        is_note = sum(not is_blank(cell) for cell in cells) == 1
        is_nothing = is_blank(amount) or number_in(amount, None) == 0
        is_bare = not when and (not key or "item" not in self.roles)
        if is_note or is_nothing or is_bare or is_summary(cells, when):
            return True
        if when:
            raise InputError.at("date", messages.NOT_A_DATE(text=quoted(when), line=line))
        return False


def sums_an_item(key: str, known: Container[str]) -> bool:
    """`A100 Total` does, but `Total Care` is an item itself."""
    parts = (key.rpartition(" ")[0], key.partition(" ")[2], key.partition(" for ")[2])
    return mentions_total(key) and any(part.strip(" -:") in known for part in parts)


def is_starred(cells: list[Cell]) -> bool:
    """SAP marks a total with stars in its first column, which may follow a border."""
    first = cells[0] or cells[:2][-1]
    return (
        isinstance(first, str) and "*" in first and (not first.strip("* ") or mentions_total(first))
    )


def is_summary(cells: list[Cell], when: str = "") -> bool:
    labels = [text for text in map(text_of, cells) if text]
    if is_starred(cells) or _GROUP.search(labels[0]) or mentions_total(labels[0]):
        return True
    # Beside a broken date, a description such as `Total Care` must not hide the line.
    return any(map(mentions_total, [when] if any(map(str.isdigit, when)) else labels))
