"""Numbers as people write them. One decimal mark holds for the whole file."""

import re
from collections.abc import Iterable

from basestock.files.tables.cells import Cell, text_of
from basestock.messages import tables as messages
from basestock.messages.choices import ANSWER_FOR, answers, choice
from solver import InputError
from solver.hosting import MAX_QUANTITY, Message, quoted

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
    question = None
    for cell, line in cells:
        if not isinstance(cell, str) or not any(mark in cell for mark in ".,．，"):
            continue
        point, comma = number_in(cell, "point"), number_in(cell, "comma")
        if point == comma:
            continue
        where = messages.CELL(text=quoted(text_of(cell)), line=line)
        if point is None or comma is None:
            proofs.setdefault("comma" if point is None else "point", where)
        elif question is None:
            choices = [
                choice("decimal", "point", f"{point:g}"),
                choice("decimal", "comma", f"{comma:g}"),
            ]
            question = messages.AMBIGUOUS_DECIMAL(
                where=where,
                point=point,
                comma=comma,
                answers=answers(choices, ANSWER_FOR),
                choices=choices,
            )
    if len(proofs) > 1:
        raise InputError.at(
            "file", messages.MIXED_DECIMAL_MARKS(point=proofs["point"], comma=proofs["comma"])
        )
    if question and not proofs:
        raise InputError.at("decimal", question)
    return next(iter(proofs), None)


def has_only_thousands(cells: Iterable[Cell], separator: str | None) -> bool:
    """Where commas stand between the columns, `"1,200"` among whole numbers is twelve hundred."""
    texts = [text for text in map(text_of, cells) if any(map(str.isdigit, text))]
    marked = [text for text in texts if "," in text or "." in text]
    are_grouped = all(re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", text) for text in marked)
    return separator == "comma" and 0 < len(marked) < len(texts) and are_grouped


def not_a_number(cell: Cell, line: int, decimal: str | None) -> Message:
    where = messages.CELL(text=quoted(text_of(cell)), line=line)
    if not any(map(str.isdigit, text_of(cell))):
        return messages.NOT_A_NUMBER(where=where)
    template = messages.BAD_NUMBER_FOR_MARK if decimal else messages.BAD_NUMBER
    return template(where=where, decimal=decimal, limit=MAX_QUANTITY)
