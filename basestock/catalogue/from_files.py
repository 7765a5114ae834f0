"""Matches a sales file with an item file, and makes a request of them."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from basestock.catalogue import file_sites
from basestock.catalogue.file_sales import SalesFile, Sold
from basestock.catalogue.request import AnnotatedItem, UncheckedRequest
from basestock.files.items.columns import ITEM_WORDS
from basestock.files.items.reading import Item, Items
from basestock.files.items.rows import Values
from basestock.files.sales.options import ITEM_FILE_OPTIONS
from basestock.files.sales.reading import Histories
from basestock.files.sales.sales import loosely
from basestock.files.tables.cells import listing, plain
from basestock.messages import matching as messages
from basestock.messages.planning import AT_SITE
from basestock.messages.sales import ROWS_ADDED, SITES_ADDED
from solver import InputError
from solver.hosting import Ints, Message, Template, parse, quoted, renamed


def request_from_files(
    sales: Histories, items: Items | None, as_of: date | str | None, defaults: Mapping[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """The request, and the warnings on the files as a whole.

    Items come in the order of the sales, then those that have none.
    """
    day = parse(UncheckedRequest, {"as_of": as_of, "items": []}).as_of or date.today()
    file = SalesFile(sales, day)
    matcher = _Matcher(file, items, file_sites.read_defaults(defaults))
    warnings = [
        *file.warnings,
        *map(_of_item_file, items.warnings_for(file.bucket) if items else ()),
    ]
    listed, sold = items.by_key if items else {}, set(sales.sales.keys)
    unsold = [key for key in listed if key not in sold]
    similar, found = {loosely(key): key for key in unsold}, []
    measures = {sales.sales.keys[at]: unit for at, unit in sales.sales.units.items()}
    for key, places, said in file.items():
        item = listed.get(key, Item())
        if items and key not in listed:
            if other := similar.get(loosely(key)):
                item.error = InputError.at("", messages.SPELT_DIFFERENTLY(other=quoted(other)))
            else:
                said.append(messages.NOT_IN_ITEM_FILE())
        said += _on_measures(item.measures, measures.get(key))
        found.append(matcher.item(key, item, places, said))
    found += [matcher.item(key, listed[key], None, []) for key in unsold]
    warnings = _without(SITES_ADDED, warnings)
    if len(matcher.sales_added) > 1:
        warnings.append(SITES_ADDED(sites=listing(sorted(matcher.sales_added))))
    if matcher.stock_added:
        warnings.append(messages.STOCK_OF_SITES_ADDED(sites=listing(sorted(matcher.stock_added))))
    resources = file_sites.resources_in(items) if items else []
    head = {"as_of": day, "period": file.timeline.period, "resources": resources}
    return head | {"items": found}, warnings


class _Matcher:
    """Also notes the sites that had to be added together."""

    def __init__(self, file: SalesFile, items: Items | None, defaults: Values) -> None:
        self._file, self._items, self._defaults = file, items, defaults
        self._has_sites = any(any(item.sites) for item in items.by_key.values()) if items else False
        self.sales_added, self.stock_added = set[str](), set[str]()

    def item(self, key: str, item: Item, places: Ints | None, warnings: list[str]) -> AnnotatedItem:
        rows, warnings = {}, [*item.warnings, *warnings]
        if self._items:
            for name, row in item.sites.items():
                rows[name] = file_sites.in_periods(row, self._items, self._file.bucket)
        data: dict[str, Any] = {"key": key}
        for field in ("description", "unit_cost", "group"):
            data[field] = next((row[field, 0] for row in rows.values() if (field, 0) in row), None)
        states = [row.get(("active", 0), True) for row in rows.values()]
        data["active"] = not states or any(states)
        # Should the item fail, the others on its resources must hear of it.
        data["sites"] = [{"resource": row.get(("resource", 0))} for row in rows.values()]
        if item.error:
            return AnnotatedItem(data, tuple(warnings), item.error)
        try:
            has_forecast = any(("forecast", 0) in row for row in rows.values())
            if places is None and data["active"] and not has_forecast:
                raise InputError.at("", messages.NO_HISTORY())
            if any(states) and not all(states):
                raise InputError.at("active", messages.PARTLY_ACTIVE())
            rows, sold = ({**rows}, {}) if places is None else self._paired(rows, places, warnings)
            data["sites"], suffixes = self._sites(rows, sold, warnings)
        except InputError as error:
            return AnnotatedItem(data, tuple(warnings), error)
        units = (file_sites.unit_of(row, self._defaults) for row in rows.values())
        data["unit"] = min((unit for unit in units if unit is not None), default=None)
        return AnnotatedItem(data, tuple(warnings), None, suffixes)

    def _paired(
        self, rows: dict[str, Values], places: Ints, warnings: list[str]
    ) -> tuple[dict[str, Values], dict[str, Sold]]:
        """The sites to plan, and the sales of those that have any."""
        file, by_site = self._file, self._file.by_site(places)
        if any(by_site) and (any(rows) if rows else self._has_sites):
            spelt = {name.casefold(): name for name in rows}
            sold = {spelt.get(n.casefold(), n): file.sold(at) for n, at in by_site.items()}
            if len(_without(ROWS_ADDED, warnings)) < len(warnings):
                counts = map(file.rows_in, by_site.values())
                warnings[:] = _without(ROWS_ADDED, warnings)
                warnings += [ROWS_ADDED(n=n) for n in counts if n > 1]
            # A site that only receives and passes on goods has no customers.
            sources = {row.get(("source", 0)) for row in rows.values()}
            selling = {name: each for name, each in sold.items() if each.has_sales}
            idle = {n: each for n, each in sold.items() if n in rows and n not in sources}
            sold = (idle | selling) or sold
            if rows and (unlisted := [name for name in sold if name not in rows]):
                warnings.append(messages.SITE_NOT_IN_ITEM_FILE(sites=listing(unlisted)))
            return rows | {name: {} for name in sold if name not in rows}, sold
        if len(by_site) > 1:
            self.sales_added.update(filter(None, by_site))
        sources = {row.get(("source", 0)) for row in rows.values()}
        ends = [name for name in rows if name not in sources]
        if len(ends) == 1:  # Only one site can have made the sales.
            return rows, {ends[0]: file.sold(places)}
        self.stock_added.update(filter(None, rows))
        return {"": file_sites.added_up(rows, warnings) if rows else {}}, {"": file.sold(places)}

    def _sites(
        self, rows: dict[str, Values], sold: dict[str, Sold], warnings: list[str]
    ) -> tuple[list[dict[str, Any]], tuple[str, ...]]:
        """And the `column_suffixes`."""
        fed = {row["source", 0]: name for name, row in rows.items() if ("source", 0) in row}
        sites, suffixes, as_of = list[dict[str, Any]](), list[str](), self._file.timeline.as_of
        for name, row in rows.items():
            stage, below = 1, name
            while below in fed and stage <= len(rows):
                stage, below = stage + 1, fed[below]
            defaults = file_sites.defaults_at(self._defaults, stage) if fed else self._defaults
            chain = file_sites.sites_of(name, row, defaults, as_of, warnings)
            if name in sold:
                chain[0] |= sold[name].fields
                warnings += sold[name].warnings
            where = AT_SITE(site=quoted(name)) if len(rows) > 1 else ""
            sites += chain
            suffixes += [f"{at + 1 if at else ''}{where}" for at in range(len(chain))]
        return sites, tuple(suffixes)


def _of_item_file(warning: str) -> str:
    return renamed(warning, lambda name: f"items_{name}" if name in ITEM_FILE_OPTIONS else name)


def _on_measures(stocked: set[str], sold: str | None) -> list[str]:
    """Nothing is converted, as a pack's name seldom settles its size."""
    names = sorted({*stocked, *filter(None, [sold])})
    kinds = {"" if ITEM_WORDS["piece"].has(name) else plain(name).rstrip("s") for name in names}
    if stocked and len(kinds) > 1:
        return [messages.MEASURES_DIFFER(units=listing(names))]
    if not sold and any(ITEM_WORDS["pack"].found_in(name) for name in stocked):
        return [messages.STOCK_IN_PACKS(units=listing(names))]
    return []


def _without(template: Template, warnings: list[str]) -> list[str]:
    return [w for w in warnings if not (isinstance(w, Message) and w.code == template.code)]
