"""A model's plain dict, read into numbers that are counted in multiples of its `unit`."""

import math
from typing import NamedTuple

import numpy as np
from scipy import stats

TAIL = 1e-15


class Demand(NamedTuple):
    """One period's demand: a mass function per state, and how the states move."""

    masses: list
    transitions: np.ndarray
    moves_first: bool


class Chain:
    def __init__(self, model):
        horizon, stages = model["horizon"], model["stages"]
        self.unit = unit = model.get("unit", 1)
        self.average = horizon["type"] == "average"
        self.periods = horizon.get("periods")
        self.discount = horizon.get("discount", 1.0)

        interest = 1 - self.discount
        purchase, price = model.get("purchase_cost", 0), model.get("price", 0)
        self.holding = [(stage["holding_cost"] + purchase * interest) * unit for stage in stages]
        self.backorder = (model["backorder_cost"] + (price - purchase) * interest) * unit
        self.leads = [stage.get("lead_time", 0) for stage in stages]
        self.capacities = [
            math.inf if stage.get("capacity") is None else self.down(stage["capacity"])
            for stage in stages
        ]
        self.multiples = [self.nearest(stage.get("order_multiple") or unit) for stage in stages]
        self.minimums = [stage.get("min_order", 0) / unit - 1e-9 for stage in stages]
        self.fixed_costs = [stage.get("fixed_cost", 0) for stage in stages]
        self.demands = self._demands(model["demand"])
        self.states = len(self.demands[0].masses)

    def allows(self, stage, order):
        return order == 0 or (order % self.multiples[stage] == 0 and order >= self.minimums[stage])

    def down(self, quantity):
        return math.floor(quantity / self.unit + 1e-9)

    def nearest(self, quantity):
        return self.down(quantity + self.unit / 2)

    def _demands(self, demand):
        """One `Demand` per period of a forecast, or a single one that holds for all periods."""
        match demand["type"]:
            case "forecast":
                return [Demand([self._mass(d)], np.eye(1), False) for d in demand["periods"]]
            case "seasonal":
                masses = [self._mass(season) for season in demand["seasons"]]
                return [Demand(masses, np.roll(np.eye(len(masses)), 1, axis=1), False)]
            case "markov":
                masses = [self._mass(state) for state in demand["states"]]
                rows = np.array(demand["transitions"], dtype=float)
                moves_first = demand.get("demand_from", "next_state") == "next_state"
                return [Demand(masses, rows / rows.sum(axis=1, keepdims=True), moves_first)]
        return [Demand([self._mass(demand)], np.eye(1), False)]

    def _mass(self, demand):
        mean, std = demand.get("mean"), demand.get("std")
        match demand["type"]:
            case "discrete":
                return self._binned(demand["values"], demand["probabilities"])
            case "empirical":
                return self._binned(demand["history"], np.ones(len(demand["history"])))
            case "poisson":
                return self._counted(stats.poisson(mean))
            case "negative_binomial":
                return self._counted(stats.nbinom(mean**2 / (std**2 - mean), mean / std**2))
            case "normal":
                return self._rounded(stats.norm(mean, std))
            case "gamma":
                return self._rounded(stats.gamma((mean / std) ** 2, scale=std**2 / mean))
        raise ValueError(f"unknown demand type {demand['type']}")

    def _binned(self, values, weights):
        mass = np.bincount([self.nearest(value) for value in values], weights)
        return mass / mass.sum()

    def _counted(self, law):
        values = np.arange(law.isf(TAIL) + 1)
        return self._binned(values, law.pmf(values))

    def _rounded(self, law):
        edges = (np.arange(self.down(law.isf(TAIL)) + 2) + 0.5) * self.unit
        return -np.diff(law.sf(edges), prepend=1.0, append=0.0)
