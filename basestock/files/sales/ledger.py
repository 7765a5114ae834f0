"""Turns a file with a line per movement into sales."""

from collections.abc import Collection

import numpy as np

from basestock.files.sales import columns, movements, statuses
from basestock.files.sales.answers import Answers
from basestock.files.sales.doubts import look_for_doubts
from basestock.files.sales.duplicates import handle_duplicates
from basestock.files.sales.layout import lines_of
from basestock.files.sales.lines import UNDATED, Lines
from basestock.files.sales.options import Options
from basestock.files.sales.sales import Sales, read_numbers
from basestock.files.sales.signs import sales_sign
from basestock.files.sales.tally import Tally
from basestock.files.tables.cells import listing, on_lines
from basestock.files.tables.dates import resolve_dates
from basestock.files.tables.table import Table
from basestock.messages import sales as messages
from solver import InputError
from solver.hosting import Floats, quoted


def read_ledger(table: Table, options: Options, listed: Collection[str]) -> Sales:
    warnings = list[str]()
    lines = lines_of(table, options, listed, warnings)
    header, roles = lines.header, lines.roles
    if not lines.dates.lines:
        raise InputError.at("file", messages.NO_SALES_LINES(header_line=table.header_line))
    days, date_order = resolve_dates(dict(lines.dates.with_lines()), options.date_order)
    quantities, receipts, decimal = _quantities(lines, table, options, warnings)
    tally = Tally(lines, quantities, Answers(header, options), warnings)
    statuses.apply_answers(tally)
    statuses.apply_statuses(tally)
    tally.raise_questions()
    subtotals = _skip_subtotals(tally)
    movement, counted = _apply_movements(tally, options)
    if _is_outflow(lines) and not movement:
        warnings.append(messages.ALL_OUTFLOWS_COUNTED(column=quoted(header[roles["quantity"]])))
    if (undated := tally.used & (lines["date"] == UNDATED)).any():
        raise InputError.at("date", messages.BLANK_DATE(line=int(lines["line"][undated][0])))
    sign = _apply_signs(tally, options, receipts if movement else 0)
    look_for_doubts(tally, decimal)
    tally.raise_questions()
    handle_duplicates(tally, options.duplicates)
    units = _units(tally)

    warnings[:0] = [template(lines=on_lines(at)) for template, at in lines.skipped.items()]
    if "site" in roles and len(sites := sorted(filter(None, tally.values(roles["site"])))) > 1:
        warnings.append(messages.SITES_ADDED(sites=listing(sites)))
    read_as = {
        "layout": "lines",
        **{r: header[roles[r]] if r in roles else None for r in ("item", "date", "quantity")},
        "movement": movement,
        "sales": counted,
        "sales_sign": "positive" if sign > 0 else "negative",
        "decimal": decimal,
        "date_order": date_order,
        "lines_used": int(tally.used.sum()),
        "lines_skipped": int((~tally.used).sum())
        - subtotals
        + sum(map(len, lines.skipped.values())),
        **columns.accounted_for(header, tally.parts),
    }
    dated = lines["date"] != UNDATED
    # An item that only subtotals name is none.
    known, items = np.unique(lines["item"][dated], return_inverse=True)
    keys, numbers = list(lines.keys.codes), {old: new for new, old in enumerate(known.tolist())}
    return Sales(
        [keys[at] for at in numbers],
        days,
        [f"line {line}" for line in lines.dates.lines],
        items.astype(np.intc),
        lines["date"][dated],
        (tally.quantities * tally.used)[dated],
        read_as,
        warnings,
        item_warnings={numbers[at]: said for at, said in tally.item_warnings.items()},
        units={numbers[at]: unit for at, unit in units.items()},
        sites=lines["site"][dated] if "site" in roles else None,
        site_names=lines.texts("site") if "site" in roles else [],
    )


def _is_outflow(lines: Lines) -> bool:
    return "quantity" in lines.roles and columns.OUTFLOWS.has(lines.header[lines.roles["quantity"]])


def _quantities(
    lines: Lines, table: Table, options: Options, warnings: list[str]
) -> tuple[Floats, Floats | float, str | None]:
    """Each line's, what came in on it, and the decimal mark."""
    if "quantity" not in lines.roles:
        return np.ones(len(lines["line"])), 0.0, None
    cells = lines.with_first_lines(at := lines.roles["quantity"])
    more = lines.with_first_lines(lines.roles["in"]) if "in" in lines.roles else []
    values, decimal = read_numbers(cells + more, options.decimal, table, warnings)
    if (blank := np.isnan(quantities := values[lines["quantity"]])).all():
        name = quoted(lines.header[at])
        raise InputError.at("quantity", messages.BLANK_QUANTITY_COLUMN(column=name))
    if blank.any() and not _is_outflow(lines):
        warnings.append(messages.BLANK_QUANTITIES(lines=on_lines(lines["line"][blank].tolist())))
    receipts = np.abs(np.nan_to_num(values[len(cells) + lines["in"]])) if more else 0.0
    return np.nan_to_num(quantities), receipts, decimal


