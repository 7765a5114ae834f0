"""A catalogue as an ERP holds it: the body of `POST /plans`, and the plain data of `plan`."""

import re
from datetime import date, datetime
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, WrapValidator, model_validator, with_config
from typing_extensions import TypedDict

from basestock.catalogue import defaults
from basestock.catalogue.defaults import EXACT_MEANS
from basestock.limits import MAX_BUCKETS, MAX_KEY_LENGTH, MAX_PLAN_ITEMS, MAX_SITES
from basestock.messages import planning as messages
from solver import InputError
from solver.hosting import (
    ANY_CASE,
    MAX_COST,
    MAX_PIPELINE,
    MAX_QUANTITY,
    NUMERIC,
    Floats,
    Ints,
    Name,
    Spec,
    TaggedDemand,
    quoted,
)

Period = Literal["day", "week", "month"]
# A site that gives one field of such a group takes none of them from `defaults`.
ALTERNATIVES = (
    ("sales", "history", "demand"),
    ("open_orders", "in_transit"),
    ("lead_time", "lead_time_days"),
    ("fill_rate", "backorder_cost"),
)
_DAY = re.compile(r"\d{4}-\d\d-\d\d(?:[T ].*)?", re.ASCII)
_YEARS = range(1900, 2200)


def _day(given: object) -> date:
    """A time of day is dropped, as ERPs often send one."""
    try:
        if isinstance(given, str) and _DAY.fullmatch(given):
            given = date.fromisoformat(given[:10])
    except ValueError:
        pass
    if not isinstance(given, date) or given.year not in _YEARS:
        raise ValueError(messages.NOT_A_DATE(given=quoted(given)))
    return given.date() if isinstance(given, datetime) else given


def _text(given: object) -> object:
    return str(given) if type(given) is int else given


def _listed(given: object) -> object:
    if isinstance(given, str):
        return given.split(",")
    return [given] if isinstance(given, int | float) else given


class SalesLines(NamedTuple):
    """Dated lines as a file's reader has them. `days` are ordinals."""

    days: Ints
    quantities: Floats


class DatedHistory(NamedTuple):
    """A figure per period up to the day before `end`, with NaN where it is unknown."""

    figures: Floats
    end: date


def _passing(kind: type) -> WrapValidator:
    return WrapValidator(lambda given, check: given if isinstance(given, kind) else check(given))


Day = Annotated[date, BeforeValidator(_day)]
Text = Annotated[str, Field(max_length=MAX_KEY_LENGTH), BeforeValidator(_text)]
_Signed = Annotated[float, Field(ge=-MAX_QUANTITY, le=MAX_QUANTITY), NUMERIC]
_Amount = Annotated[float, Field(ge=0, le=MAX_QUANTITY), NUMERIC]
_Size = Annotated[float, Field(gt=0, le=MAX_QUANTITY), NUMERIC]
_Rate = Annotated[float, Field(gt=0, le=MAX_COST), NUMERIC]


@with_config(extra="forbid", allow_inf_nan=False)
class SaleLine(TypedDict):
    """A return is negative."""

    date: Day
    quantity: _Signed


class OpenOrder(Spec):
    """Goods that are on order."""

    date: Day = Field(description="When they are due at this site.")
    quantity: _Amount


