"""A network that is one chain is solved as a model, and answers as that model's policy does."""

import re

from solver.analysis.simulator.simulating import simulate
from solver.arrays import Arrays
from solver.model.demand import Forecast
from solver.model.horizon import Average, Finite
from solver.model.model import Model, Stage
from solver.networks.answers import NetworkAction, NetworkLimit, NetworkSimulation, Summary
from solver.networks.state import State
from solver.networks.tree import Tree
from solver.policy.policy import Policy
from solver.snapshot import size_of, tables_of
from solver.units import quantity_of
from solver.wording import Naming, renamed


def chain_of(tree: Tree) -> Model | None:
    *upstream, last = tree.sites
    is_line = len(tree.roots) == 1 and all(len(below) < 2 for below in tree.children)
    if not is_line or any(site.demand for site in upstream):
        return None
    stages = [{name: getattr(site, name) for name in Stage.model_fields} for site in tree.sites]
    if _is_capacity_shared(tree):
        stages[0]["capacity"] = tree.shared_capacity / tree.sites[0].capacity_use
    horizon = Finite(periods=tree.periods) if isinstance(last.demand, Forecast) else Average()
    costs = {"backorder_cost": last.backorder_cost, "demand": last.demand}
    return Model.parse(
        {"stages": stages[::-1], "horizon": horizon, "unit": tree.network.unit, **costs}
    )


def _is_capacity_shared(tree: Tree) -> bool:
    return bool(tree.uses[0] and tree.shared_capacity / tree.uses[0] < tree.limits[0])


def site_naming(tree: Tree) -> Naming:
    """A model's fields and stages as the network's."""

    def name(field: str) -> str:
        if found := re.fullmatch(r"stages\.(\d+)\.(.+)", field):
            at = len(tree.sites) - 1 - int(found[1])
            is_shared = not at and found[2] == "capacity" and _is_capacity_shared(tree)
            return "shared_capacity" if is_shared else f"sites.{tree.places[at]}.{found[2]}"
        if found := re.fullmatch(r"(stage |x|in_transit)(\d+)", field):
            site = tree.sites[-int(found[2])].name
            return {"stage ": "", "x": "stock.", "in_transit": "in_transit."}[found[1]] + site
        if field.startswith(("demand", "backorder_cost")):
            return f"sites.{tree.places[-1]}.{field}"
        return "sites" if field == "stages" else field

    return name


class ChainRule:
    def __init__(self, tree: Tree, policy: Policy) -> None:
        self._tree, self._policy, self._naming = tree, policy, site_naming(tree)
        self._names = [site.name for site in reversed(tree.sites)]

    @property
    def summary(self) -> Summary:
        policy, periods = self._policy, 1 if self._tree.is_cycle else self._tree.periods
        cost, error, bound = (
            c / periods for c in (policy.cost, policy.cost_error, policy.lower_bound)
        )
        return Summary(cost, error, bound, policy.optimality == "exact")

    def notes(self) -> list[str]:
        return [renamed(each, self._naming) for each in self._policy.warnings]

    def tables(self) -> Arrays:
        return tables_of(self._policy)

    def size(self) -> int:
        return size_of(self._policy)

    def action(self, state: State) -> NetworkAction:
        tree, unit = self._tree, self._tree.network.unit
        lines = enumerate(reversed(state.pipelines), start=1)
        action = self._policy.action(
            [quantity_of(each, unit) for each in reversed(state.on_hand)],
            in_transit={
                at: [quantity_of(each, unit) for each in line] for at, line in lines if line
            },
            period=1 if tree.is_cycle else state.period + 1,
            state=state.period + 1 if tree.is_cycle else None,
        )
        limits: list[NetworkLimit] = list(action.limited_by)
        if limits[-1] == "capacity" and _is_capacity_shared(tree):
            limits[-1] = "shared_capacity"
        reasons = [renamed(each, self._naming) for each in action.reasons]
        return NetworkAction(
            dict(zip(self._names, action.orders, strict=True)),
            dict(zip(self._names, limits, strict=True)),
            dict(zip(self._names, reasons, strict=True)),
            action.optimality,
            (*state.warnings, *(renamed(each, self._naming) for each in action.warnings)),
        )

    def simulate(self, periods: int, seed: int) -> NetworkSimulation:
        found = simulate(self._policy, periods=periods, seed=seed)
        return NetworkSimulation(
            found.cost,
            found.cost_error,
            {self._names[0]: found.fill_rate},
            dict(zip(self._names, found.mean_stock, strict=True)),
            {self._names[0]: found.mean_backlog},
            found.periods,
            found.warnings,
        )
