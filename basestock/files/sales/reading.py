"""From a file's bytes to each item's demand per bucket."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from basestock.files.sales import columns
from basestock.files.sales.buckets import CYCLES, Buckets, check_size, find_buckets
from basestock.files.sales.ledger import read_ledger
from basestock.files.sales.options import CHOICES, Options
from basestock.files.sales.period_columns import find_periods
from basestock.files.sales.questions import with_all_questions
from basestock.files.sales.sales import Sales, lookalikes
from basestock.files.sales.wide import read_wide
from basestock.files.tables.cells import listing
from basestock.files.tables.table import CONVINCING, File, open_table, read_file
from basestock.messages import sales as messages
from basestock.messages.tables import UNKNOWN_CHOICE
from solver import Fit, InputError, Seasonal
from solver.hosting import Floats, Wording, amount, fit_in_words, quoted, unknown_name


class Series(NamedTuple):
    """One item's history. `fitted` is the part that tells of its demand."""

    key: str
    history: Floats
    fitted: range
    cycle: int | None
    first_season: int
    warnings: list[str]
    wording: Wording = Wording()
    sold_earlier: bool = False  # in periods that `recent` cut off

    def fit(self) -> Fit:
        """With all the item's warnings, and the season of the period after the whole history."""
        start, stop = self.fitted.start, self.fitted.stop
        # Blanks in front keep the places of the periods that the fit's warnings name.
        figures = [None] * start + self.history[start:stop].tolist()
        fit = fit_in_words(
            figures, self.cycle, self.first_season, self.wording, sold_earlier=self.sold_earlier
        )
        state = None
        if fit.state and isinstance(fit.demand, Seasonal):
            state = (fit.state - 1 + len(self.history) - stop) % len(fit.demand.seasons) + 1
        warnings = (*self.warnings, *fit.warnings)
        return fit._replace(state=state, expected=fit.expected[start:], warnings=warnings)


@dataclass
class Histories:
    """A sales file. A plan takes its figures as they are, so they are bucketed only on demand."""

    sales: Sales
    bucket: str | None  # as asked for
    recent: int | None

    @property
    def buckets(self) -> list[str]:
        return self.bucketed[0].labels

    @property
    def items(self) -> list[Series]:
        return self.bucketed[1]

    @property
    def warnings(self) -> list[str]:
        return self.bucketed[2]

    @property
    def read_as(self) -> dict[str, Any]:
        return self.sales.read_as | {"bucket": self.bucketed[0].length}

    @cached_property
    def bucketed(self) -> tuple[Buckets, list[Series], list[str]]:
        sales = self.copy_of_sales()
        buckets = find_buckets(sales, self.bucket)
        return buckets, list(_series(sales, buckets, self.recent)), sales.warnings

    def _asdict(self) -> dict[str, Any]:
        """The fields of the reply of `/demand/history`."""
        return {name: getattr(self, name) for name in ("buckets", "items", "read_as", "warnings")}

    def copy_of_sales(self) -> Sales:
        """One that may be given more warnings."""
        return replace(self.sales, warnings=list(self.sales.warnings))


def read_sales(file: File, /, **options: str | int | None) -> Histories:
    """Each item's demand per period, from a sales export: its path, or its bytes.

    `options` are the command's reading flags, such as `bucket="month"` or `date_order="dmy"`.
    """
    asked = checked_options(options, Options._fields)
    return read_with_codes(read_file(file), Options(**asked))


def checked_options(options: Mapping[str, object], known: Collection[str]) -> dict[str, str]:
    given = {name: str(value) for name, value in options.items() if value is not None}
    for name in options:
        if name not in known:
            raise InputError.at(name, unknown_name(name, known))
        if name in given and name in CHOICES and given[name] not in CHOICES[name]:
            message = UNKNOWN_CHOICE(values=listing(CHOICES[name]), given=quoted(given[name]))
            raise InputError.at(name, message)
    return given


def read_histories(raw: bytes, options: Options) -> Histories:
    """Also refuses a file that cannot be put in buckets."""
    found = read_with_codes(raw, options)
    _ = found.bucketed
    return found


def read_with_codes(raw: bytes, options: Options, listed: Collection[str] = ()) -> Histories:
    """`listed` are the item file's codes, which may show the column of the items."""
    given = {name: value for name, value in options._asdict().items() if value}
    return with_all_questions(partial(_read, raw, listed), given)


