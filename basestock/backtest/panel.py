"""A sales file as a figure for each item and period, read as a plan reads it."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from basestock.catalogue.from_files import request_from_files
from basestock.catalogue.histories import Coverage, lines_of
from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import Period
from basestock.catalogue.sites import read_item
from basestock.files.sales.reading import Histories
from basestock.messages.matching import UNDATED_HISTORY
from basestock.messages.planning import HISTORY_GAP
from solver.hosting import Floats, Message

_PAST_ANY_PERIOD = timedelta(32)


class Panel(NamedTuple):
    keys: list[str]
    sales: Floats  # NaN where unknown
    period: Period
    warnings: list[str]


def panel_of(found: Histories) -> Panel:
    days = [each.day for each in found.sales.days or ()]
    as_of = min(max(days) + _PAST_ANY_PERIOD, date.today()) if days else date.today()
    request, warnings = request_from_files(found, None, as_of, {})
    for each in request["items"]:
        if each.error:
            raise each.error
    items = [read_item(each.data, {}) for each in request["items"]]
    lines = [lines_of(item.sites[0]) for item in items]
    coverage = Coverage(Timeline(as_of, request["period"]), [each for each in lines if each])
    rows = []
    for item, sold in zip(items, lines, strict=True):
        history = coverage.history_of(item.sites[0], sold)
        rows.append(history.figures if history else np.zeros(0))
    length = max(map(len, rows))
    sales = np.array([np.pad(row, (length - len(row), 0), constant_values=np.nan) for row in rows])
    (known,) = np.nonzero(np.isfinite(sales).any(axis=0))
    sales = sales[:, known.min(initial=length) : known.max(initial=0) + 1]
    of_today = (HISTORY_GAP.code, UNDATED_HISTORY.code)  # A replay places no order today.
    warnings = [w for w in warnings if not (isinstance(w, Message) and w.code in of_today)]
    return Panel([item.key for item in items], sales, request["period"], warnings)
