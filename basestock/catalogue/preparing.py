"""The part of a plan that needs the whole catalogue: its calendar and its coming demand."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from basestock.catalogue.histories import Coverage, lines_of
from basestock.catalogue.item_plans import column_naming
from basestock.catalogue.notices import error_of, notices_of
from basestock.catalogue.outlooks import Seller, expected_demand
from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import AnnotatedItem, Item, SalesLines, UncheckedRequest
from basestock.catalogue.resources import plan_resources
from basestock.catalogue.results import Plan
from basestock.catalogue.sites import read_item, resources_named, upstream_of, where
from basestock.catalogue.work import Group, ItemWork, SiteDemand
from basestock.limits import MAX_KEY_LENGTH, MAX_PLAN_VALUES
from basestock.messages import planning as messages
from solver import FieldError, InputError
from solver.hosting import Message, parse, with_names

_GROUP_EFFORT = 100  # A plain site counts 1, and takes a few milliseconds.
_PERIODS_SHOWN = 156


class Prepared(NamedTuple):
    head: Plan  # with no items yet
    groups: list[Group]


class _Entry:
    """One item on its way from the request to its work."""

    def __init__(self, given: object, defaults: Mapping[str, Any]) -> None:
        read = given if isinstance(given, AnnotatedItem) else AnnotatedItem(given)  # type: ignore[arg-type]
        key = read.data.get("key") if isinstance(read.data, Mapping) else None
        self.key = (
            str(key)[:MAX_KEY_LENGTH].encode(errors="replace").decode()
            if isinstance(key, str | int)
            else ""
        )
        self.warnings, self.error, self.suffixes = (
            list(read.warnings),
            read.error,
            read.column_suffixes,
        )
        self.resources = resources_named(read.data, defaults)
        self.item: Item | None = None
        self.lines: list[SalesLines | None] = []
        self.demands: dict[int, SiteDemand] = {}
        if self.error is None:
            try:
                self.item = read_item(read.data, defaults)
                self.lines = list(map(lines_of, self.item.sites))
                for site, lines in zip(self.item.sites, self.lines, strict=True):
                    site.__dict__["sales"] = lines  # A tenth of the size of the lines as sent.
                    if isinstance(site.history, list):  # A quarter of the size.
                        site.__dict__["history"] = np.array(site.history, dtype=float)
            except InputError as error:
                self.error = error

    def work(self, wants_exact: bool) -> ItemWork:
        known = {
            "key": self.key,
            "warnings": notices_of(self.warnings),
            "column_suffixes": self.suffixes,
            "resources": self.resources,
            "wants_exact": wants_exact,
        }
        if self.error or self.item is None:
            assert self.error
            return ItemWork(
                **known, error=error_of(with_names(self.error, column_naming(self.suffixes)))
            )
        sites = [
            site.model_copy(update={"sales": None, "history": None}) for site in self.item.sites
        ]
        return ItemWork(
            **known, item=self.item.model_copy(update={"sites": sites}), demands=self.demands
        )


def prepare(request: object, warnings: Sequence[str] = ()) -> Prepared:
    """Raises InputError for a fault outside the items. `warnings` are those of the files."""
    asked = parse(UncheckedRequest, request)
    timeline = Timeline(asked.as_of or date.today(), asked.period)
    defaults = {name: value for name, value in asked.defaults or () if value is not None}
    entries = [_Entry(given, defaults) for given in asked.items]
    keys = Counter(entry.key for entry in entries)
    for entry in entries:
        if entry.item and keys[entry.key] > 1:
            entry.warnings.append(messages.KEY_REPEATED())
    coverage = Coverage(timeline, [lines for entry in entries for lines in entry.lines if lines])
    sellers, places = [], []
    for entry in entries:
        by_name = {site.name: site for site in entry.item.sites} if entry.item else {}
        for place, (site, lines) in enumerate(
            zip(entry.item.sites if entry.item else (), entry.lines, strict=True)
        ):
            if history := coverage.history_of(site, lines):
                assert entry.item
                sellers.append(Seller(upstream_of(site, by_name), history, entry.item.group))
                places.append((entry, place))
    if (
        len(sellers) * max((len(each.history.figures) for each in sellers), default=0)
        > MAX_PLAN_VALUES
    ):
        raise InputError.at("items", messages.TOO_MUCH_HISTORY(limit=MAX_PLAN_VALUES))
    outlooks, said_once = expected_demand(timeline, sellers)
    for (entry, place), seller, expected in zip(places, sellers, outlooks, strict=True):
        assert entry.item
        if isinstance(expected, InputError):
            field = f"sites.{place}.{'history' if seller.site.sales is None else 'sales'}"
            entry.error = InputError(*(FieldError(field, text) for _, text in expected.errors))
            continue
        shown = seller.history.figures[-_PERIODS_SHOWN:]
        entry.demands[place] = SiteDemand.model_construct(
            outlook=expected.outlook,
            reason=str(expected.reason),
            history=np.where(np.isnan(shown), None, shown).tolist(),  # type: ignore[call-overload]
            elapsed=seller.history.elapsed,
        )
        at = where(seller.site, entry.item)
        entry.warnings += [_at_site(each, at) for each in expected.warnings]
    works = [entry.work(asked.exact) for entry in entries]
    loads, on_resources = plan_resources(timeline, asked.resources or (), works)
    head = Plan(
        as_of=timeline.as_of,
        period=timeline.period,
        period_end=timeline.period_end,
        warnings=notices_of([*warnings, *coverage.warnings, *said_once, *on_resources]),
        resources=loads,
        items=[],
    )
    groups = _grouped(works)
    return Prepared(
        head, [Group(as_of=timeline.as_of, period=timeline.period, items=g) for g in groups]
    )


def _at_site(warning: str, at: str) -> str:
    """The same warning, under the same code, with the site that it is about."""
    if not (at and isinstance(warning, Message)):
        return warning
    return messages.about_site(warning.code)(**{**warning.params, "warning": warning, "where": at})


def _grouped(works: list[ItemWork]) -> Iterator[list[ItemWork]]:
    """In their order, in shares of about a second."""
    group, effort = list[ItemWork](), 0
    for work in works:
        group.append(work)
        for site in work.item.sites if work.item and not work.shared else ():
            effort += 10 if site.source or site.capacity or site.min_order or site.fixed_cost else 1
        if effort >= _GROUP_EFFORT or len(group) >= _GROUP_EFFORT:
            yield group
            group, effort = [], 0
    if group:
        yield group
