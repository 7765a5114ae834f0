"""The network as it would be if stock could move freely between the sites of one source.

Each source's sites then act as one, which costs what their best allocation does (Federgruen and
Zipkin), and items on one capacity act as one item. No real policy costs less.
"""

import math
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.pmf import Pmf
from solver.errors import InputError
from solver.model.horizon import Average
from solver.model.model import Stage
from solver.networks.building_ahead import Ahead, build_ahead
from solver.networks.curves import Curve, pooled, shortage, times, total_of
from solver.networks.tree import Tree
from solver.solving import solve

_MOST_SOLVED = 300  # items with order rules, times their seasons
_FINEST = 24  # steps in the mean use of the shared capacity


class Pool(NamedTuple):
    """The items of one capacity as a single item, in steps of that capacity."""

    weights: dict[int, int]  # the steps that a unit takes, by site
    capacity: int
    costs: list[Curve]  # by phase
    ahead: Ahead


class Relaxation:
    def __init__(self, tree: Tree) -> None:
        self.tree, count = tree, len(tree.sites)
        self.costs: list[list[Curve]] = [[] for _ in range(count)]  # by site and phase
        self.levels = np.zeros((tree.phases, count), dtype=np.int64)  # for the site alone
        self._bounds, self._pools = np.zeros(count), dict[bool, Pool]()
        for at in reversed(range(count)):
            self.costs[at] = self._echelon_costs(at)
            self._find_levels(at)
        self.sharing = [at for at in tree.roots if tree.uses[at]]

    @property
    def lower_bound(self) -> float:
        bounds = np.maximum(self._bounds, self._with_rules())
        alone = bounds[self.tree.roots].sum()
        if not self.sharing:
            return float(alone)
        pool = self._together(is_bound=True)
        return float(alone + max(pool.ahead.lower_bound - bounds[[*pool.weights]].sum(), 0))

    @property
    def shared_levels(self) -> Floats:
        """By phase: the stock to hold of all the items together, in terms of the capacity."""
        return np.multiply(self._together(is_bound=False).ahead.levels, self._step, dtype=float)

    @property
    def twin(self) -> "Pool | None":
        """The items as one, if its cost in the long run is known."""
        if not (self.sharing and self.tree.is_cycle):
            return None
        pool = self._together(is_bound=False)
        return pool if pool.ahead.is_settled else None

    def _with_rules(self) -> Floats:
        """By site: what an item with order rules costs at least, even with a capacity to itself."""
        tree, bounds = self.tree, np.zeros(len(self.tree.sites))
        alone = [at for at in tree.roots if tree.sites[at].demand and not tree.children[at]]
        ruled = [at for at in alone if not tree.rules[at].is_plain and tree.is_cycle]
        for at in ruled[: _MOST_SOLVED // tree.periods]:
            site = tree.sites[at]
            stage = {name: getattr(site, name) for name in Stage.model_fields}
            costs = {
                "backorder_cost": site.backorder_cost,
                "demand": site.demand,
                "unit": tree.units[at],
            }
            with suppress(InputError):  # The bound without its rules stands.
                bounds[at] = solve({"stages": [stage], "horizon": Average(), **costs}).lower_bound
        return bounds

    def _echelon_costs(self, at: int) -> list[Curve]:
        """What the site's position after ordering costs, here and at the sites below."""
        tree, below = self.tree, self.tree.children[at]
        periods, costs = int(tree.lead_times[at]) + 1, list[Curve]()
        backlog = shortage(tree.shortage[at])
        known: dict[tuple[Pmf, int], Curve] = {}
        for phase in range(tree.phases):
            demand, later = tree.flow_over(at, phase, periods), tree.phase(phase + periods)
            if (key := (demand, later if below else 0)) not in known:
                parts = [self.costs[child][later].never_rising() for child in below]
                # Its own customers are served last, as if their demand were known beforehand.
                parts += [backlog] * bool(tree.sites[at].demand or not below)
                left = pooled(parts, [1] * len(parts)) if len(parts) > 1 else parts[0]
                known[key] = left.tilted(tree.added_holding[at]).after(demand)
            costs.append(known[key])
        return costs

    def _find_levels(self, at: int) -> None:
        tree = self.tree
        span = tree.periods if at in tree.roots else tree.phases
        costs, flows, capacity = self.costs[at], tree.flows[at], tree.capacities[at]
        levels = [curve.best for curve in costs]
        bound = float(
            np.mean([c.at(level) for c, level in zip(costs[:span], levels, strict=False)])
        )
        falls = (
            levels[phase] - levels[tree.phase(phase + 1)] > max(flow.mean - flow.std, 0) + 1
            for phase, flow in enumerate(flows)
        )
        is_tight = capacity and capacity < max(flow.most for flow in flows) + np.ptp(levels)
        if is_tight or any(falls):
            effort = 1 / max(len(tree.sites) / 3, 1)
            ahead = build_ahead(costs[:span], flows[:span], capacity, tree.is_cycle, effort)
            levels[:span], bound = ahead.levels, max(bound, ahead.lower_bound)
        self.levels[:, at], self._bounds[at] = levels, bound

    @cached_property
    def _step(self) -> float:
        """Of the capacity: one that divides every use, if that is not too fine."""
        uses = self.tree.uses[self.sharing]
        fractions = [Fraction(use / uses.max()).limit_denominator(1_000) for use in set(uses)]
        exact = uses.max() / math.lcm(*(each.denominator for each in fractions))
        typical = np.average(uses, weights=self.tree.means[:, self.sharing].mean(axis=0) + 1e-9)
        return float(max(exact, typical / _FINEST, uses.max() / 10_000))

    def _together(self, is_bound: bool) -> Pool:
        """Uses that are rounded down leave more room than there is, as a bound needs."""
        steps = self.tree.uses[self.sharing] / self._step
        is_bound &= not np.allclose(steps, np.rint(steps), rtol=1e-9, atol=0)
        if is_bound in self._pools:
            return self._pools[is_bound]
        weights = np.floor(steps) if is_bound else np.rint(steps).clip(1)
        capacity = self.tree.shared_capacity / self._step
        if not is_bound:  # The spare capacity stays what it is.
            capacity += self.tree.means[:, self.sharing].mean(axis=0) @ (weights - steps)
        return self._pools.setdefault(is_bound, self._pooled(weights.astype(np.int64), capacity))

    def _pooled(self, weights: Ints, capacity: float) -> Pool:
        tree = self.tree
        members = {at: int(w) for at, w in zip(self.sharing, weights, strict=True) if w}
        costs, demands = [], []
        for phase in range(tree.periods):
            costs.append(pooled([self.costs[at][phase] for at in members], [*members.values()]))
            by_weight: dict[int, list[Pmf]] = {}
            for at, weight in members.items():
                by_weight.setdefault(weight, []).append(tree.flows[at][phase])
            demands.append(total_of([times(total_of(each), w) for w, each in by_weight.items()]))
        whole = math.floor(capacity + 1e-9)
        return Pool(members, whole, costs, build_ahead(costs, demands, whole, tree.is_cycle))
