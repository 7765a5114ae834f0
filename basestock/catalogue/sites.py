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


def resources_named(data: object, defaults: Mapping[str, Any]) -> tuple[str, ...]:
    """Of an item as it was sent, which may have faults."""
    sites = data.get("sites") if isinstance(data, Mapping) else None
    filled = [_with_defaults(s, defaults) for s in sites] if isinstance(sites, list | tuple) else []
    names = (site.get("resource") for site in filled if isinstance(site, Mapping))
    return tuple(dict.fromkeys(str(name) for name in names if isinstance(name, str | int)))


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
    if site.get("source") or (defaults.get("source") and "source" not in given):
        given.update(("resource", "capacity_use"))  # They are for sites that buy from outside.
    elif not (site.get("resource") or defaults.get("resource")):
        given.add("capacity_use")
    return {**site, **{name: value for name, value in defaults.items() if name not in given}}


def where(site: Site, item: Item) -> str:
    """The site's place in a sentence, if the item has others."""
    return messages.AT_SITE(site=quoted(site.name)) if len(item.sites) > 1 else ""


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


def trees_of(sites: list[Site]) -> list[list[int]]:
    """The places of the sites that draw on each buyer from outside, each before its source."""
    places: dict[str, int] = {}
    for place, site in enumerate(sites):
        if places.setdefault(site.name, place) != place:
            raise InputError.at(
                f"sites.{place}.name", messages.SITE_REPEATED(name=quoted(site.name))
            )
    fed: dict[str, list[int]] = {}
    for place, site in enumerate(sites):
        if site.source and site.source not in places:
            raise InputError.at(f"sites.{place}.source", unknown_name(site.source, places))
        if site.source:
            fed.setdefault(site.source, []).append(place)
        if site.source and site.resource:
            raise InputError.at(f"sites.{place}.resource", messages.RESOURCE_WITH_SOURCE())
        if site.capacity_use is not None and not site.resource:
            raise InputError.at(f"sites.{place}.capacity_use", messages.USE_WITHOUT_RESOURCE())
    trees = [[place] for place, site in enumerate(sites) if not site.source]
    for tree in trees:
        for place in tree:
            tree += fed.get(sites[place].name, [])
    if circular := set(range(len(sites))).difference(*trees):
        raise InputError.at(f"sites.{min(circular)}.source", messages.SOURCES_IN_A_CIRCLE())
    return [tree[::-1] for tree in trees]