def _skip_subtotals(tally: Tally) -> int:
    """A row with no date is one if its quantity is the sum of a run of lines just above it."""
    lines, quantities = tally.lines, tally.quantities
    is_undated = lines["date"] == UNDATED
    sums = np.append(0, np.cumsum(quantities * ~is_undated))
    items, count, are_several = lines["item"], 0, is_undated.sum() > 1
    starts = np.flatnonzero(np.append(True, is_undated[:-1] | (np.diff(items) != 0)))
    for at in np.flatnonzero(is_undated & tally.used).tolist():
        # A sum of one line may as well be a sale, unless it is all that its item has.
        is_alone = (
            are_several
            and at > 0
            and items[at - 1] == items[at]
            and (at < 2 or items[at - 2] != items[at])
        )
        earlier = starts[: np.searchsorted(starts, at - 1 + is_alone)]
        if not any(
            np.isclose(sums[at] - sums[s], quantities[at]).any() for s in (earlier[-1:], earlier)
        ):
            break
        tally.directions[at], count = 0, count + 1
        lines.skipped[messages.TOTAL_LINES_SKIPPED].append(int(lines["line"][at]))
    return count


def _apply_movements(tally: Tally, options: Options) -> tuple[str | None, list[str] | None]:
    """The column that tells sales from other movements, and its values that count."""
    roles = tally.lines.roles
    if options.movement == columns.NO_COLUMN:
        tally.parts |= dict.fromkeys(_typed_columns(tally), "unused")
    elif "movement" in roles and roles["movement"] not in tally.answers:
        return _by_type(tally, roles["movement"], options.sales)
    elif "to" in roles:
        return _by_place(tally, options.sales)
    elif typed := _typed_columns(tally) or (_type_named(tally) if options.sales else []):
        found = [_by_type(tally, at, options.sales if at == typed[0] else None) for at in typed]
        return found[0]
    if options.sales:
        raise InputError.at("movement", messages.MOVEMENT_COLUMN_NEEDED())
    return None, None


def _typed_columns(tally: Tally) -> list[int]:
    header = tally.lines.header
    few = [at for at in tally.open_columns() if len(tally.lines.columns[at].values) <= statuses.FEW]
    return [
        at
        for at in few
        if movements.holds_movements(header[at], list(map(movements.as_code, tally.values(at))))
    ]


def _type_named(tally: Tally) -> list[int]:
    return [at for at in tally.open_columns() if columns.says(tally.lines.header[at], "type")][:1]


def _by_type(tally: Tally, at: int, asked: str | None) -> tuple[str, list[str]]:
    column = tally.lines.columns[at]
    types = list(dict.fromkeys(map(movements.as_code, tally.values(at))))
    ways = dict(
        zip(types, movements.directions_by_type(types, asked) if types else (), strict=True)
    )
    of_lines = np.array([ways.get(movements.as_code(t), 0) for t in column.texts])[column.codes]
    tally.directions = np.where(
        tally.directions < 0, -np.abs(of_lines), tally.directions * of_lines
    )
    tally.parts[at] = "movement"
    tally.return_kinds = column.codes
    counted = sorted(each for each in types if ways[each])
    if others := sorted(set(types) - set(counted)):
        tally.warnings.append(
            messages.MOVEMENT_TYPES_SKIPPED(counted=listing(counted), others=listing(others))
        )
    return tally.lines.header[at], counted


def _by_place(tally: Tally, asked: str | None) -> tuple[str, list[str]]:
    lines, to, start = tally.lines, tally.lines.roles["to"], tally.lines.roles["from"]
    places = sorted({*lines.texts("from"), *lines.texts("to")})
    counted = movements.demand_places(places, tally.values(to), asked)
    # What comes from production is its output, and no return.
    returning = [place for place in counted if not movements.is_production(place)]
    sold = tally.where(to, [place in counted for place in lines.texts("to")])
    back = tally.where(start, [place in returning for place in lines.texts("from")])
    tally.directions = tally.directions * (sold.astype(np.int8) - back)
    tally.warnings.append(messages.MOVES_TO_CUSTOMERS(places=listing(counted)))
    return lines.header[to], counted


def _apply_signs(tally: Tally, options: Options, receipts: Floats | float) -> int:
    """Makes sales positive and returns negative."""
    is_sale, is_return = tally.directions > 0, tally.directions < 0
    items, quantities = tally.lines["item"], tally.quantities
    sign = sales_sign(items[is_sale], quantities[is_sale], options.sales_sign, tally.warnings)
    quantities = quantities * sign - receipts
    # Some kinds of return leave it to their type to say which way they go.
    kinds = tally.return_kinds
    is_unsigned = np.bincount(kinds, quantities * is_return) > 0
    tally.quantities = np.where(is_return & is_unsigned[kinds], -quantities, quantities)
    return sign


def _units(tally: Tally) -> dict[int, str]:
    """Of the items that have one; those with several are flagged."""
    if "unit" not in (lines := tally.lines).roles:
        return {}
    texts, units, used = lines.texts("unit"), dict[int, set[str]](), tally.used
    for pair in np.unique(lines["item"][used].astype(np.int64) * len(texts) + lines["unit"][used]):
        item, unit = divmod(int(pair), len(texts))
        units.setdefault(item, set()).update({texts[unit].upper()} - {""})
    for item, found in units.items():
        if len(found) > 1:
            warning = messages.MIXED_UNITS(units=listing(sorted(found)))
            tally.item_warnings.setdefault(item, []).append(warning)
    return {item: next(iter(found)) for item, found in units.items() if len(found) == 1}
