"""Looks in the columns that nothing explains for signs that some lines are not plain sales."""

import numpy as np

from basestock.files.sales.columns import is_named, says
from basestock.files.sales.statuses import FEW, MARKS, is_set
from basestock.files.sales.tally import Tally
from basestock.files.tables.cells import are_addresses, listing
from basestock.files.tables.dates import date_in
from basestock.files.tables.numbers import number_in
from basestock.messages import sales as messages
from solver.hosting import Floats

_NEARLY_ALL = 0.9
_FAR_LARGER = 4.0  # than an item's usual line, as a receipt is
_FEW_RETURNS = 0.15  # of the sales
_MOST_KINDS = 8


def look_for_doubts(tally: Tally, decimal: str | None) -> None:
    """`tally.quantities` have their final signs."""
    sizes = _relative_sizes(tally)
    _credit_notes(tally)
    for at in tally.open_columns():
        name, texts = tally.lines.header[at], tally.lines.columns[at].texts
        filled = list(filter(None, texts))
        numbers = [number_in(text, decimal) for text in texts]
        is_figures = bool(filled) and sum(n is not None for n in numbers) > len(filled) / 2
        if not filled or (says(name, "money") and is_figures):
            continue
        if is_figures and _is_second_quantity(name):
            _second_quantity(tally, at, np.array([number or 0.0 for number in numbers]))
        elif says(name, "returned") or (not says(name) and _is_rare_date(tally, at, filled)):
            marked = tally.where(at, list(map(is_set, texts))) & (tally.quantities > 0)
            tally.doubt(at, marked, messages.MARKED_LINES_COUNTED)
        elif 1 < len(texts) <= FEW and not _is_harmless(name) and not are_addresses(filled):
            _kinds_of_line(tally, at, sizes, is_figures)


def _is_second_quantity(name: str) -> bool:
    return says(name, "quantity", "returned", "cancelled") and not says(name, "stock", "identifier")


def _is_harmless(name: str) -> bool:
    is_known = says(name, "descriptive", "item", "stock", "money", "province", "other_date", "date")
    return is_known or is_named(name, "item", "unit", "site", "in", "quantity")


def _is_rare_date(tally: Tally, at: int, filled: list[str]) -> bool:
    """Such as the day of a cancellation."""
    if not all(date_in(text) and number_in(text, None) is None for text in filled[:20]):
        return False
    return bool(tally.where(at, list(map(bool, tally.lines.columns[at].texts))).mean() < 0.5)


def _second_quantity(tally: Tally, at: int, values: Floats) -> None:
    other = np.abs(values[tally.lines.columns[at].codes])
    if says(tally.lines.header[at], "other_quantity"):
        tally.doubt(at, other > 0, messages.SECOND_QUANTITY)
    else:
        tally.doubt(at, ~np.isclose(other, np.abs(tally.quantities)), messages.SECOND_QUANTITY)


def _kinds_of_line(tally: Tally, at: int, sizes: Floats, is_figures: bool) -> None:
    column, used = tally.lines.columns[at], tally.used & (tally.quantities != 0)
    codes, quantities, texts = column.codes[used], tally.quantities[used], column.texts
    pairs = np.unique(tally.lines["item"][used].astype(np.int64) * FEW + codes)
    if len(pairs) == len(np.unique(pairs // FEW)):
        return  # It describes the items.
    counts = np.bincount(codes, minlength=len(texts))
    usual, present = int(counts.argmax()), np.flatnonzero(counts).tolist()
    if counts[usual] < 3 or len(present) > len(codes) / 2:
        return
    against = [v for v in present if (quantities[codes == v] < 0).mean() >= _NEARLY_ALL]
    is_heavy = -quantities[np.isin(codes, against)].sum() > _FEW_RETURNS * quantities.clip(0).sum()
    typical = {v: float(np.median(sizes[used][codes == v])) for v in present}
    larger = [v for v in present if typical[v] >= _FAR_LARGER * typical[usual]]
    # Figures that go with the size are its price, its weight or its discount.
    if is_figures and (len(present) > _MOST_KINDS or not all(map(str.isdecimal, texts))):
        return
    if odd := [*larger, *(against if is_heavy else ())]:
        unclear = list(dict.fromkeys(texts[v] for v in odd))
        sure = [texts[v] for v in present if v not in odd]
        tally.parts[at] = "movement"
        tally.questions.append(tally.answers.question(messages.UNLIKE_LINES, at, unclear, sure))
        return
    if against or (not is_figures and len(present) <= _MOST_KINDS):
        tally.doubt(at, column.codes != usual, messages.UNKNOWN_KINDS_COUNTED)


def _credit_notes(tally: Tally) -> None:
    """Of a document's number, only the letters are kept."""
    at = tally.lines.roles.get("document")
    if at is None or at in tally.answers or not tally.lines.columns[at].is_complete:
        return
    is_credit = tally.where(at, [MARKS["credit"].has(t) for t in tally.lines.columns[at].texts])
    added = is_credit & tally.used & (tally.quantities > 0)
    if added.any() and not is_credit[tally.used].all():
        tally.quantities[added] *= -1
        letters = listing(tally.values(at, added))
        tally.doubt(at, added, messages.CREDIT_NOTES_NETTED, letters=letters)


def _relative_sizes(tally: Tally) -> Floats:
    """Each line's quantity over the geometric mean of its item's."""
    used, items = tally.used & (tally.quantities != 0), tally.lines["item"]
    logs = np.log(np.abs(tally.quantities), where=used, out=np.zeros(len(used)))
    means = np.bincount(items, logs) / np.maximum(np.bincount(items, used), 1)
    return np.asarray(np.exp(logs - means[items]))
