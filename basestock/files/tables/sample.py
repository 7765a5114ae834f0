"""What the first rows of a table show of each column."""

from functools import cached_property
from itertools import chain, islice

from basestock.files.tables.cells import Cell, Row, text_of
from basestock.files.tables.dates import date_in
from basestock.files.tables.numbers import number_in
from basestock.files.tables.table import CAPTIONS, Table

_MOST_ROWS, _MOST_CELLS = 3_000, 150_000
_MOST = 0.8  # Totals and notes stand among the values.


class Content:
    def __init__(self, cells: list[Cell]) -> None:
        self.cells = cells
        self.texts = [text_of(cell) for cell in cells]
        self.filled = [text for text in self.texts if text]
        self.distinct = set(self.filled)

    @cached_property
    def numbers(self) -> list[float]:
        """Of the cells that are numbers with either decimal mark."""
        found = {text: number_in(text, "point") for text in self.distinct}
        found |= {text: number_in(text, "comma") for text, n in found.items() if n is None}
        return [number for text in self.filled if (number := found[text]) is not None]

    @property
    def is_numbers(self) -> bool:
        return len(self.numbers) > _MOST * len(self.filled)

    @property
    def is_whole(self) -> bool:
        return self.is_numbers and all(number == int(number) for number in self.numbers)

    @property
    def counts_up(self) -> bool:
        """As the numbers of lines and of documents do."""
        return self.is_whole and self.numbers in (sorted(self.numbers), sorted(self.numbers)[::-1])

    @cached_property
    def could_be_dates(self) -> bool:
        """Numbers too may be, such as 20240315."""
        dated = {text for text in self.distinct if date_in(text)}
        return sum(text in dated for text in self.filled) > len(self.filled) / 2

    @property
    def is_dates(self) -> bool:
        return self.could_be_dates and not self.is_numbers

    @property
    def is_words(self) -> bool:
        return bool(self.filled) and not self.is_numbers and not self.is_dates


class Sample:
    """`table` stands in for the one given, whose first rows were taken."""

    def __init__(self, table: Table) -> None:
        rows, self.header = table.rows(), table.header
        most = min(_MOST_ROWS, _MOST_CELLS // len(self.header))
        self.rows: list[Row] = list(islice(rows, most))
        self.has_all_rows = len(self.rows) < most
        self.table = table.with_rows(self.header, chain(self.rows, rows))
        self._columns: dict[int, Content] = {}

    def __getitem__(self, at: int) -> Content:
        if at not in self._columns:
            self._columns[at] = Content([cells[at] for _, cells in self.rows])
        return self._columns[at]

    @property
    def positions(self) -> range:
        return range(len(self.header))

    def has_values(self, at: int) -> bool:
        return self.header[at] != CAPTIONS and bool(self[at].filled)

    def decides(self, at: int, other: int) -> bool:
        """Whether each value of one column nearly always has the same value of the other."""
        pairs = {pair for pair in zip(self[at].texts, self[other].texts, strict=True) if all(pair)}
        return len(pairs) <= 1.25 * len({first for first, _ in pairs})
