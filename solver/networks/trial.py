"""Runs a rule on drawn demand."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.networks.kernel import Rates, Rule, pooled_positions, run
from solver.networks.relaxation import Pool
from solver.networks.tree import Tree
from solver.simulation.batches import batch_edges, is_too_short, mean_and_error
from solver.simulation.draws import draw_runs

_WARM_UP = 0.05  # of the periods counted


class Result(NamedTuple):
    costs: Floats  # of each period that counts; for a forecast, each run's mean
    per_period: Floats  # the kernel's totals, by site

    @property
    def cost_and_error(self) -> tuple[float, float]:
        return mean_and_error(*self._batches())

    @property
    def is_too_short(self) -> bool:
        return is_too_short(*self._batches())

    def _batches(self) -> tuple[Floats, Ints]:
        edges = batch_edges(len(self.costs))
        return np.diff(np.append(0, self.costs.cumsum())[edges]), edges


class Trial:
    """One long run; or for a forecast, many runs of its length, each from stock at its targets.

    There each site's costs count from when the first order from outside can have reached it.
    """

    def __init__(self, tree: Tree, periods: int, seed: int | list[int]) -> None:
        self._tree = tree
        if tree.is_cycle:
            cycles = -(-periods // tree.periods)
            warm_up = max(int(_WARM_UP * periods), 4 * int(tree.delays.max()) + 20)
            warm_up += -warm_up % tree.periods
            first, counted, runs = np.full(len(tree.sites), warm_up), cycles * tree.periods, 1
        else:
            first, counted, runs = tree.delays, tree.periods, max(periods // tree.phases, 20)
        length = int(first.max()) + counted
        fixed = np.array([rules.fixed_cost for rules in tree.rules], dtype=np.float64)
        self._rates = Rates(tree.added_holding, tree.shortage, fixed, first, counted)
        self._phases = np.arange(length) % tree.phases
        ages = np.tile(np.minimum(self._phases, tree.periods - 1), runs)
        rng, demands = np.random.default_rng(seed), np.zeros((len(tree.sites), len(ages)), np.int64)
        for row, site, unit in zip(demands, tree.sites, tree.units, strict=True):
            if site.demand:
                row[:] = draw_runs(site.demand, unit, rng, ages, 0, 0)[1]
        self._demands = np.ascontiguousarray(demands.T).reshape(runs, length, -1)

    def of(self, rule: Rule) -> Result:
        tree, rates, (runs, length, sites) = self._tree, self._rates, self._demands.shape
        targets, sources = rule.targets[0, :sites], rule.sources[:sites]
        below = np.bincount(sources + 1, targets, sites + 1)[1:].astype(np.int64)
        costs, start = np.empty((runs, length)), np.maximum(targets - below, 0)
        totals = run(rule, rates, start, self._phases, self._demands, costs)
        counted = costs[0, rates.first[0] :] if tree.is_cycle else costs.sum(axis=1) / rates.periods
        return Result(counted, totals / (runs * rates.periods))

    def luck(self, twin: Pool) -> Floats:
        """By period: what the pooled item costs on this demand, over what it costs on average.

        Near full load a run's cost is ruled by a few long spells of shortfall. The pooled item has
        the same ones, so taking its luck off leaves the mean as it is and removes most error.
        """
        tree = self._tree
        weights = np.array([twin.weights.get(at, 0) for at in range(len(tree.sites))])
        for at in range(len(tree.roots), len(weights)):
            weights[at] = weights[tree.sources[at]]
        levels = np.array(twin.ahead.levels)[self._phases]
        positions = pooled_positions(levels, self._demands[0] @ weights, twin.capacity)
        costs = np.empty(len(positions))
        for phase, curve in enumerate(twin.costs):
            own = positions[phase :: tree.phases]
            low = int(own.min())
            rises = np.append(0, curve.slopes_over(low, int(own.max())).cumsum())
            costs[phase :: tree.phases] = curve.at(low) + rises[own - low]
        return costs[self._rates.first[0] :] - twin.ahead.lower_bound
