"""One item's terms: from the item file, else from the caller, else assumed and said so."""

import math
from collections.abc import Mapping
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

from basestock.catalogue import defaults
from basestock.files.items.columns import ORDER_RULES
from basestock.files.items.reading import Item, StageField
from basestock.messages import planning as messages
from solver import InputError
from solver.hosting import quoted, unknown_name

_TARGETS = (("fill_rate", 0), ("backorder_cost", 0))
_STAGE_DEFAULTS = ("stock", "holding_cost", "capacity", "lead_time", *ORDER_RULES)
_DEFAULTS = (*_STAGE_DEFAULTS, "fill_rate", "backorder_cost", "unit")


class Site(NamedTuple):
    stock: float
    in_transit: list[float]
    holding_cost: float
    capacity: float | None
    lead_time: float
    is_stock_assumed: bool
    order_multiple: float | None
    min_order: float
    fixed_cost: float


class Terms(NamedTuple):
    sites: list[Site]
    unit: float
    fill_rate: float | None
    backorder_cost: float | None
    assumed: list[str]
    warnings: list[str]

    def model(self) -> dict[str, Any]:
        """Without its demand and its backorder cost."""
        fields = ("holding_cost", "capacity", "lead_time", *ORDER_RULES)
        stages = [{name: getattr(site, name) for name in fields} for site in self.sites]
        return {"stages": stages, "unit": self.unit, "horizon": {"type": "average"}}


def read_defaults(asked: Mapping[str, Any]) -> dict[StageField, float]:
    """A field of a stage takes a figure for stage 1, or a list with one for each stage."""
    values: dict[StageField, float] = {}
    for name, given in asked.items():
        if name not in _DEFAULTS:
            raise InputError.at(name, unknown_name(name, _DEFAULTS))
        if given is None:
            continue
        is_staged = name in _STAGE_DEFAULTS
        figures = given if is_staged and isinstance(given, list | tuple) else [given]
        for stage, figure in enumerate(figures, start=int(is_staged)):
            if isinstance(figure, bool) or not (isinstance(figure, Real) and float(figure) >= 0):
                raise InputError.at(name, messages.BAD_DEFAULT(given=quoted(figure)))
            values[name, stage] = float(figure)
    _check_one_target(values)
    return values


def _check_one_target(values: dict[StageField, float]) -> None:
    if all(name in values for name in _TARGETS):
        raise InputError.at("fill_rate", messages.TWO_TARGETS())


def terms_of(item: Item, fallback: dict[StageField, float], fitted_unit: float) -> Terms:
    _check_one_target(item.values)
    has_target = any(name in item.values for name in _TARGETS)
    given = {k: v for k, v in fallback.items() if not (has_target and k in _TARGETS)} | item.values
    assumed, warnings = list[str](), list(item.warnings)

    def value(field: str, stage: int, default: float) -> float:
        if (field, stage) not in given:
            shown = "unlimited" if default == math.inf else f"{default:g}"
            assumed.append(f"{field}{stage or ''} = {shown}")
        return given.get((field, stage), default)

    sites: list[Site] = []
    usual_cost: float = defaults.DEFAULT_HOLDING_COST
    for stage in range(1, max([1, *(stage for _, stage in given), *item.in_transit]) + 1):
        stock = value("stock", stage, 0)
        lead_time = value("lead_time", stage, defaults.DEFAULT_LEAD_TIME)
        if stage == 1:
            stock -= _backlog(given, stock)
        coming = item.in_transit.get(stage, [])
        if lead_time and not coming:
            coming = [value("in_transit", stage, 0)]
        elif min(coming, default=0) < 0:
            raise InputError.at(f"in_transit{stage}", messages.NEGATIVE_IN_TRANSIT())
        elif not lead_time and any(coming[:1]):
            warnings.append(messages.TRANSIT_WITHOUT_LEAD_TIME(stage=stage))
        holding_cost = value("holding_cost", stage, usual_cost)
        usual_cost = holding_cost * defaults.UPSTREAM_HOLDING_SHARE
        capacity = value("capacity", stage, math.inf)
        limit = None if capacity == math.inf else capacity
        is_assumed = ("stock", stage) not in given
        fixed_cost = given.get(("fixed_cost", stage), 0)
        if fixed_cost and ("holding_cost", stage) not in given:
            warnings.append(messages.FIXED_COST_AGAINST_ASSUMED(stage=stage))
        multiple = _order_multiple(stage, item.values, fallback)
        rules = multiple, given.get(("min_order", stage), 0), fixed_cost
        sites.append(Site(stock, coming, holding_cost, limit, lead_time, is_assumed, *rules))

    fill_rate, backorder_cost = None, given.get(("backorder_cost", 0))
    if backorder_cost is None:
        fill_rate = defaults.share_of(value("fill_rate", 0, defaults.DEFAULT_FILL_RATE))
    elif ("holding_cost", 1) not in given:
        warnings.append(messages.HOLDING_COST_ASSUMED())
    unit = given.get(("unit", 0))
    if unit is None or _is_pack(unit):
        step = _common_step(fitted_unit, *(site.order_multiple or 0 for site in sites))
        if unit is None and step != 1:
            assumed.append(f"unit = {step:g}")
        unit = step
    return Terms(sites, unit, fill_rate, backorder_cost, assumed, warnings)


def _is_pack(unit: float) -> bool:
    """A whole `unit` is a multiple for orders. As the step, it would round demand and stock too."""
    return unit >= 1 and float(unit).is_integer()


def _order_multiple(stage: int, *sources: dict[StageField, float]) -> float | None:
    """From the first source that has one. An ERP writes 0 for none."""
    for values in sources:
        multiple, unit = values.get(("order_multiple", stage)), values.get(("unit", 0), 0)
        if _is_pack(unit):
            if multiple and multiple % unit:
                raise InputError.at(
                    f"order_multiple{stage}", messages.MULTIPLES_DISAGREE(unit=unit)
                )
            return multiple or unit
        if multiple is not None:
            return multiple or None
    return None


def _common_step(*quantities: float) -> float:
    """The largest step that divides them all. The model refuses those that are left out."""
    exact = [Fraction(f"{each:.12g}") for each in quantities if 0 < each < math.inf]
    scale = math.lcm(*(each.denominator for each in exact))
    return math.gcd(*(int(each * scale) for each in exact)) / scale


def _backlog(given: dict[StageField, float], stock: float) -> float:
    backlog = given.get(("backlog", 0), 0)
    if backlog < 0 or (backlog and stock < 0):
        raise InputError.at("backlog", messages.BACKLOG_GIVEN_TWICE())
    return backlog
