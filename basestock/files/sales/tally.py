"""Which lines count so far, and what has been said of them and of the columns."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from basestock.files.sales.answers import Answers
from basestock.files.sales.lines import Lines
from basestock.messages.choices import answers
from solver import InputError
from solver.hosting import Floats, Template, quoted

Flags = NDArray[np.bool_]


class Tally:
    """`directions` is 1 for a sale, -1 for its return, and 0 for a line that is left out."""

    def __init__(
        self, lines: Lines, quantities: Floats, answers: Answers, warnings: list[str]
    ) -> None:
        self.lines, self.quantities = lines, quantities
        self.answers, self.warnings = answers, warnings
        self.directions = np.ones(len(quantities), dtype=np.int8)
        self.return_kinds = np.zeros(len(quantities), dtype=np.intc)  # each may have its own sign
        self.item_warnings: dict[int, list[str]] = {}
        self.questions: list[InputError] = []
        self.parts = {at: role for role, at in lines.roles.items()}  # of the columns understood

    @property
    def used(self) -> Flags:
        return np.asarray(self.directions != 0)

    def open_columns(self) -> list[int]:
        """Those that nothing has accounted for yet."""
        return [
            at
            for at, column in self.lines.columns.items()
            if at not in self.parts and at not in self.answers and column.is_complete
        ]

    def where(self, at: int, of_values: Sequence[bool]) -> Flags:
        return np.array(of_values, dtype=bool)[self.lines.columns[at].codes]

    def values(self, at: int, among: Flags | None = None) -> list[str]:
        """A column's values on these lines, or on those that count."""
        column = self.lines.columns[at]
        texts, codes = column.texts, column.codes[self.used if among is None else among]
        return list(dict.fromkeys(texts[code] for code in np.flatnonzero(np.bincount(codes))))

    def flag_items(self, among: Flags, warning: str) -> None:
        for item in np.unique(self.lines["item"][among]).tolist():
            self.item_warnings.setdefault(item, []).append(warning)

    def doubt(self, at: int, among: Flags, template: Template, **more: str) -> None:
        """Marks the items of those lines that count, and says how to dismiss the column."""
        if (among & self.used).any():
            self.parts.setdefault(at, "doubtful")
            name, ignore = quoted(self.lines.header[at]), answers([self.answers.ignoring(at)])
            self.flag_items(among & self.used, template(column=name, ignore=ignore, **more))

    def raise_questions(self) -> None:
        if self.questions:
            raise InputError(*(error for each in self.questions for error in each.errors))