class SiteTerms(Spec):
    """The fields of a site. Costs and capacities are per period."""

    source: Text | None = Field(
        None, description="The site of this item that it orders from. Without one it buys outside."
    )
    supplier: Text | None = Field(None, description="Carried through to the order.")
    sales: Annotated[list[SaleLine] | None, _passing(SalesLines)] = Field(
        None,
        description="Dated lines. A site with no `sales`, `history` or `demand` has no customers.",
    )
    history: Annotated[
        Annotated[list[_Signed | None], Field(max_length=MAX_BUCKETS)] | None,
        _passing(DatedHistory),
    ] = Field(
        None,
        description="A figure for each whole period up to `as_of`; null where it was out of stock.",
    )
    demand: TaggedDemand | None = Field(
        None, description="A model's demand, solved as it is for the long-run average."
    )
    forecast: Annotated[
        Annotated[list[_Amount | None], Field(max_length=MAX_PIPELINE)] | None,
        BeforeValidator(_listed),
    ] = Field(
        None,
        description="Your own mean demand for the period planned for and the next ones. It "
        "replaces ours, except where it is null.",
    )
    state: Annotated[int, Field(ge=1), NUMERIC] | None = Field(
        None, description="With seasonal or Markov `demand`: the state of the period planned for."
    )
    on_hand: _Signed | None = Field(
        None, description="The stock. Left out, it counts as 0 and the item is marked `check`."
    )
    reserved: _Amount | None = Field(None, description="Promised already, and taken off `on_hand`.")
    open_orders: list[OpenOrder] | None = Field(None, description="Dated receipts.")
    in_transit: Annotated[
        Annotated[list[_Amount], Field(max_length=MAX_PIPELINE)] | None, BeforeValidator(_listed)
    ] = Field(None, description="A figure per period, next arrival first; or one total.")
    lead_time: _Amount | None = Field(
        None, description=f"In periods. Default: {defaults.DEFAULT_LEAD_TIME}."
    )
    lead_time_days: _Amount | None = Field(None, description="The same in calendar days.")
    holding_cost: _Rate | None = Field(
        None,
        description=f"Per unit and period. Default: {defaults.DEFAULT_HOLDING_COST}; at a source, "
        f"{defaults.UPSTREAM_HOLDING_SHARE} times that of the site that it feeds.",
    )
    backorder_cost: _Rate | None = Field(None, description="Per unit and period of unmet demand.")
    fill_rate: Annotated[float, Field(gt=0, lt=100), NUMERIC] | None = Field(
        None,
        description="The share of demand to meet at once, in place of a backorder cost. "
        f"Default: {defaults.DEFAULT_FILL_RATE}.",
    )
    capacity: _Size | None = Field(None, description="The most that it can order in a period.")
    order_multiple: _Size | None = Field(None, description="Its order is a multiple of this.")
    min_order: _Amount | None = Field(None, description="Its order is 0, or at least this.")
    fixed_cost: _Amount | None = Field(None, description="Charged for each order.")
    max_stock: _Amount | None = Field(
        None, description="No order raises stock on hand and on order past this."
    )

    resource: Text | None = Field(
        None, description="The one of `resources` that its orders from outside draw on."
    )
    capacity_use: _Amount | None = Field(
        None, description="How much of that resource each unit takes. Default: 1."
    )

    @model_validator(mode="after")
    def _check_alternatives(self) -> Self:
        for names in ALTERNATIVES:
            first, *others = [name for name in names if getattr(self, name) is not None] or [""]
            if others:
                raise InputError.at(others[0], messages.ONE_OF(other=Name(first)))
        if self.forecast and self.demand:
            raise InputError.at("forecast", messages.ONE_OF(other=Name("demand")))
        if self.fill_rate is not None and defaults.share_of(self.fill_rate) >= 1:
            raise InputError.at("fill_rate", messages.NOT_A_SHARE(rate=self.fill_rate))
        return self


class Site(SiteTerms):
    """One place where an item is stocked."""

    name: Text = Field("", description="Required where the item has several sites.")


class Item(Spec):
    """One article, with its sites."""

    key: Text = Field(description="Its code, sent back as text.")
    description: Annotated[str, Field(max_length=1_000)] | None = None
    group: Text | None = Field(
        None, description="Items of one group share their seasons and moves."
    )
    unit_cost: _Amount | None = Field(None, description="For the value of an order.")
    active: bool = Field(True, description="`false`: order nothing from outside.")
    unit: _Size | None = Field(
        None, description="The step of all quantities. Default: one that suits the demand."
    )
    sites: list[Site] = Field(min_length=1, max_length=MAX_SITES)


class Resource(Spec):
    """A line or a dock that several items share."""

    name: Text
    capacity: _Size = Field(description="What a period's orders may take of it together.")


class _Header(Spec):
    as_of: Day | None = Field(
        None,
        description="The day of the orders: the period planned for begins then. Default: today.",
    )
    period: Annotated[Period, ANY_CASE] = Field("week", description="The time between orders.")
    defaults: SiteTerms | None = Field(None, description="For the sites that leave a field out.")
    exact: bool = Field(False, description=EXACT_MEANS)
    resources: list[Resource] | None = Field(None, max_length=MAX_PLAN_ITEMS)

    @model_validator(mode="after")
    def _check_resources(self) -> Self:
        names = dict[str, int]()
        for at, each in enumerate(self.resources or ()):
            if names.setdefault(each.name, at) != at:
                message = messages.RESOURCE_REPEATED(name=quoted(each.name))
                raise InputError.at(f"resources.{at}.name", message)
        return self


class PlanRequest(_Header):
    """A catalogue to plan. A fault within an item is that item's alone."""

    items: list[Item] = Field(max_length=MAX_PLAN_ITEMS)


class UncheckedRequest(_Header):
    """The same, with its items still to be checked one by one."""

    items: list[Any] = Field(max_length=MAX_PLAN_ITEMS, description="A list of the items to plan.")


class AnnotatedItem(NamedTuple):
    """An item that was read from files: its plain data, and what the reader has to say of it.

    `column_suffixes` has, for each site, what follows a field's name in the item file's columns.
    """

    data: dict[str, Any]
    warnings: tuple[str, ...] = ()
    error: InputError | None = None
    column_suffixes: tuple[str, ...] = ()
