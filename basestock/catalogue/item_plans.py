"""Plans one item, chain by chain."""

import re
from collections.abc import Sequence

from basestock.catalogue.chains import SiteChain, figure
from basestock.catalogue.notices import error_of, notices_of, serious_first
from basestock.catalogue.periods import Timeline
from basestock.catalogue.results import ItemError, ItemPlan, SitePlan
from basestock.catalogue.sites import chains_of
from basestock.catalogue.work import ItemWork
from basestock.messages import planning as messages
from solver import InputError
from solver.hosting import Naming, renamed, with_names

_OF_A_STAGE = re.compile(r"stages\.(\d+)\.(.+)|(x|in_transit)(\d+)")
_OF_A_SITE = re.compile(r"sites\.(\d+)\.(.+)")
_OF_THE_FIRST_SITE = ("target", "backorder_cost", "demand", "state")
_FIELDS = {"x": "on_hand", "target": "fill_rate"}
_COLUMNS = {"on_hand": "stock", "lead_time_days": "lead_time"}


def plan_item(timeline: Timeline, work: ItemWork) -> ItemPlan:
    if work.item is None:
        return failed(work, work.error)
    item, in_columns = work.item, column_naming(work.column_suffixes)
    selling = {*work.demands, *(at for at, site in enumerate(item.sites) if site.demand)}
    planned, warnings, is_exact, units = dict[int, SitePlan](), list[str](), True, list[float]()
    try:
        if item.active and not selling:
            raise InputError.at("sites.0.sales", messages.NO_DEMAND_GIVEN())
        for places in chains_of(item.sites, selling):
            naming, sites = _site_naming(places), [item.sites[place] for place in places]
            try:
                chain = SiteChain(timeline, item, sites, work.demands.get(places[0])).plan()
            except InputError as error:
                raise with_names(error, naming) from None
            planned.update(zip(places, chain.sites, strict=True))
            warnings += [renamed(renamed(each, naming), in_columns) for each in chain.warnings]
            is_exact, units = is_exact and chain.is_exact, [*units, chain.unit]
    except InputError as error:
        return failed(work, error_of(with_names(error, in_columns)))
    return ItemPlan(
        key=item.key,
        description=item.description,
        optimality="exact" if is_exact else "approximate",
        unit=figure(min(units)),
        unit_cost=item.unit_cost and figure(item.unit_cost),
        sites=[planned[place] for place in range(len(item.sites))],
        warnings=serious_first([*work.warnings, *notices_of(warnings)]),
    )


def failed(work: ItemWork, error: ItemError | None) -> ItemPlan:
    description = work.item.description if work.item else None
    return ItemPlan(key=work.key, description=description, warnings=work.warnings, error=error)


def column_naming(suffixes: Sequence[str]) -> Naming:
    """A request's fields as an item file's columns; as they are, if there is no such file."""

    def name(field: str) -> str:
        if not (suffixes and (found := _OF_A_SITE.fullmatch(field))):
            return field
        return _COLUMNS.get(found[2], found[2]) + suffixes[int(found[1])]

    return name


def _site_naming(places: Sequence[int]) -> Naming:
    """A model's fields as the request's."""

    def name(field: str) -> str:
        field = field.removeprefix("model.")
        if found := _OF_A_STAGE.fullmatch(field):
            stage, own = (int(found[1]), found[2]) if found[1] else (int(found[4]) - 1, found[3])
            return f"sites.{places[stage]}.{_FIELDS.get(own, own)}"
        if field.partition(".")[0] in _OF_THE_FIRST_SITE:
            return f"sites.{places[0]}.{_FIELDS.get(field, field)}"
        return "sites" if field == "stages" else field

    return name
