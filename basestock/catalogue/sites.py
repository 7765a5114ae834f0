"""An item's sites with the defaults filled in, and the chains that they form."""

from collections.abc import Mapping
from typing import Any

from basestock.catalogue.defaults import DEFAULT_FILL_RATE, share_of
from basestock.catalogue.request import ALTERNATIVES, Item, Site
from basestock.messages import planning as messages
from solver import InputError
from solver.hosting import MAX_STAGES, parse, quoted, unknown_name


def read_item(data: object, defaults: Mapping[str, Any]) -> Item:
    if defaults and isinstance(data, Mapping) and isinstance(data.get("sites"), list | tuple):
        sites = [_with_defaults(site, defaults) for site in data["sites"]]
        data = {**data, "sites": sites}
    return parse(Item, data)


def _with_defaults(site: object, defaults: Mapping[str, Any]) -> object:
    """A null counts as left out, except that a null capacity is no limit."""
    if not isinstance(site, Mapping):
        return site
    given = {name for name, value in site.items() if value is not None or name == "capacity"}
    given.update(*(names for names in ALTERNATIVES if given.intersection(names)))
    if not given.union(defaults).intersection((*ALTERNATIVES[0], "forecast")):
        given.update(("fill_rate", "backorder_cost"))  # They are for sites with customers.
    if site.get("name") == defaults.get("source"):
        given.add("source")
    return {**site, **{name: value for name, value in defaults.items() if name not in given}}


def fill_rate_of(site: Site) -> float | None:
    """The target as a share; None where a backorder cost stands in for it."""
    return None if site.backorder_cost else share_of(site.fill_rate or DEFAULT_FILL_RATE)


def upstream_of(site: Site, by_name: Mapping[str, Site]) -> list[Site]:
    """The site and those that it draws on, as far as they can be followed."""
    found = [site]
    while (
        (source := by_name.get(found[-1].source or ""))
        and found[-1].source
        and len(found) <= MAX_STAGES
    ):
        found.append(source)
    return found


def chains_of(sites: list[Site], selling: set[int]) -> list[list[int]]:
    """The sites' places, from the customer's end. `selling` are those with customers."""
    places: dict[str, int] = {}
    for place, site in enumerate(sites):
        if places.setdefault(site.name, place) != place:
            raise InputError.at(
                f"sites.{place}.name", messages.SITE_REPEATED(name=quoted(site.name))
            )
    fed: dict[int, int] = {}
    for place, site in enumerate(sites):
        if site.source:
            if (source := places.get(site.source)) is None:
                raise InputError.at(f"sites.{place}.source", unknown_name(site.source, places))
            if fed.setdefault(source, place) != place or (source in selling and source != place):
                raise InputError.at(
                    f"sites.{place}.source", messages.FEEDS_SEVERAL(name=quoted(site.source))
                )
    chains = [[place] for place in range(len(sites)) if place not in fed]
    for chain in chains:
        while source_name := sites[chain[-1]].source:
            chain.append(places[source_name])
    if circular := set(range(len(sites))).difference(*chains):
        raise InputError.at(f"sites.{min(circular)}.source", messages.SOURCES_IN_A_CIRCLE())
    return chains
