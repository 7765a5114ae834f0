"""What `service` may use beyond the public names: those below, and all of `solver.hosting`.

This is the whole boundary, and none of it is public. Names that need NumPy load on first use.
"""

# ruff: noqa: F403
from importlib import import_module
from typing import TYPE_CHECKING

from basestock.catalogue.defaults import *
from basestock.files.sales.options import CHOICES as CHOICES
from basestock.files.sales.options import MEANINGS as MEANINGS
from basestock.files.sales.options import Options as Options
from basestock.limits import *

_HOMES = {
    "Series": "basestock.files.sales.reading",
    "listing": "basestock.files.tables.cells",
    "read_histories": "basestock.files.sales.reading",
}

if TYPE_CHECKING:
    from basestock.files.sales.reading import Series as Series
    from basestock.files.sales.reading import read_histories as read_histories
    from basestock.files.tables.cells import listing as listing
    from solver.hosting import *
else:

    def __getattr__(name: str) -> object:
        if name.startswith("_"):  # Every `from ... import` asks for `__path__`.
            raise AttributeError(name)
        return getattr(import_module(_HOMES.get(name, "solver.hosting")), name)
