"""Plans one item, tree by tree."""

import re
from collections.abc import Sequence

from basestock.catalogue.chains import plan_chain
from basestock.catalogue.networks import SiteTree, idle_tree, plan_trees
from basestock.catalogue.notices import error_of, notices_of, serious_first
from basestock.catalogue.periods import Timeline
from basestock.catalogue.results import ItemError, ItemPlan, figure
from basestock.catalogue.sites import trees_of
from basestock.catalogue.stocking import Stocking, TreePlan, stockings_of
from basestock.catalogue.work import ItemWork, Part
from basestock.messages import planning as messages
from solver import InputError
from solver.hosting import Naming, renamed, with_names

_OF_A_STAGE = re.compile(r"stages\.(\d+)\.(.+)|(x|in_transit)(\d+)")
_OF_A_SITE = re.compile(r"sites\.(\d+)\.(.+)")
_OF_THE_FIRST_SITE = ("target", "backorder_cost", "demand", "state")
_FIELDS = {"x": "on_hand", "target": "fill_rate"}
_COLUMNS = {"on_hand": "stock", "lead_time_days": "lead_time"}


def plan_item(timeline: Timeline, work: ItemWork) -> ItemPlan:
    if work.item is None or work.error:
        return failed(work, work.error)
    item, parts = work.item, list(work.shared)
    done = {place for part in parts for place in part.sites}
    try:
        if item.active and not (work.demands or any(site.demand for site in item.sites)):
            raise InputError.at("sites.0.sales", messages.NO_DEMAND_GIVEN())
        for places in trees_of(item.sites):
            if places[0] not in done:
                sites = stockings_of(timeline, work, places)
                parts.append(part_of(work, sites, _plan_tree(sites, work.wants_exact)))
    except InputError as error:
        return failed(work, error_of(with_names(error, column_naming(work.column_suffixes))))
    planned = {place: site for part in parts for place, site in part.sites.items()}
    said = {each.message: each for part in parts for each in part.warnings}
    return ItemPlan(
        key=item.key,
        description=item.description,
        optimality="exact" if all(part.is_exact for part in parts) else "approximate",
        unit=figure(min(part.unit for part in parts)),
        unit_cost=item.unit_cost and figure(item.unit_cost),
        sites=[planned[place] for place in range(len(item.sites))],
        warnings=serious_first([*work.warnings, *said.values()]),
    )


def part_of(work: ItemWork, sites: Sequence[Stocking], plan: TreePlan) -> Part:
    in_columns = column_naming(work.column_suffixes)
    return Part.model_construct(
        sites={each.place: site for each, site in zip(sites, plan.sites, strict=True)},
        warnings=notices_of([renamed(each, in_columns) for each in plan.warnings]),
        is_exact=plan.is_exact,
        unit=plan.unit,
    )


def _plan_tree(sites: Sequence[Stocking], wants_exact: bool) -> TreePlan:
    is_chain = all(len(each.fed) == 1 and not each.outlook for each in sites[1:])
    if not is_chain and sites[-1].sellers:
        return plan_trees([SiteTree(sites)])[0]
    if not is_chain:
        return idle_tree(sites)
    naming = _site_naming([each.place for each in sites])
    try:
        plan = plan_chain(sites, wants_exact)
    except InputError as error:
        raise with_names(error, naming) from None
    return plan._replace(warnings=[renamed(each, naming) for each in plan.warnings])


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
