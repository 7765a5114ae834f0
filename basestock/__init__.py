"""Orders for a whole catalogue, from past sales and a stock list, and every name of `solver`.

Names load on first use, so that the command can start, and set NumPy's threads, without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_HOMES = {
    "plan": "basestock.catalogue.planning",
    "read_items": "basestock.files.items.reading",
    "read_sales": "basestock.files.sales.reading",
}

if TYPE_CHECKING:
    from basestock.catalogue.planning import plan as plan
    from basestock.files.items.reading import read_items as read_items
    from basestock.files.sales.reading import read_sales as read_sales
    from solver import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(_HOMES[name]), name)
        solver = import_module("solver")
        if name == "__all__":
            return [*solver.__all__, *_HOMES]
        if name not in solver.__all__:
            raise AttributeError(f"module 'basestock' has no attribute {name!r}")
        return getattr(solver, name)

    def __dir__() -> list[str]:
        return __getattr__("__all__")
