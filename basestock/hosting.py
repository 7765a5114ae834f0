"""What `service` may use beyond the public names: those below, and all of `solver.hosting`.

This is the whole boundary, and none of it is public. Names that need NumPy load on first use.
"""

# ruff: noqa: F403
from importlib import import_module
from typing import TYPE_CHECKING

from basestock.catalogue.defaults import *
from basestock.files.percentages import read_amount as read_amount
from basestock.files.percentages import read_rate as read_rate
from basestock.files.sales.options import BETWEEN_COLUMNS as BETWEEN_COLUMNS
from basestock.files.sales.options import CHOICES as CHOICES
from basestock.files.sales.options import ITEM_FILE_OPTIONS as ITEM_FILE_OPTIONS
from basestock.files.sales.options import MEANINGS as MEANINGS
from basestock.files.sales.options import REPEATABLE as REPEATABLE
from basestock.files.sales.options import Options as Options
from basestock.limits import *

_HOMES = {
    "CANNOT_READ": "basestock.messages.tables",
    "with_values": "basestock.messages.choices",
    "Comparison": "basestock.backtest.comparison",
    "compare": "basestock.backtest.comparison",
    "Items": "basestock.files.items.reading",
    "Histories": "basestock.files.sales.reading",
    "finish": "basestock.catalogue.planning",
    "one_by_one": "basestock.catalogue.planning",
    "plan_group": "basestock.catalogue.planning",
    "prepare": "basestock.catalogue.preparing",
    "request_from_files": "basestock.catalogue.from_files",
    "failed": "basestock.catalogue.item_plans",
    "AnnotatedItem": "basestock.catalogue.request",
    "PlanRequest": "basestock.catalogue.request",
    "ItemError": "basestock.catalogue.results",
    "ItemPlan": "basestock.catalogue.results",
    "Plan": "basestock.catalogue.results",
    "Group": "basestock.catalogue.work",
    "error_of": "basestock.catalogue.notices",
    "Series": "basestock.files.sales.reading",
    "as_csv": "basestock.catalogue.output",
    "as_workbook": "basestock.catalogue.output",
    "notes_of": "basestock.catalogue.output",
    "Order": "basestock.catalogue.output",
    "listing": "basestock.files.tables.cells",
    "read_histories": "basestock.files.sales.reading",
    "read_together": "basestock.files.together",
    "ItemChanges": "basestock.catalogue.review",
    "ItemReview": "basestock.catalogue.review",
    "review_item": "basestock.catalogue.review",
    "OrderLine": "basestock.catalogue.order_lists",
    "OrderListRequest": "basestock.catalogue.order_lists",
    "order_lists": "basestock.catalogue.order_lists",
    "Preview": "basestock.files.preview",
    "preview": "basestock.files.preview",
    "as_sheets": "basestock.catalogue.output",
    "NO_SUCH_PLANNED_ITEM": "basestock.messages.review",
    "rows_of": "basestock.catalogue.output",
}

if TYPE_CHECKING:
    from basestock.backtest.comparison import Comparison as Comparison
    from basestock.backtest.comparison import compare as compare
    from basestock.catalogue.from_files import request_from_files as request_from_files
    from basestock.catalogue.item_plans import failed as failed
    from basestock.catalogue.notices import error_of as error_of
    from basestock.catalogue.order_lists import OrderLine as OrderLine
    from basestock.catalogue.order_lists import OrderListRequest as OrderListRequest
    from basestock.catalogue.order_lists import order_lists as order_lists
    from basestock.catalogue.output import Order as Order
    from basestock.catalogue.output import as_csv as as_csv
    from basestock.catalogue.output import as_sheets as as_sheets
    from basestock.catalogue.output import as_workbook as as_workbook
    from basestock.catalogue.output import notes_of as notes_of
    from basestock.catalogue.output import rows_of as rows_of
    from basestock.catalogue.planning import finish as finish
    from basestock.catalogue.planning import one_by_one as one_by_one
    from basestock.catalogue.planning import plan_group as plan_group
    from basestock.catalogue.preparing import prepare as prepare
    from basestock.catalogue.request import AnnotatedItem as AnnotatedItem
    from basestock.catalogue.request import PlanRequest as PlanRequest
    from basestock.catalogue.results import ItemError as ItemError
    from basestock.catalogue.results import ItemPlan as ItemPlan
    from basestock.catalogue.results import Plan as Plan
    from basestock.catalogue.review import ItemChanges as ItemChanges
    from basestock.catalogue.review import ItemReview as ItemReview
    from basestock.catalogue.review import review_item as review_item
    from basestock.catalogue.work import Group as Group
    from basestock.files.items.reading import Items as Items
    from basestock.files.preview import Preview as Preview
    from basestock.files.preview import preview as preview
    from basestock.files.sales.reading import Histories as Histories
    from basestock.files.sales.reading import Series as Series
    from basestock.files.sales.reading import read_histories as read_histories
    from basestock.files.tables.cells import listing as listing
    from basestock.files.together import read_together as read_together
    from basestock.messages.choices import with_values as with_values
    from basestock.messages.review import NO_SUCH_PLANNED_ITEM as NO_SUCH_PLANNED_ITEM
    from basestock.messages.tables import CANNOT_READ as CANNOT_READ
    from solver.hosting import *
else:

    def __getattr__(name: str) -> object:
        if name.startswith("_"):  # Every `from ... import` asks for `__path__`.
            raise AttributeError(name)
        return getattr(import_module(_HOMES.get(name, "solver.hosting")), name)
