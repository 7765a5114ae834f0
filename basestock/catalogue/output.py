"""The orders as CSV or xlsx, in which users' text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from xlsxwriter import Workbook

from basestock.catalogue.results import ItemFault, ItemPlan, Notice, Plan, SitePlan
from basestock.messages import planning as messages
from basestock.messages.planning import RESOURCE_LOAD
from solver.hosting import Naming, renamed

Rows = Sequence[tuple[object, ...]]
_LONGEST_TITLE = 31  # of a sheet
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")
_WIDTHS = {"item": 16, "reason": 60, "assumed": 36, "warnings": 70, "error": 40, "demand": 50}
_WIDTHS |= {"site": 16, "description": 30, "supplier": 20, "due": 12, "check": 12}


class Order(NamedTuple):
    """A row: one site of one item, or an item's error. New columns go last."""

    item: str
    stage: int | None = None
    order: float | None = None
    level: float | None = None
    stock: float | None = None  # None where it was not given
    in_transit: float | None = None
    reason: str = ""
    assumed: str = ""
    warnings: str = ""
    error: str = ""
    demand: str | None = None
    fill_rate: float | None = None
    backorder_cost: float | None = None
    holding_cost: float | None = None
    capacity: float | None = None
    lead_time: float | None = None
    unit: float | None = None
    optimality: str | None = None
    site: str = ""
    description: str | None = None
    supplier: str | None = None
    due: date | None = None
    order_value: float | None = None
    days_of_cover: int | None = None
    stockout_date: date | None = None
    reorder_point: float | None = None
    maximum: float | None = None
    order_multiple: float | None = None
    min_order: float | None = None
    fixed_cost: float | None = None
    check: str = ""
    forecast: float | None = None  # of the period planned for, as is its interval
    forecast_low: float | None = None
    forecast_high: float | None = None


_OF_THE_CHAIN = ("demand", "fill_rate", "backorder_cost")
_OF_THE_SITE = set(Order._fields) & set(SitePlan.model_fields) - {"assumed", "forecast"}
_OF_THE_SITE -= set(_OF_THE_CHAIN)
_NAMING_OPTIONS = {each.code: each for each in (messages.HISTORY_GAP, messages.NO_WHOLE_PERIOD)}


def rows_of(plan: Plan, naming: Naming = str) -> list[Order]:
    """A row for each item and site. `naming` renames the options that warnings mention."""
    return [row for item in plan.items for row in _rows(item, naming)]


def notes_of(plan: Plan, naming: Naming = str) -> list[str]:
    """What holds for the whole catalogue, and so stands in no row."""
    loads = [RESOURCE_LOAD(**dict(each)) for each in plan.resources]
    return [*(_worded(notice, naming) for notice in plan.warnings), *loads]


def _rows(item: ItemPlan, naming: Naming) -> Iterator[Order]:
    sites = item.sites or []
    # A plan says only once that no item's stock was given, but each row must show it.
    is_doubtful = any(site.stock is None for site in sites) or bool(item.error)
    is_doubtful = is_doubtful or any(notice.severity == "check" for notice in item.warnings)
    error = item.error.detail if item.error else ""
    for fault in item.error.errors if item.error else ():
        if fault.code in _NAMING_OPTIONS:
            error = _worded(fault, naming)
    shared = Order(
        item.key,
        warnings=" ".join(_worded(notice, naming) for notice in item.warnings),
        error=error,
        unit=item.unit,
        optimality=item.optimality,
        description=item.description,
        check="check" if is_doubtful else "",
    )
    if not sites:
        yield shared
    fed = {site.source: site for site in sites if site.source}
    for site in sites:
        seller = site
        while seller.demand is None and seller.name in fed:
            seller = fed[seller.name]
        row = shared._replace(
            site=site.name,
            assumed="; ".join(_assumed(site)),
            **{name: getattr(site, name) for name in _OF_THE_SITE},
            **{name: getattr(seller, name) for name in _OF_THE_CHAIN},
        )
        if ahead := site.forecast:
            row = row._replace(
                forecast=ahead.mean[0], forecast_low=ahead.low[0], forecast_high=ahead.high[0]
            )
        yield row


def _assumed(site: SitePlan) -> Iterator[str]:
    for name, value in site.assumed.items():
        column = "stock" if name == "on_hand" else name
        stage = "" if name == "fill_rate" else site.stage
        yield f"{column}{stage} = {'unlimited' if value is None else format(value, 'g')}"


def _worded(said: Notice | ItemFault, naming: Naming) -> str:
    """A plan holds plain text, so one that names an option is worded afresh from its code."""
    if naming is str or not (template := _NAMING_OPTIONS.get(said.code)):
        return said.message
    text = renamed(template(**said.params), naming)
    if where := said.params.get("where"):
        return messages.about_site(said.code)(where=where, warning=text)
    return text


def as_csv(orders: Rows, fields: Sequence[str] = Order._fields) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(fields)
    writer.writerows(map(_csv_cell, order) for order in orders)
    return text.getvalue()


def as_workbook(orders: list[Order], notes: list[str]) -> bytes:
    return as_sheets({"Orders": orders}, Order._fields, notes)


def as_sheets(lists: Mapping[str, Rows], fields: Sequence[str], notes: list[str]) -> bytes:
    content, titles = io.BytesIO(), {"notes", "history"}  # Excel keeps the second for itself.
    with Workbook(content, {"in_memory": True}) as book:
        bold, top = book.add_format({"bold": True}), book.add_format({"valign": "top"})
        text = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
        prose = book.add_format({"text_wrap": True, "valign": "top"})
        day = book.add_format({"num_format": "yyyy-mm-dd", "valign": "top"})
        for title, orders in lists.items():
            sheet = book.add_worksheet(_free_title(title, titles))
            for column, name in enumerate(fields):
                sheet.set_column(column, column, _WIDTHS.get(name, len(name) + 4))
                sheet.write_string(0, column, name, bold)
            for row, order in enumerate(orders, start=1):
                for column, value in enumerate(order):
                    if isinstance(value, str) and value:
                        sheet.write_string(
                            row, column, value, text if fields[column] == "item" else prose
                        )
                    elif isinstance(value, int | float):
                        sheet.write_number(row, column, value, top)
                    elif isinstance(value, date):
                        sheet.write_datetime(row, column, value, day)
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, len(orders), len(fields) - 1)
        sheet = book.add_worksheet("Notes")
        sheet.set_column(0, 0, 120)
        for row, note in enumerate(notes):
            sheet.write_string(row, 0, note, prose)
    return content.getvalue()


def _free_title(name: str, taken: set[str]) -> str:
    """One that Excel accepts, and that no other sheet has in any letter case."""
    plain = re.sub(r"[][:*?/\\'\x00-\x1f]", " ", name).strip() or "Orders"
    title, number = plain[:_LONGEST_TITLE], 1
    while title.lower() in taken:
        number += 1
        title = f"{plain[: _LONGEST_TITLE - 7]} ({number})"
    taken.add(title.lower())
    return title


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    return f"{value:.12g}" if isinstance(value, float) else value
