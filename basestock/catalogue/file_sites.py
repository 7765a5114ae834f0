"""An item file's rows as a request's sites. The file overrules the defaults."""

import math
from collections.abc import Mapping
from datetime import date
from itertools import zip_longest
from numbers import Real
from typing import Any

from basestock.files.items.columns import DAYS, STAGE_TERMS, STOCK_FIELDS
from basestock.files.items.reading import Items
from basestock.files.items.rows import Values
from basestock.files.tables.cells import listing
from basestock.messages import matching as messages
from basestock.messages.items import FIGURES_UNUSED
from solver import InputError
from solver.hosting import quoted, unknown_name

_TARGETS = (("fill_rate", 0), ("backorder_cost", 0))
_STAGE_DEFAULTS = ("stock", "lead_time_days", *STAGE_TERMS)
_DEFAULTS = (*_STAGE_DEFAULTS, "on_hand", "fill_rate", "backorder_cost", "unit")
_ADDED = (*STOCK_FIELDS, "backlog", "open_orders")
_LIMITS = ("capacity", "max_stock")
_NOT_TERMS = ("source", "description", "unit_cost", "active", "group")
_NOISE = 1e-6


def read_defaults(asked: Mapping[str, Any]) -> Values:
    """A field of a stage takes a figure for stage 1, or a list with one for each stage."""
    values = Values()
    for name, given in asked.items():
        if name not in _DEFAULTS:
            raise InputError.at(name, unknown_name(name, _DEFAULTS))
        if given is None:
            continue
        field = "stock" if name == "on_hand" else name
        is_staged = field in _STAGE_DEFAULTS
        figures = given if is_staged and isinstance(given, list | tuple) else [given]
        for stage, figure in enumerate(figures, start=int(is_staged)):
            if isinstance(figure, bool) or not (isinstance(figure, Real) and float(figure) >= 0):
                raise InputError.at(name, messages.BAD_DEFAULT(given=quoted(figure)))
            values[field, stage] = float(figure)
    _check_one_target(values)
    return values


def defaults_at(defaults: Values, stage: int) -> Values:
    """For a site in a chain of named sites. A lone figure holds for them all."""
    lone = {(n, at): value for (n, at), value in defaults.items() if (n, 2) not in defaults}
    return {key: value for key, value in lone.items() if key[1] < 2} | {
        (name, 1): value for (name, at), value in defaults.items() if at == stage
    }


def in_periods(row: Values, items: Items, bucket: str | None) -> Values:
    values = dict(row)
    for name, stage, time in items.columns.values():
        if time and bucket and time != bucket and (name, stage) in values:
            if name == "lead_time":
                values["lead_time_days", stage] = values.pop((name, stage)) * DAYS[time]
            else:
                values[name, stage] *= DAYS[bucket] / DAYS[time]
    return values


def added_up(rows: dict[str, Values], warnings: list[str]) -> Values:
    """Several sites as one, on the terms of the first that buys from outside."""
    names = sorted(rows, key=lambda name: ("source", 0) in rows[name])
    total, differing = Values(), list[str]()
    for key in dict.fromkeys(key for row in rows.values() for key in row):
        field, given = key[0], [rows[name][key] for name in names if key in rows[name]]
        is_partial = len(given) < len(rows)
        if field == "in_transit":
            total[key] = [sum(each) for each in zip_longest(*given, fillvalue=0)]
        elif field == "forecast":
            # A period that any site leaves blank has no known total.
            if not is_partial:
                total[key] = [None if None in each else sum(each) for each in zip_longest(*given)]
            if is_partial or len({tuple(f is None for f in each) for each in given}) > 1:
                warnings.append(FIGURES_UNUSED(columns=listing([field])))
        elif field in _LIMITS:
            total[key] = math.inf if is_partial or not all(given) else sum(given)
        elif field in _ADDED:
            total[key] = sum(given[1:], given[0])
        elif field not in _NOT_TERMS:
            total[key] = given[0]
            differing += [field] * (len(set(given)) > 1)
        if is_partial and field in ("stock", "free", *_LIMITS):
            differing.append(field)
    if differing:
        warnings.append(messages.SITES_DISAGREE(fields=listing(differing), site=quoted(names[0])))
    return total


def resources_in(items: Items) -> list[dict[str, Any]]:
    """A resource's capacity may stand on any of its rows."""
    capacities = dict[str, float]()
    for row in (row for item in items.by_key.values() for row in item.sites.values()):
        name, capacity = row.get(("resource", 0)), row.get(("resource_capacity", 0))
        if capacity is not None and not (name and capacity > 0):
            raise InputError.at("items", messages.BAD_RESOURCE_CAPACITY())
        if name and capacity and capacities.setdefault(name, capacity) != capacity:
            raise InputError.at("items", messages.RESOURCE_CAPACITIES_DIFFER(name=quoted(name)))
    return [{"name": name, "capacity": capacity} for name, capacity in capacities.items()]


