"""What `service` may use beyond the public names: those below, and all of `solver.hosting`.

This is the whole boundary, and none of it is public. Names that need NumPy load on first use.
"""

# ruff: noqa: F403
from importlib import import_module
from typing import TYPE_CHECKING

from basestock.catalogue.defaults import *
from basestock.files.percentages import read_rate as read_rate
from basestock.files.sales.options import CHOICES as CHOICES
from basestock.files.sales.options import ITEM_FILE_OPTIONS as ITEM_FILE_OPTIONS
from basestock.files.sales.options import MEANINGS as MEANINGS
from basestock.files.sales.options import Options as Options
from basestock.limits import *

_HOMES = {
    "CANNOT_READ": "basestock.messages.tables",
    "Histories": "basestock.files.sales.reading",
    "Order": "basestock.catalogue.results",
    "Series": "basestock.files.sales.reading",
    "as_csv": "basestock.catalogue.output",
    "as_workbook": "basestock.catalogue.output",
    "listing": "basestock.files.tables.cells",
    "read_histories": "basestock.files.sales.reading",
    "rows_of": "basestock.catalogue.output",
}

if TYPE_CHECKING:
    from basestock.catalogue.output import as_csv as as_csv
    from basestock.catalogue.output import as_workbook as as_workbook
    from basestock.catalogue.output import rows_of as rows_of
    from basestock.catalogue.results import Order as Order
    from basestock.files.sales.reading import Histories as Histories
    from basestock.files.sales.reading import Series as Series
    from basestock.files.sales.reading import read_histories as read_histories
    from basestock.files.tables.cells import listing as listing
    from basestock.messages.tables import CANNOT_READ as CANNOT_READ
    from solver.hosting import *
else:

    def __getattr__(name: str) -> object:
        if name.startswith("_"):  # Every `from ... import` asks for `__path__`.
            raise AttributeError(name)
        return getattr(import_module(_HOMES.get(name, "solver.hosting")), name)
