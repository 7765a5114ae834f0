"""Plans together the items that share a resource. It is done once, for the whole catalogue."""

from collections.abc import Sequence

from basestock.catalogue.item_plans import column_naming, part_of
from basestock.catalogue.networks import SiteTree, plan_trees
from basestock.catalogue.notices import error_of
from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import Resource
from basestock.catalogue.results import ResourceLoad, figure
from basestock.catalogue.sites import trees_of
from basestock.catalogue.stocking import Stocking, stockings_of
from basestock.catalogue.work import ItemWork
from basestock.files.tables.cells import listing
from basestock.messages import planning as messages
from solver import InputError
from solver.hosting import quoted, rules_of, unknown_name, with_names

_PERIODS_AHEAD = 13  # over which the expected load is taken


def plan_resources(
    timeline: Timeline, resources: Sequence[Resource], works: Sequence[ItemWork]
) -> tuple[list[ResourceLoad], list[str]]:
    """Gives each work that draws on one its `shared` plans, or its error. Also gives warnings."""
    capacities = {each.name: each.capacity for each in resources}
    users: dict[str, list[tuple[ItemWork, SiteTree]]] = {name: [] for name in capacities}
    lost, loads, warnings = dict[str, list[str]](), list[ResourceLoad](), list[str]()
    for work in works:
        try:
            for name, tree in _trees_with_resources(timeline, work, capacities):
                users[name].append((work, tree))
        except InputError as error:
            work.error = error_of(with_names(error, column_naming(work.column_suffixes)))
        for name in work.resources if work.error else ():
            lost.setdefault(name, []).append(work.key)
    for name, capacity in capacities.items():
        load, said = _plan_resource(name, capacity, users[name], lost.get(name))
        loads.append(load)
        warnings += said
    return loads, warnings


def _plan_resource(
    name: str, capacity: float, users: list[tuple[ItemWork, SiteTree]], lost: list[str] | None
) -> tuple[ResourceLoad, list[str]]:
    """`lost` are the items that name it but could not be planned."""
    trees, said = [tree for _, tree in users], list[str]()
    try:
        plans = plan_trees(trees, capacity) if trees else []
    except InputError as error:
        plans, trees = [], []
        for work, _ in users:
            work.error = error_of(error)
    if lost:
        said.append(messages.RESOURCE_LACKS_ITEMS(name=quoted(name), items=listing(lost)))
    roots = [tree.sites[-1] for tree in trees]
    expected = sum(root.capacity_use * _flow(root) for root in roots if root.item.active)
    if expected >= capacity:
        said.append(
            messages.RESOURCE_OVERLOADED(name=quoted(name), load=expected, capacity=capacity)
        )
    for (work, tree), plan in zip(users, plans, strict=False):
        work.shared.append(
            part_of(work, tree.sites, plan._replace(warnings=[*plan.warnings, *said]))
        )
    pairs = zip(roots, plans, strict=True)
    return ResourceLoad(
        name=name,
        capacity=figure(capacity),
        load=figure(sum(root.capacity_use * plan.sites[-1].order for root, plan in pairs)),
        expected_load=figure(float(f"{expected:.4g}")),
        items=len(roots),
    ), said


def _trees_with_resources(
    timeline: Timeline, work: ItemWork, capacities: dict[str, float]
) -> list[tuple[str, SiteTree]]:
    if not (work.item and work.resources):
        return []
    found = []
    for places in trees_of(work.item.sites):
        if (name := work.item.sites[places[-1]].resource) is None:
            continue
        sites, path = stockings_of(timeline, work, places), f"sites.{places[-1]}"
        if name not in capacities:
            fault = unknown_name(name, capacities) if capacities else messages.NO_RESOURCES()
            raise InputError.at(f"{path}.resource", fault)
        if not (root := sites[-1]).sellers:
            if root.item.active:
                raise InputError.at(f"{path}.resource", messages.RESOURCE_WITHOUT_DEMAND())
            continue
        tree = SiteTree(sites, work.key)
        if (
            least := rules_of(root.stage, tree.unit).least * tree.unit
        ) * root.capacity_use > capacities[name]:
            message = messages.ORDER_ABOVE_RESOURCE(least=least, name=quoted(name))
            raise InputError.at(f"{path}.resource", message)
        found.append((name, tree))
    return found


def _flow(root: Stocking) -> float:
    return sum(float(e.outlook.ahead(_PERIODS_AHEAD).mean()) for e in root.sellers if e.outlook)
