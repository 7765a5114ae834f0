"""Turns a file with a line per movement into sales."""

import numpy as np
from numpy.typing import NDArray

from basestock.files.sales import columns as named
from basestock.files.sales import movements
from basestock.files.sales.lines import Lines
from basestock.files.sales.options import Options
from basestock.files.sales.sales import Sales, read_numbers
from basestock.files.sales.signs import sales_sign
from basestock.files.tables.cells import listing, on_lines, plain
from basestock.files.tables.dates import resolve_dates
from basestock.files.tables.table import Table
from basestock.messages import sales as messages
from solver import InputError
from solver.hosting import quoted


def read_ledger(table: Table, options: Options) -> Sales:
    header, columns = table.header, _columns(table, options)
    lines = Lines(table, columns)
    if not len(items := lines["item"]):
        raise InputError.at("file", messages.NO_SALES_LINES(header_line=table.header_line))
    days, date_order = resolve_dates(dict(lines.dates.with_lines()), options.date_order)
    values, decimal = read_numbers(lines.numbers, options.decimal)
    quantities, name = values[lines["quantity"]], header[columns["quantity"]]
    warnings: list[str] = [template(lines=on_lines(at)) for template, at in lines.skipped.items()]
    if np.isnan(quantities).all():
        raise InputError.at("quantity", messages.BLANK_QUANTITY_COLUMN(column=quoted(name)))
    is_outflow = plain(name) in named.OUTFLOWS
    if not is_outflow and (blank := np.isnan(quantities)).any():
        warnings.append(messages.BLANK_QUANTITIES(lines=on_lines(lines["line"][blank].tolist())))
    if plain(name) in named.PERHAPS_MONEY and not options.quantity:
        warnings.append(messages.QUANTITY_MAY_BE_MONEY(column=quoted(name)))

    directions, movement, counted = _directions(header, columns, lines, options, warnings)
    if is_outflow and not movement:
        warnings.append(messages.ALL_OUTFLOWS_COUNTED(column=quoted(name)))
    directions *= _is_done(lines, warnings)
    quantities, is_sale, is_return = np.nan_to_num(quantities), directions > 0, directions < 0
    sign = sales_sign(items[is_sale], quantities[is_sale], options.sales_sign, warnings)
    quantities = quantities * sign
    if is_outflow and movement and "in" in columns:
        quantities -= np.abs(np.nan_to_num(values[lines["in"]]))
    if quantities[is_return].sum() > 0:  # The file leaves it to the type to say which way.
        quantities[is_return] *= -1

    used = directions != 0
    found: dict[str, str] = {
        role: header[columns[role]] for role in ("item", "date", "quantity") if role in columns
    }
    read = {
        *found.values(),
        *(header[columns[r]] for r in ("movement", "from", "to") if movement and r in columns),
    }
    read_as: dict[str, object] = {
        "layout": "lines",
        "item": None,
        **found,
        "movement": movement,
        "sales": counted,
    }
    read_as |= {
        "sales_sign": "positive" if sign > 0 else "negative",
        "decimal": decimal,
        "date_order": date_order,
        "lines_used": int(used.sum()),
        "lines_skipped": int((~used).sum()) + sum(map(len, lines.skipped.values())),
        "columns_ignored": [each for each in header if each and each not in read],
    }
    if "site" in columns and len(sites := _among(lines, "site", used)) > 1:
        warnings.append(messages.SITES_ADDED(sites=listing(sites)))
    return Sales(
        list(lines.keys.codes),
        days,
        [f"line {line}" for line in lines.dates.lines],
        items,
        lines["date"],
        quantities * used,
        read_as,
        warnings,
        item_warnings=_mixed_units(lines, used) if "unit" in columns else {},
        sites=lines["site"] if "site" in columns else None,
        site_names=lines.texts("site") if "site" in columns else [],
    )


def _columns(table: Table, options: Options) -> dict[str, int]:
    header, columns = table.header, {}
    for role in ("date", "quantity", "item", "movement"):
        if (at := named.find(header, role, asked := getattr(options, role))) is not None:
            columns[role] = at
        elif role != "movement" and not asked and (role != "item" or sum(map(bool, header)) > 2):
            raise named.missing(header, table.header_line, role)
    if len(set(columns.values())) < len(columns):
        raise InputError.at("quantity", messages.SAME_COLUMN_TWICE())
    for role in ("in", "from", "to", "status", "unit", "site"):
        if (found := named.candidates(header, role)) and found[0] not in columns.values():
            columns[role] = found[0]
    if plain(header[columns["quantity"]]) not in named.OUTFLOWS:
        columns.pop("in", None)
    return columns


def _directions(
    header: list[str], columns: dict[str, int], lines: Lines, options: Options, warnings: list[str]
) -> tuple[NDArray[np.int64], str | None, list[str] | None]:
    """Of each line; and the column that told, with its values that count."""
    if "movement" in columns:
        name, types = header[columns["movement"]], lines.texts("movement")
        types = [movements.as_code(each) for each in types]
        is_sure = options.movement or options.sales or plain(name) not in ("type", "documenttype")
        if is_sure or movements.knows_any(types):
            ways = movements.directions_by_type(types, options.sales)
            counted = sorted({each for each, way in zip(types, ways, strict=True) if way})
            if others := sorted(set(types) - set(counted)):
                warnings.append(
                    messages.MOVEMENT_TYPES_SKIPPED(
                        counted=listing(counted), others=listing(others)
                    )
                )
            return np.array(ways)[lines["movement"]], name, counted
    if {"from", "to"} <= columns.keys() and options.movement != named.NO_COLUMN:
        places = sorted({*lines.texts("from"), *lines.texts("to")})
        found = dict(zip(places, movements.customers_among(places, options.sales), strict=True))
        to, back = (
            np.array([int(found[place]) for place in lines.texts(end)])[lines[end]]
            for end in ("to", "from")
        )
        counted = [place for place in places if found[place]]
        warnings.append(messages.MOVES_TO_CUSTOMERS(places=listing(counted)))
        return to - back, header[columns["to"]], counted
    if options.sales:
        raise InputError.at("movement", messages.MOVEMENT_COLUMN_NEEDED())
    return np.ones(len(lines["line"]), dtype=np.int64), None, None


def _is_done(lines: Lines, warnings: list[str]) -> NDArray[np.bool_] | bool:
    if "status" not in lines.values:
        return True
    states = lines.texts("status")
    done = np.array([plain(each) not in movements.NOT_DONE for each in states])[lines["status"]]
    if not done.all():
        warnings.append(messages.STATUSES_SKIPPED(statuses=listing(_among(lines, "status", ~done))))
    return np.asarray(done)


def _among(lines: Lines, role: str, chosen: NDArray[np.bool_]) -> list[str]:
    texts = lines.texts(role)
    return sorted({texts[code] for code in np.unique(lines[role][chosen])} - {""})


def _mixed_units(lines: Lines, used: NDArray[np.bool_]) -> dict[int, list[str]]:
    texts, units = lines.texts("unit"), dict[int, set[str]]()
    for pair in np.unique(lines["item"][used].astype(np.int64) * len(texts) + lines["unit"][used]):
        item, unit = divmod(int(pair), len(texts))
        units.setdefault(item, set()).update({texts[unit].upper()} - {""})
    return {
        item: [messages.MIXED_UNITS(units=listing(sorted(found)))]
        for item, found in units.items()
        if len(found) > 1
    }
