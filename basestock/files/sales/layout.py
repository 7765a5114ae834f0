"""Brings a file of dated lines into one form, and finds the part of each column."""

import re
from collections.abc import Collection

from basestock.files.sales import columns, reshaping, roles
from basestock.files.sales.filling import filled_down
from basestock.files.sales.lines import Lines
from basestock.files.sales.options import Options
from basestock.files.tables.sample import Sample
from basestock.files.tables.table import Table
from basestock.messages import sales as messages

_FROM_FIRST_DIGIT = re.compile(r"[\W_]*\d.*", re.S)
_TIME = re.compile(r"[ T]\d\d?:.*", re.S)


def lines_of(table: Table, options: Options, listed: Collection[str], warnings: list[str]) -> Lines:
    sample = Sample(table)
    found: dict[str, int] = {}
    if not options.date and (joined := reshaping.with_joined_date(sample)):
        sample = Sample(joined)
        found["date"] = len(sample.header) - 1
    else:
        found["date"] = roles.date_column(sample, options, warnings)
    if items := roles.item_columns(sample, options, found["date"]):
        warnings.append(messages.COLUMNS_ARE_ITEMS(count=len(items)))
        table = reshaping.melted(sample.table, found["date"], items)
        return Lines(table, {"item": 0, "date": 1, "quantity": 2}, {})
    if (at := roles.quantity_column(sample, options, found.values(), warnings)) is not None:
        found["quantity"] = at
    named = columns.candidates(sample.header, "item")
    is_unnamed = not options.item and all(
        len(sample[at].filled) < len(sample.rows) / 2 for at in named
    )
    if is_unnamed and (headed := reshaping.with_headings_as_items(sample, found["date"])):
        sample = Sample(headed)
        found["item"] = len(sample.header) - 1
        warnings.append(messages.HEADINGS_ARE_ITEMS())
    elif (at := roles.item_column(sample, options, found.values(), listed, warnings)) is not None:
        found["item"] = at
    _add_lesser_roles(sample, options, found)
    # Kept whole, these would have as many values as lines.
    outlines = {at: _TIME for at in sample.positions if sample[at].is_dates}
    if "document" in found:
        outlines[found["document"]] = _FROM_FIRST_DIGIT
    return Lines(filled_down(sample, found, warnings), found, outlines)


def _add_lesser_roles(sample: Sample, options: Options, found: dict[str, int]) -> None:
    header = sample.header
    if options.movement and options.movement != columns.NO_COLUMN:
        found["movement"] = columns.asked_for(header, "movement", options.movement)
    elif not options.movement and (named := columns.candidates(header, "movement")):
        found["movement"] = columns.only(header, "movement", named)
    roles.check_distinct(found)
    for role in ("in", "from", "to", "unit", "site"):
        if (named := columns.candidates(header, role)) and named[0] not in found.values():
            found[role] = named[0]
    if "quantity" not in found or not columns.OUTFLOWS.has(header[found["quantity"]]):
        found.pop("in", None)
    if not all(end in found and sample[found[end]].is_words for end in ("from", "to")):
        found.pop("from", None)
        found.pop("to", None)
    if (at := roles.document_column(sample, found.values())) is not None:
        found["document"] = at