def unit_of(row: Values, defaults: Values) -> float | None:
    """The step of all quantities, if one is given."""
    unit: float | None = row.get(("unit", 0), defaults.get(("unit", 0)))
    return None if unit is None or _is_pack(unit) else unit


def sites_of(
    name: str, row: Values, defaults: Values, as_of: date, warnings: list[str]
) -> list[dict[str, Any]]:
    """One site for each numbered stage, from the customer's end."""
    _check_one_target(row)
    overruled = set(_TARGETS) if any(key in row for key in _TARGETS) else set()
    overruled |= {(f, at) for field, at in row for f in _rivals(field)}
    given = {key: value for key, value in defaults.items() if key not in overruled} | row
    stages = range(1, max([1, *(stage for _, stage in given)]) + 1)
    names = [f"{name} stage {at}".strip() if at > 1 or not name else name for at in stages]
    sites: list[dict[str, Any]] = []
    for stage, source in zip(stages, [*names[1:], row.get(("source", 0))], strict=True):
        own = {field: value for (field, at), value in given.items() if at == stage}
        site: dict[str, Any] = {field: own.get(field) for field in ("lead_time_days", *STAGE_TERMS)}
        site |= {field: None for field in _LIMITS if site[field] == math.inf}
        site |= {
            "name": names[stage - 1] if len(stages) > 1 else name,
            "source": source,
            "max_stock": site["max_stock"] or None,  # An ERP writes 0 for none.
            "order_multiple": _order_multiple(stage, row, defaults),
            **_stock(own, given.get(("backlog", 0), 0) if stage == 1 else 0, warnings),
            **_on_order(own, as_of, warnings),
        }
        has_lead_time = site["lead_time"] or site["lead_time_days"]
        if not has_lead_time and any(site.get("in_transit", [])[:1]):
            warnings.append(messages.TRANSIT_WITHOUT_LEAD_TIME(stage=stage))
        sites.append(site)
    sites[0] |= {key[0]: given.get(key) for key in _TARGETS}
    sites[0]["forecast"] = row.get(("forecast", 0))
    sites[-1] |= {field: row.get((field, 0)) for field in ("supplier", "resource", "capacity_use")}
    return [{field: value for field, value in site.items() if value is not None} for site in sites]


def _rivals(field: str) -> tuple[str, ...]:
    if field in ("lead_time", "lead_time_days"):
        return "lead_time", "lead_time_days"
    return ("stock",) if field == "free" else ()


def _check_one_target(values: Values) -> None:
    if all(name in values for name in _TARGETS):
        raise InputError.at("fill_rate", messages.TWO_TARGETS())


def _stock(own: dict[str, Any], backlog: float, warnings: list[str]) -> dict[str, float | None]:
    """Reserved, outgoing and what is not free are views of the same promises: the largest holds."""
    stock, free, reserved = own.get("stock"), own.get("free"), own.get("reserved", 0)
    if backlog < 0 or (backlog and (stock or 0) < 0):
        raise InputError.at("backlog", messages.BACKLOG_GIVEN_TWICE())
    if stock is None and free is not None:
        stock = free + own.get("reserved", own.get("outgoing", 0))
    # Some ERPs write what is to go out as negative.
    promised, unused = max(abs(reserved) + backlog, abs(own.get("outgoing", 0))), []
    if stock is not None and free is not None:
        promised = max(promised, stock - free)
        unused += ["free to use"] * (free > max(stock, 0) + _NOISE)
    coming = sum(own.get("in_transit", ())) + sum(each for _, each in own.get("open_orders", ()))
    if "projected" in own and abs((stock or 0) + coming - promised - own["projected"]) > _NOISE:
        unused.append("forecast")
    if unused:
        warnings.append(FIGURES_UNUSED(columns=listing(unused)))
    return {"on_hand": stock, "reserved": promised or None}


def _on_order(own: dict[str, Any], as_of: date, warnings: list[str]) -> dict[str, Any]:
    if "open_orders" not in own:
        return {"in_transit": own["in_transit"]} if "in_transit" in own else {}
    orders = [*own["open_orders"], *((None, each) for each in own.get("in_transit", ()))]
    if undated := sum(quantity for day, quantity in orders if not day):
        warnings.append(messages.UNDATED_ORDERS(quantity=undated))
    return {"open_orders": [{"date": day or as_of, "quantity": each} for day, each in orders]}


def _is_pack(unit: float) -> bool:
    """A whole `unit` is a multiple for orders. As the step, it would round demand and stock too."""
    return unit >= 1 and float(unit).is_integer()


def _order_multiple(stage: int, *sources: Values) -> float | None:
    """From the first source that has one. An ERP writes 0 for none."""
    for values in sources:
        multiple, unit = values.get(("order_multiple", stage)), values.get(("unit", 0), 0)
        if _is_pack(unit):
            if multiple and multiple % unit:
                raise InputError.at(
                    f"order_multiple{stage}", messages.MULTIPLES_DISAGREE(unit=unit)
                )
            return float(multiple or unit)
        if multiple is not None:
            return multiple or None
    return None
