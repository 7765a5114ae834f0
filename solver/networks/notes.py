"""Warnings about a network's numbers that had to be moved."""

from collections.abc import Iterator

from solver.chain.rounding import rounding_of
from solver.messages import networks as messages
from solver.messages.model import ROUNDED_TO_UNIT
from solver.model.demand import parts_of
from solver.networks.tree import Tree
from solver.policy.notes import notes_on_demand, notes_on_rounding, shortened
from solver.units import is_multiple, quantity_of, units_down
from solver.validation import quoted
from solver.wording import Name, renamed


def notes_on(tree: Tree) -> list[str]:
    return shortened([note for at in range(len(tree.sites)) for note in _of_site(tree, at)])


def _of_site(tree: Tree, at: int) -> Iterator[str]:
    site, unit, field = tree.sites[at], tree.units[at], f"sites.{tree.places[at]}"
    if site.capacity is not None and not is_multiple(site.capacity, unit):
        taken = quantity_of(units_down(site.capacity, unit), unit)
        name = Name(f"{field}.capacity")
        yield ROUNDED_TO_UNIT(field=name, given=site.capacity, unit=unit, taken=taken)
    if site.demand:
        for note in notes_on_demand(site.demand, unit):
            yield renamed(note, lambda name: f"{field}.{name}" if name != "unit" else name)
        pmfs = tree.own[at][: len(parts_of(site.demand))]
        for note in notes_on_rounding(rounding_of(site.demand, unit, pmfs)):
            yield messages.AT_SITE(name=quoted(site.name), note=note)
