"""The orders as CSV or xlsx, in which users' text never becomes a formula."""

import csv
import io

from xlsxwriter import Workbook

from basestock.catalogue.results import Order, Plan
from solver.hosting import Naming, renamed

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")
_WIDTHS = {"item": 16, "reason": 60, "assumed": 36, "warnings": 70, "error": 40, "demand": 50}


def rows_of(plan: Plan, naming: Naming = str) -> list[Order]:
    """A row for each item and stage. `naming` renames the options that warnings mention."""
    return [
        row._replace(
            warnings=" ".join(renamed(each, naming) for each in item.warnings),
            error=str(item.error or ""),
        )
        for item in plan.items
        for row in item._rows or [Order(item.key)]
    ]


def as_csv(orders: list[Order]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(Order._fields)
    writer.writerows(map(_csv_cell, order) for order in orders)
    return text.getvalue()


def as_workbook(orders: list[Order], notes: list[str]) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        bold, top = book.add_format({"bold": True}), book.add_format({"valign": "top"})
        text = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
        prose = book.add_format({"text_wrap": True, "valign": "top"})
        sheet = book.add_worksheet("Orders")
        for column, name in enumerate(Order._fields):
            sheet.set_column(column, column, _WIDTHS.get(name, len(name) + 4))
            sheet.write_string(0, column, name, bold)
        for row, order in enumerate(orders, start=1):
            for column, value in enumerate(order):
                if isinstance(value, str) and value:
                    sheet.write_string(row, column, value, prose if column else text)
                elif isinstance(value, int | float):
                    sheet.write_number(row, column, value, top)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(orders), len(Order._fields) - 1)
        sheet = book.add_worksheet("Notes")
        sheet.set_column(0, 0, 120)
        for row, note in enumerate(notes):
            sheet.write_string(row, 0, note, prose)
    return content.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    return f"{value:.12g}" if isinstance(value, float) else value
