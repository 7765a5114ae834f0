"""The cost of a rule on one long sequence of random demand."""

import math
from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain
from solver.chain.process import When
from solver.methods.tuned.rule import Rule, limits_for
from solver.simulation.compiling import compiled_with
from solver.simulation.draws import draw_runs
from solver.simulation.ordering import UNLIMITED
from solver.simulation.step import empty_stock, load, order_up_to, orders_by_levels, step

_BATCHES = 40
_STUDENT_95 = 2.023  # with 39 degrees of freedom


class Trial:
    """Runs from `when`, laid end to end.

    Discounting for ever is the same as starting again with probability 1 − β each period, which
    gives every simulated period full weight.
    """

    def __init__(self, chain: Chain, when: When, periods: int, seed: int) -> None:
        rng, self._chain = np.random.default_rng(seed), chain
        self._annuity = chain.annuity(when.phase)
        lengths = _run_lengths(chain, when.phase, periods, rng)
        self._ages = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
        if chain.periods is None:
            states, self._demands = draw_runs(
                chain.demand.described, chain.unit, rng, self._ages, 0, sum(when)
            )
            self._rows, self._weights = states, np.ones(len(states))
        else:
            states, self._demands = draw_runs(
                chain.demand.described, chain.unit, rng, self._ages, *when
            )
            self._rows = (when.phase + self._ages) * chain.demand.states + states
            weights = chain.discount ** np.arange(lengths[0])
            self._weights = (weights / weights.mean())[self._ages]
        self._holding = np.append(np.cumsum(chain.echelon_holding[::-1])[::-1], 0)
        self._lead_times = np.array(chain.lead_times)

    @property
    def demand_std(self) -> float:
        return float(self._demands.std())

    @property
    def demand_mean(self) -> float:
        return float(self._demands.mean())

    def batches(self, rule: Rule, capacities: Sequence[int | None] | None = None) -> Floats:
        """Nearly independent estimates of the cost."""
        limits = np.array([each or UNLIMITED for each in capacities or limits_for(self._chain)])
        means = _simulate(
            *rule,
            limits,
            self._lead_times,
            self._holding,
            self._chain.backorder,
            np.array([each.fixed_cost for each in self._chain.rules]),
            self._demands,
            self._rows,
            self._ages,
            self._weights,
        )
        return self._annuity * means


def mean_and_error(batches: Floats) -> tuple[float, float]:
    """The estimate and its 95% half-width."""
    return float(batches.mean()), _STUDENT_95 * float(batches.std(ddof=1)) / math.sqrt(_BATCHES)


def _run_lengths(chain: Chain, phase: int, periods: int, rng: np.random.Generator) -> Ints:
    if chain.periods is not None:
        length = chain.periods - phase
        return np.full(_BATCHES * -(-periods // (length * _BATCHES)), length)
    runs = int(periods * (1 - chain.discount))
    if runs < 4:
        return np.array([periods])
    # One length from each of equally likely slices of the geometric law.
    chances = (rng.permutation(runs) + 1 - rng.random(runs)) / runs
    return np.asarray(1 + np.log(chances) // math.log(chain.discount), dtype=np.int64)


@compiled_with(step, order_up_to)
def _simulate(
    levels: Ints,
    stock_caps: Ints,
    start: Ints,
    gaps: Ints,
    sizes: Ints,
    capacities: Ints,
    lead_times: Ints,
    holding: Floats,
    backorder: float,
    fixed_costs: Floats,
    demands: Ints,
    rows: Ints,
    ages: Ints,
    weights: Floats,
) -> Floats:
    stock, orders = empty_stock(len(lead_times)), np.zeros(len(lead_times), np.int64)
    means, periods = np.zeros(_BATCHES), len(demands)
    for batch in range(_BATCHES):
        total = 0.0
        for now in range(batch * periods // _BATCHES, (batch + 1) * periods // _BATCHES):
            if ages[now] == 0:
                load(stock, start, lead_times, now)
            orders_by_levels(stock, levels, gaps, rows[now], capacities, stock_caps, sizes, orders)
            cost = step(
                stock, orders, demands[now], now, lead_times, holding, backorder, fixed_costs
            )
            total += weights[now] * cost
        means[batch] = total * _BATCHES / periods
    return means
