"""Chernoff bounds on demand, from which grids are sized and work is estimated.

With ψ(θ) = log E exp(θD), the shortfall W' = max(0, W + D − K) passes w with probability at most
exp(−θw) for any θ with ψ(θ) <= θK. Seasons and Markov states add a factor for the worst stretch.
Every bound takes `odds`, and is passed with probability at most exp(−odds).
"""

import math

import numpy as np

from solver.arrays import Floats
from solver.chain.pmf import Pmf
from solver.chain.process import DemandProcess

NEGLIGIBLE = 30.0  # odds at which nothing that happens can move a cost by 1e-6 of itself
_RATES = np.linspace(0, 1, 40)
_MOST_BINS = 1024


class Tails:
    """Bounds for one demand process."""

    def __init__(self, demand: DemandProcess) -> None:
        self._demand = demand
        slowest, fastest = 1e-4 / (demand.most + 1), 30 / max(demand.std, 1)
        self._rates = slowest * (fastest / slowest) ** _RATES
        self._cumulants = np.array([_cumulant(pmf, self._rates) for pmf in demand.pmfs]).T
        self._shortfalls: dict[tuple[int, float, float], int] = {}
        self._walks: dict[tuple[int, float], tuple[Floats, Floats]] = {}

    def total(self, periods: int, odds: float = NEGLIGIBLE) -> int:
        """A bound on the demand of so many periods in a row."""
        demand = self._demand
        periods = min(periods, demand.periods or periods)
        if demand.parts == 1 or demand.transitions is not None:
            cumulant = periods * self._cumulants.max(axis=1)
        else:
            cycles, rest = divmod(periods, demand.parts)
            sums = np.tile(self._cumulants, 2).cumsum(axis=1)
            stretches = sums[:, rest : rest + demand.parts] - sums[:, : demand.parts]
            cumulant = cycles * sums[:, demand.parts - 1] + stretches.max(axis=1)
        return math.ceil(min(((cumulant + odds) / self._rates).min(), periods * demand.most))

    def shortfall(self, capacity: int | None, discount: float, odds: float = NEGLIGIBLE) -> int:
        """A bound on how far demand can run ahead of `capacity`, weighed by the discount."""
        demand = self._demand
        if capacity is None or capacity >= demand.most:
            return 0
        key = capacity, discount, odds
        if key not in self._shortfalls:
            _, stretch = self._walk(capacity, discount)
            bound = float(((stretch + odds) / self._rates).min())
            # A load within a hair of 1 has no rate on the list; the cap leaves it too large.
            cap = (demand.periods or 1e12) * (demand.most - capacity)
            self._shortfalls[key] = math.ceil(min(bound, cap))
        return self._shortfalls[key]

    def memory(self, capacity: int | None, discount: float) -> float:
        """Roughly the periods in which a shortfall's effect shrinks by a factor of e."""
        if capacity is None or capacity >= self._demand.most:
            return 0.0
        growth, _ = self._walk(capacity, discount)
        return 1 / max(-float(growth.min()), 1e-12)

    def _walk(self, capacity: int, discount: float) -> tuple[Floats, Floats]:
        """Per rate, the log growth of E exp θ(D − K) per period and over the worst stretch."""
        key = capacity, discount
        if key not in self._walks:
            steps = self._cumulants - (self._rates * capacity - math.log(discount))[:, None]
            transitions, periods = self._demand.transitions, self._demand.periods
            if transitions is None:
                growth, stretch = steps.sum(axis=1) / steps.shape[1], self._worst_stretch(steps)
                if periods is None:
                    stretch[growth > 0] = np.inf
            else:
                growth, stretch = _markov_walk(steps, transitions)
                if periods is not None:
                    stretch = np.minimum(stretch, periods * np.maximum(steps.max(axis=1), 0))
            self._walks[key] = growth, stretch
        return self._walks[key]

    def _worst_stretch(self, steps: Floats) -> Floats:
        demand = self._demand
        if demand.parts == 1:
            return np.maximum(steps[:, 0], 0) * (demand.periods or 1)
        cycles = 1 if demand.is_forecast else 2 + (demand.periods or 0) // demand.parts
        sums = np.tile(steps, cycles).cumsum(axis=1)
        lowest = np.minimum(np.minimum.accumulate(sums, axis=1), 0)
        return np.asarray((sums - lowest).max(axis=1))


def _markov_walk(steps: Floats, transitions: Floats) -> tuple[Floats, Floats]:
    """The factor is the largest entry of b = (I − Q)⁻¹1, which has Qb <= b and b >= 1."""
    growth, stretch = np.full((2, len(steps)), np.inf)
    for index in np.flatnonzero(steps.max(axis=1) < NEGLIGIBLE):
        tilted = np.exp(steps[index])[:, None] * transitions
        growth[index] = math.log(max(np.abs(np.linalg.eigvals(tilted)).max(), 1e-300))
        if growth[index] < -1e-12:
            visits = np.linalg.solve(np.eye(len(tilted)) - tilted, np.ones(len(tilted)))
            stretch[index] = math.log(max(np.abs(visits).max(), 1))
    return growth, stretch


def _cumulant(pmf: Pmf, rates: Floats) -> Floats:
    """ψ at each rate; an upper bound on it where the points are many enough to be binned."""
    points, weights = np.arange(len(pmf.weights)), pmf.weights
    width = -(-len(points) // _MOST_BINS)
    if width > 1:
        # Each point's mass goes to the ends of its bin, keeping the mean: exp is convex.
        bins, within = np.divmod(points, width)
        upper = weights * within / width
        weights = np.bincount(bins + 1, upper).astype(float)
        weights[:-1] += np.bincount(bins, pmf.weights - upper)
        points = np.arange(len(weights)) * width
    below_top = np.exp(np.multiply.outer(rates, points - points[-1])) @ weights
    return np.asarray(np.log(below_top + 1e-300) + rates * (pmf.least + points[-1]))
