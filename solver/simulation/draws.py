"""Random demand, drawn from the model's own description and rounded to whole units."""

import numba
import numpy as np
from scipy import special

from solver.arrays import Floats, Ints
from solver.model.demand import Demand, Forecast, Markov, Seasonal, parts_of, transition_matrix
from solver.model.distributions import (
    Discrete,
    Distribution,
    Empirical,
    Gamma,
    NegativeBinomial,
    Normal,
    Poisson,
)
from solver.units import all_units_nearest


def draw_runs(
    demand: Demand, unit: float, rng: np.random.Generator, ages: Ints, period: int, state: int
) -> tuple[Ints, Ints]:
    """The demand state at the start of each period, and that period's demand in units.

    `ages` counts the periods of one or more runs laid end to end. Each run starts at age 0, in
    `period` and `state`; those and the states returned count from 0.
    """
    parts = list(parts_of(demand).values())
    states = used = np.zeros(len(ages), dtype=np.int64)
    if isinstance(demand, Forecast):
        used = period + ages
    elif isinstance(demand, Seasonal):
        states = used = (state + ages) % len(parts)
    elif isinstance(demand, Markov):
        cumulative = transition_matrix(demand).cumsum(axis=1)
        states, following = _walk(cumulative, rng.random(len(ages)), ages, state)
        used = following if demand.demand_from == "next_state" else states
    counts = np.bincount(used, minlength=len(parts))
    drawn = np.concatenate([draw(*each, rng) for each in zip(parts, counts.tolist(), strict=True)])
    demands = all_units_nearest(drawn, unit).astype(np.int64)
    if len(parts) > 1:
        demands[np.argsort(used.astype(np.int16), kind="stable")] = demands.copy()
    return states, demands


def draw(distribution: Distribution, count: int, rng: np.random.Generator) -> Floats:
    """Independent demands in the user's quantities, not yet rounded."""
    match distribution:
        case Discrete(values=values, probabilities=weights):
            return _by_table(np.array(values), np.array(weights).cumsum(), rng.random(count))
        case Empirical(history=history):
            return rng.choice(np.array(history), count)
        case Poisson(mean=mean) if (reach := 9 * mean**0.5 + 25) < count / 20:
            counts = np.arange(max(int(mean - reach), 0), mean + reach, dtype=np.float64)
            return _by_table(counts, np.asarray(special.pdtr(counts, mean)), rng.random(count))
        case Poisson(mean=mean):
            return rng.poisson(mean, count).astype(float)
        case NegativeBinomial(mean=mean, std=std):
            scale = (std**2 - mean) / mean
            return rng.poisson(rng.gamma(mean / scale, scale, count)).astype(float)
        case Normal(mean=mean, std=std):
            return np.maximum(rng.normal(mean, std, count), 0)
        case Gamma(mean=mean, std=std):
            scale = max(std**2 / mean, mean * 1e-30)
            return rng.gamma(mean / scale, scale, count)


@numba.njit(cache=True, nogil=True)
def _walk(cumulative: Floats, chances: Floats, ages: Ints, first: int) -> tuple[Ints, Ints]:
    states, following = np.empty_like(ages), np.empty_like(ages)
    state = first
    for index in range(len(ages)):
        states[index] = state = first if ages[index] == 0 else state
        row = cumulative[state]
        following[index] = state = int(np.searchsorted(row, chances[index] * row[-1], "right"))
    return states, following


@numba.njit(cache=True, nogil=True)
def _by_table(values: Floats, cumulative: Floats, chances: Floats) -> Floats:
    """Inverts the distribution, starting each search from a table so that most take no step."""
    slices, total = 8 * len(values), cumulative[-1]
    starts = np.searchsorted(cumulative, np.arange(slices) * (total / slices), "right")
    for index, chance in enumerate(chances):
        found = starts[int(chance * slices)]
        while found < len(values) - 1 and cumulative[found] <= chance * total:
            found += 1
        chances[index] = values[found]
    return chances
