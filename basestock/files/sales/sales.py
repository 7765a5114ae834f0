"""What both layouts are read into: each line's or cell's item, period and quantity."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from basestock.files.tables.cells import Cell, listing, text_of
from basestock.files.tables.dates import Day
from basestock.files.tables.numbers import (
    find_decimal,
    has_only_thousands,
    is_blank,
    not_a_number,
    number_in,
)
from basestock.files.tables.table import Table
from basestock.limits import MAX_FILE_ITEMS, MAX_KEY_LENGTH
from basestock.messages import sales as messages
from solver import InputError
from solver.hosting import Floats

Codes = NDArray[np.intc]
T = TypeVar("T", bound=Hashable)


class Distinct(Generic[T]):
    """Numbers a column's values, so that each is read once however often it comes."""

    def __init__(self) -> None:
        self.codes: dict[T, int] = {}
        self.lines: list[int] = []  # where each first stands

    def code(self, value: T, line: int) -> int:
        if (code := self.codes.get(value)) is None:
            code = self.codes[value] = len(self.lines)
            self.lines.append(line)
        return code

    def with_lines(self) -> Iterable[tuple[T, int]]:
        return zip(self.codes, self.lines, strict=True)


@dataclass
class Sales:
    keys: list[str]
    days: list[Day] | None  # of the periods; None where they are only numbered
    labels: list[str]  # of the periods, for messages and for numbered ones
    items: Codes
    periods: Codes
    quantities: Floats  # A sale is positive; NaN is a blank that is not a zero.
    read_as: dict[str, Any]
    warnings: list[str]
    numbered_by: str | None = None
    first_number: int = 1
    item_warnings: dict[int, list[str]] = field(default_factory=dict)
    sites: Codes | None = None  # where the file names them
    site_names: list[str] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)  # of measure, of items that have one


def check_items(count: int, key: str, line: int) -> None:
    if len(key) > MAX_KEY_LENGTH:
        raise InputError.at("item", messages.ITEM_CODE_TOO_LONG(line=line, limit=MAX_KEY_LENGTH))
    if count > MAX_FILE_ITEMS:
        raise InputError.at("item", messages.TOO_MANY_ITEMS(limit=MAX_FILE_ITEMS))


def read_numbers(
    cells: list[tuple[Cell, int]], asked: str | None, table: Table, warnings: list[str]
) -> tuple[Floats, str | None]:
    """The value of each cell, which comes with its line; NaN for a blank. And the decimal mark."""
    if not asked and has_only_thousands((cell for cell, _ in cells), table.source.separator):
        asked = "point"
        warnings.append(messages.COMMAS_ARE_THOUSANDS())
    decimal, values = find_decimal(cells, asked), []
    for cell, line in cells:
        if (value := np.nan if is_blank(cell) else number_in(cell, decimal)) is None:
            could_be_mark = asked and any(mark in text_of(cell) for mark in ".,")
            raise InputError.at(
                "decimal" if could_be_mark else "file", not_a_number(cell, line, decimal)
            )
        values.append(value)
    return np.array(values, dtype=float), decimal


def lookalikes(keys: list[str]) -> list[str]:
    groups: dict[str, list[str]] = {}
    for key in keys:
        groups.setdefault(loosely(key), []).append(key)
    if not (alike := [key for group in groups.values() if len(group) > 1 for key in group]):
        return []
    return [messages.SIMILAR_CODES(codes=listing(alike))]


def loosely(key: str) -> str:
    return key.casefold().lstrip("0")
