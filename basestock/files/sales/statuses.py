"""Leaves out the lines that a status, a cancellation or a measure shows to be no demand."""

import re
from collections.abc import Sequence

from basestock.files.sales import movements
from basestock.files.sales.columns import WORDS, is_named, says
from basestock.files.sales.tally import Tally
from basestock.files.tables.cells import listing, words_of
from basestock.files.tables.dates import date_in
from basestock.files.vocabulary import vocabulary
from basestock.messages import sales as messages
from solver import InputError
from solver.hosting import quoted

_STATUSES, MARKS = vocabulary("values", "statuses"), vocabulary("values", "marks")
FEW = 40  # values of a column that sorts lines into kinds
_MOST_CANCELLED = 0.6  # of the lines; a date on more of them is a deadline
# What databases write for a date that was never set.
_NO_DATE = re.compile(r"\b(?:0000|0001|1753|1899|1900|1970|9999)\b")


def status_of(text: str) -> str | None:
    if _STATUSES["doubt"].found_in(text):
        return None
    # `Cancellation rejected` and `Partly cancelled` leave goods sold.
    voids = sum(map(_STATUSES["void"].found_in, set(words_of(text))))
    if voids > 1 or (voids and _STATUSES["unfinished"].found_in(text)):
        return None
    return next((s for s in ("void", "accepted", "done") if _STATUSES[s].found_in(text)), None)


def is_set(mark: str) -> bool:
    if _NO_DATE.search(mark) and len(words_of(mark)) > 2:
        return False
    if MARKS["not"].found_in(mark) and says(mark, "cancelled", "returned"):
        return False
    return bool(mark.strip("-. 0")) and not MARKS["no"].has(mark) and not MARKS["blank"].has(mark)


def is_quantity(measure: str) -> bool:
    is_other = says(measure, "money", "stock", "other_quantity")
    return not is_other and (says(measure, "quantity", "actual") or is_named(measure, "quantity"))


def measures_in(name: str, texts: Sequence[str]) -> bool:
    """Whether a column says what each figure is of: units, money, a forecast."""
    others = [text for text in texts if says(text, "money", "stock", "other_quantity")]
    by_content = any(map(is_quantity, texts)) and 2 * (len(others) + 1) > len(texts) > 1
    return (says(name, "measure") and len(texts) > 1) or (by_content and bool(others))


def counted_measure(texts: Sequence[str]) -> str | None:
    """The one that is the units sold, if every other is plainly not."""
    likely = [text for text in texts if not says(text, "money", "stock", "other_quantity")]
    return likely[0] if len(likely) == 1 and is_quantity(likely[0]) else None


def apply_answers(tally: Tally) -> None:
    for at in tally.answers.counted:
        if (column := tally.lines.columns.get(at)) and column.is_complete:
            counts = tally.where(at, tally.answers.counts(at, column.texts))
            _leave_out(tally, at, tally.values(at, ~counts), "counted")
        else:
            name = quoted(tally.lines.header[at])
            raise InputError.at("keep", messages.CANNOT_COUNT_BY(column=name))


def apply_statuses(tally: Tally) -> None:
    """What is sure goes first, so that no question is asked of a line that is cancelled anyway."""
    header, columns, found = tally.lines.header, tally.lines.columns, []
    are_moves = "to" in tally.lines.roles and "from" in tally.lines.roles
    for at in tally.open_columns():
        name, texts = header[at], columns[at].texts
        if says(name, "cancelled") and not says(name, "quantity", "money", "status"):
            _apply_cancellations(tally, at)
        elif len(texts) <= FEW and _holds_statuses(name, texts):
            unmet = ("void", "accepted") if are_moves else ("void",)
            _leave_out(tally, at, [t for t in tally.values(at) if status_of(t) in unmet], "status")
            found.append(at)
        elif len(texts) <= FEW and measures_in(name, texts):
            if counted := counted_measure(texts):
                _leave_out(tally, at, [text for text in texts if text != counted], "measure")
            else:
                _ask(tally, at, sorted(texts, key=lambda text: not is_quantity(text)), [])
    for at in found:
        present = tally.values(at)
        unclear = [t for t in present if t and not status_of(t) and not _is_netted(tally, at, t)]
        if unclear:
            _ask(tally, at, unclear, [text for text in present if text not in unclear])
        elif "" in present and any(map(status_of, present)):
            blank = tally.where(at, [not text for text in columns[at].texts])
            tally.doubt(at, blank, messages.BLANK_STATUS_COUNTED)


def _apply_cancellations(tally: Tally, at: int) -> None:
    """`Cancel by` and `Cancellation policy` cancel nothing, so the name is not enough."""
    name, texts = tally.lines.header[at], tally.lines.columns[at].texts
    marked = tally.where(at, list(map(is_set, texts))) & tally.used
    cancelled = tally.where(at, [MARKS["yes"].has(t) or status_of(t) == "void" for t in texts])
    if marked.sum() <= _MOST_CANCELLED * tally.used.sum():
        is_reason = says(name, "type", "document", "identifier")
        cancelled |= tally.where(at, [is_reason or bool(date_in(text)) for text in texts])
    cancelled &= marked
    tally.directions[cancelled] = 0
    tally.doubt(at, marked, messages.MARKED_LINES_COUNTED)
    tally.parts.setdefault(at, "cancellation")
    if count := int(cancelled.sum()):
        tally.warnings.append(messages.CANCELLED_SKIPPED(column=quoted(name), count=count))


def _holds_statuses(name: str, texts: Sequence[str]) -> bool:
    known = [status for text in texts if (status := status_of(text))]
    if says(name, "status") and not WORDS["province"].has(name):
        return bool(known) or not says(name, "descriptive", "item", "stock")
    if says(name, "status"):
        return bool(set(known) - {"done"}) or 2 * len(known) > len(texts)  # `OK` is also a state.
    return "void" in known and 2 * len(known) >= sum(map(bool, texts))


def _is_netted(tally: Tally, at: int, text: str) -> bool:
    """A status such as `Returned` needs no question where its lines have the other sign."""
    if movements.kind_of(text) == "sale":
        return True
    its = tally.where(at, [each == text for each in tally.lines.columns[at].texts])
    own, rest = tally.quantities[its & tally.used], tally.quantities[~its & tally.used]
    return says(text, "returned") and bool((own * rest.sum() <= 0).all())


def _ask(tally: Tally, at: int, unclear: Sequence[str], sure: Sequence[str]) -> None:
    tally.parts[at] = "status"
    tally.questions.append(tally.answers.question(messages.UNCLEAR_VALUES, at, unclear, sure))


def _leave_out(tally: Tally, at: int, values: Sequence[str], part: str) -> None:
    tally.parts.setdefault(at, part)
    if not values:
        return
    left = tally.where(at, [text in values for text in tally.lines.columns[at].texts])
    # Next week's export may have a value that the saved answer did not foresee.
    if part == "counted" and (new := [v for v in values if status_of(v) in ("done", "accepted")]):
        lines = tally.where(at, [text in new for text in tally.lines.columns[at].texts])
        tally.flag_items(lines & tally.used, messages.LIKELY_SALES_SKIPPED(values=listing(new)))
    tally.directions[left] = 0
    tally.warnings.append(messages.STATUSES_SKIPPED(statuses=listing(sorted(values))))