def _read(
    raw: bytes, listed: Collection[str], given: dict[str, str], most: int | None, header: list[str]
) -> Histories:
    options = Options(**given)
    recent = _recent(options.recent)
    table = open_table(
        raw,
        partial(header_score, options),
        encoding=options.encoding,
        separator=options.separator,
        sheet=options.sheet,
    )
    header[:] = table.header
    table = table._replace(source=table.source._replace(rows=islice(table.source.rows, most)))
    is_ledger = (
        options.date or options.quantity or _roles(options, table.header) >= {"date", "quantity"}
    )
    periods = None if is_ledger else find_periods(table.header)
    if not periods and columns.is_data(table.header):
        header.clear()
        raise InputError.at("file", messages.NO_HEADER(line=table.header_line))
    stacked = table.with_captions()
    sales = (
        read_wide(stacked, periods, options) if periods else read_ledger(stacked, options, listed)
    )
    source = table.source
    read_as = {
        "format": "text" if source.sheet is None else "workbook",
        "encoding": source.encoding,
        "separator": source.separator,
        "sheet": source.sheet,
        "header_line": table.header_line,
        "bucket": options.bucket,
        "recent": recent,
    }
    warnings = [*table.warnings(sales.keys), *sales.warnings, *lookalikes(sales.keys)]
    sales = replace(sales, read_as=read_as | sales.read_as, warnings=warnings)
    return Histories(sales, options.bucket, recent)


def _recent(asked: str | None) -> int | None:
    if asked is not None and not re.fullmatch("0*[1-9][0-9]{0,8}", asked):
        raise InputError.at("recent", messages.BAD_RECENT(given=quoted(asked)))
    return int(asked) if asked else None


def _roles(options: Options, header: list[str]) -> set[str]:
    asked = {"item": options.item, "date": options.date, "quantity": options.quantity}
    return {
        role
        for role, name in asked.items()
        if (name and name[0] != "#" and columns.named(header, name))
        or columns.candidates(header, role)
    }


def header_score(options: Options, header: list[str]) -> float:
    if sum(map(bool, header)) < 2 or (columns.is_data(header) and not find_periods(header)):
        return 0
    roles = _roles(options, header)
    if not roles >= {"date", "quantity"} and find_periods(header):
        return CONVINCING + ("item" in roles)
    if columns.candidates(header, "year") and columns.candidates(header, "month"):
        roles.add("date")
    # A sheet of items and quantities, with no dates, is a stock list.
    return len(roles) if "date" in roles else 0.6 * len(roles)


def _series(sales: Sales, buckets: Buckets, recent: int | None) -> Iterator[Series]:
    check_size(*(shape := (len(sales.keys), len(buckets.labels))))
    given = ~np.isnan(sales.quantities)
    cells = sales.items[given].astype(np.int64) * shape[1]
    cells += np.array(buckets.of_period)[sales.periods[given]]
    net = np.bincount(cells, sales.quantities[given], shape[0] * shape[1]).reshape(shape)
    net = net.round(9)  # 0.1 + 0.2 - 0.3 is no sale.
    present = None if given.all() else np.bincount(cells, minlength=net.size).reshape(shape)
    cycle = CYCLES[buckets.length] if buckets.length else None
    wording = Wording(buckets.length or "period", buckets.names, "recent")
    if over_returned := [sales.keys[at] for at in np.flatnonzero((net < 0).any(axis=1))]:
        sales.warnings.append(
            messages.ITEMS_WITH_NET_RETURNS(period=wording.period, items=listing(over_returned))
        )
    for at, key in enumerate(sales.keys):
        warnings, fitted = list(sales.item_warnings.get(at, [])), buckets.whole
        if present is not None:
            fitted = on_sale(np.flatnonzero(present[at]).tolist(), buckets, warnings)
        history = np.where(net[at] > 0, net[at], 0.0)
        kept = fitted[-recent:] if recent else fitted
        sold_earlier = bool(history[fitted.start : kept.start].any())
        warnings += _on_returns(net[at], kept.start if recent else 0, wording)
        yield Series(
            key, history, kept, cycle, buckets.first_season, warnings, wording, sold_earlier
        )


def _on_returns(net: Floats, start: int, wording: Wording) -> Iterator[str]:
    """The size matters: a large return may undo a sale that the fit still counts."""
    if count := np.count_nonzero(net[start:] < 0):
        worst = start + int(net[start:].argmin())
        yield (messages.NET_RETURNS_OFTEN if count > 1 else messages.NET_RETURNS_ONCE)(
            count=count, period=wording.period, amount=amount(-net[worst]), when=wording.name(worst)
        )


def on_sale(filled: list[int], buckets: Buckets, warnings: list[str]) -> range:
    first, last, whole = filled[0], filled[-1], buckets.whole
    if first > whole.start:
        warnings.append(messages.HISTORY_STARTS_LATE(when=buckets.names[first]))
    if last < whole.stop - 1:
        warnings.append(messages.HISTORY_ENDS_EARLY(when=buckets.names[last]))
    return range(max(first, whole.start), min(last + 1, whole.stop)) or range(first, last + 1)
