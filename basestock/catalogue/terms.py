"""One item's terms: from the item file, else from a flag, else assumed and said so."""

import math
from typing import Any, NamedTuple

from basestock.catalogue import defaults
from basestock.files.items.reading import Item, Name
from solver import InputError

_TARGETS = (("fill_rate", 0), ("backorder_cost", 0))


class Site(NamedTuple):
    stock: float
    in_transit: list[float]
    holding_cost: float
    capacity: float | None
    lead_time: float
    is_stock_assumed: bool


class Terms(NamedTuple):
    sites: list[Site]
    unit: float
    fill_rate: float | None
    backorder_cost: float | None
    assumed: list[str]
    warnings: list[str]

    def model(self) -> dict[str, Any]:
        """Without its demand and its backorder cost."""
        fields = ("holding_cost", "capacity", "lead_time")
        stages = [{name: getattr(site, name) for name in fields} for site in self.sites]
        return {"stages": stages, "unit": self.unit, "horizon": {"type": "average"}}


def terms_of(item: Item, flags: dict[Name, float], fitted_unit: float) -> Terms:
    if all(name in item.values for name in _TARGETS):
        raise InputError.at("fill_rate", "Give this or backorder_cost, and leave the other blank.")
    has_target = any(name in item.values for name in _TARGETS)
    given = {k: v for k, v in flags.items() if not (has_target and k in _TARGETS)} | item.values
    assumed, warnings = list[str](), list(item.warnings)

    def value(field: str, stage: int, default: float) -> float:
        if (field, stage) not in given:
            shown = "unlimited" if default == math.inf else f"{default:g}"
            assumed.append(f"{field}{stage or ''} = {shown}")
        return given.get((field, stage), default)

    sites: list[Site] = []
    for stage in range(1, max([1, *(stage for _, stage in given), *item.in_transit]) + 1):
        stock, lead_time = value("stock", stage, 0), value("lead_time", stage, 0)
        if stage == 1:
            stock -= _backlog(given, stock)
        coming = item.in_transit.get(stage, [])
        if lead_time and not coming:
            coming = [value("in_transit", stage, 0)]
        elif min(coming, default=0) < 0:
            raise InputError.at(f"in_transit{stage}", "Give 0 or more.")
        elif not lead_time and any(coming):
            warnings.append(f"Stage {stage} has no lead time, so goods in transit count as here.")
        holding_cost = value("holding_cost", stage, sites[-1].holding_cost / 2 if sites else 1)
        capacity = value("capacity", stage, math.inf)
        limit = None if capacity == math.inf else capacity
        is_assumed = ("stock", stage) not in given
        sites.append(Site(stock, coming, holding_cost, limit, lead_time, is_assumed))

    fill_rate, backorder_cost = None, given.get(("backorder_cost", 0))
    if backorder_cost is None:
        fill_rate = defaults.share_of(value("fill_rate", 0, defaults.DEFAULT_FILL_RATE))
    elif ("holding_cost", 1) not in given:
        warnings.append("The backorder cost is weighed against a holding cost that was assumed.")
    unit = given.get(("unit", 0), 1) if fitted_unit == 1 else value("unit", 0, fitted_unit)
    return Terms(sites, unit, fill_rate, backorder_cost, assumed, warnings)


def _backlog(given: dict[Name, float], stock: float) -> float:
    backlog = given.get(("backlog", 0), 0)
    if backlog < 0 or (backlog and stock < 0):
        raise InputError.at("backlog", "Give it once: here as 0 or more, or as negative stock.")
    return backlog
