"""What it takes to plan some items, wherever that is done. It passes between processes as JSON."""

from datetime import date

from pydantic import BaseModel

from basestock.catalogue.request import Item, Period
from basestock.catalogue.results import ItemError, Notice, SitePlan
from solver.hosting import Outlook


class SiteDemand(BaseModel):
    """What was made of a site's past sales."""

    outlook: Outlook
    reason: str
    history: list[float | None]  # the latest periods, to show
    elapsed: float


class Part(BaseModel):
    """The plan of one of an item's trees."""

    sites: dict[int, SitePlan]  # by place
    warnings: list[Notice]
    is_exact: bool
    unit: float


class ItemWork(BaseModel):
    """An item without its past sales, or else its `error`."""

    key: str
    item: Item | None = None
    demands: dict[int, SiteDemand] = {}  # by the site's place
    warnings: list[Notice] = []
    error: ItemError | None = None
    column_suffixes: tuple[str, ...] = ()
    resources: tuple[str, ...] = ()  # that it names, even if it could not be read
    wants_exact: bool = False
    shared: list[Part] = []  # planned already, with the other items of their resources


class Group(BaseModel):
    as_of: date
    period: Period
    items: list[ItemWork]
