"""Reads a sales file and an item file, each with the help of the other's codes."""

from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

from basestock.files.items.reading import Items, read_items_sold
from basestock.files.sales.options import ITEM_FILE_OPTIONS, Options
from basestock.files.sales.reading import Histories, checked_options, read_with_codes
from basestock.files.tables.table import File, read_file
from solver import InputError

T = TypeVar("T")


def read_together(
    sales_file: File, items_file: File | None, options: Mapping[str, object]
) -> tuple[Histories | InputError, Items | InputError | None]:
    """Gives each file's error in its place, so that the questions on both can be asked at once.

    The item file's options begin with `items_`.
    """

    def sales_with(codes: Collection[str]) -> Histories:
        asked = checked_options({n: options.get(n) for n in Options._fields}, Options._fields)
        return read_with_codes(read_file(sales_file), Options(**asked), codes)

    def items_with(codes: Collection[str]) -> Items:
        assert items_file is not None
        asked = {name: options.get(f"items_{name}") for name in ITEM_FILE_OPTIONS}
        return read_items_sold(read_file(items_file), checked_options(asked, asked), codes)

    if items_file is None:
        return _tried(sales_with, ()), None
    items = _tried(items_with, ())
    sales = _tried(sales_with, items.by_key if isinstance(items, Items) else ())
    if isinstance(sales, Histories):
        sold = set(sales.sales.keys)
        if not isinstance(items, Items) or sold.isdisjoint(items.by_key):
            items = _tried(items_with, sold)
    return sales, items


def _tried(read: Callable[[Collection[str]], T], codes: Collection[str]) -> T | InputError:
    try:
        return read(codes)
    except InputError as error:
        return error
