"""Numbers as people write them. One decimal mark holds for the whole file."""

import re
from collections.abc import Iterable

from basestock.files.tables.cells import Cell, text_of
from solver import InputError
from solver.hosting import MAX_QUANTITY, quoted

_PLAIN = str.maketrans("−–—－．，０１２３４５６７８９", "----.,0123456789")
_PIECES = re.compile(r"\s*(?:ea|each|pcs?|pieces?|st|stk|units?|nos)\.?$", re.I)
_LONGEST = 60


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    group = f"[{other} '’\u202f\u2009]"
    thousands = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:,\d\d)+{group}\d{{3}}"
    return re.compile(rf"({thousands}|\d*)(?:[{mark}](\d*))?([eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def is_blank(cell: Cell) -> bool:
    return not text_of(cell)


def number_in(cell: Cell, decimal: str | None) -> float | None:
    """None for anything but a number within the limit. A lone dash is an accountant's zero."""
    if isinstance(cell, float):
        return cell if abs(cell) <= MAX_QUANTITY else None
    if len(text := text_of(cell)) > _LONGEST:
        return None
    if (text := _PIECES.sub("", text.translate(_PLAIN)).lstrip("'")) == "-":
        return 0.0
    sign, digits = 1, text.removeprefix("+")
    for before, after in (("-", ""), ("", "-"), ("(", ")")):
        if text.startswith(before) and text.endswith(after):
            sign, digits = -1, text.removeprefix(before).removesuffix(after)
    found = _PATTERNS[decimal or "point"].fullmatch(digits.strip())
    if not found or not (found[1] or found[2]):
        return None
    whole = "".join(filter(str.isdigit, found[1]))
    value = float(f"{whole}.{found[2] or 0}{found[3] or ''}")
    return sign * value if value <= MAX_QUANTITY else None


def find_decimal(cells: Iterable[tuple[Cell, int]], asked: str | None) -> str | None:
    """The mark that the cells, each with its line, prove; None if it makes no difference."""
    if asked:
        return asked
    proofs: dict[str, str] = {}
    doubt = None
    for cell, line in cells:
        if not isinstance(cell, str) or not any(mark in cell for mark in ".,．，"):
            continue
        point, comma = number_in(cell, "point"), number_in(cell, "comma")
        if point == comma:
            continue
        where = f"{quoted(text_of(cell))} on line {line}"
        if point is None or comma is None:
            proofs.setdefault("comma" if point is None else "point", where)
        elif doubt is None:
            doubt = (
                f"{where} could be {point:g} or {comma:g}, and no other number shows which. "
                f"Give decimal=point for {point:g} or decimal=comma for {comma:g}."
            )
    if len(proofs) > 1:
        raise InputError.at(
            "file",
            f"{proofs['point']} has a decimal point, but {proofs['comma']} has a decimal comma. "
            "Write all numbers in one way.",
        )
    if doubt and not proofs:
        raise InputError.at("decimal", doubt)
    return next(iter(proofs), None)


def not_a_number(cell: Cell, line: int, decimal: str | None) -> str:
    mark = f" with a decimal {decimal}" if decimal else ""
    kind = f"{mark} within ±{MAX_QUANTITY:g}, the limit" * any(map(str.isdigit, text_of(cell)))
    return f"{quoted(text_of(cell))} on line {line} is not a number{kind}. Mend that cell."
