"""The demand that the chain is run on, in blocks that keep memory small."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.model.demand import Forecast, parts_of, state_count
from solver.model.distributions import stated_mean
from solver.model.horizon import Average, Finite
from solver.model.model import Model
from solver.simulation.batches import batch_edges
from solver.simulation.draws import draw_runs
from solver.units import all_units_nearest, units_nearest

_BLOCK = 2**16
_FADED = 1e-7  # the worth of the periods at which an endless discounted run is cut off
_FILLING_PERIODS = 2_000


class Block(NamedTuple):
    """Consecutive periods. States count from 0."""

    ages: Ints  # 0 begins a run, from the starting stock
    rows: Ints  # of the levels
    states: Ints
    demands: Ints
    counted_before: int  # negative during a warm-up


class Schedule(NamedTuple):
    blocks: Iterable[Block]
    edges: Ints  # of the batches, in counted periods
    worth: Floats  # of a cost at each age; empty where no total is wanted
    runs: int = 1

    @property
    def periods(self) -> int:
        return int(self.edges[-1])


class Calendar:
    """Makes the schedules that start in one period and state, both counted from 0."""

    def __init__(self, model: Model, period: int, state: int) -> None:
        self._model, self._period, self._state = model, period, state
        self._states = state_count(model.demand)
        self._finite = model.horizon if isinstance(model.horizon, Finite) else None
        self.first_row = period * self._states + state
        self.rows = (self._finite.periods if self._finite else 1) * self._states

    def periods_that_count(self) -> int:
        """In a run for a finite or discounted total."""
        horizon = self._model.horizon
        if isinstance(horizon, Finite):
            return horizon.periods - self._period
        assert not isinstance(horizon, Average)
        return math.ceil(math.log(_FADED) / math.log(max(horizon.discount, _FADED)))

    def long_run(self, periods: int, warm_up: int, rng: np.random.Generator) -> Schedule:
        def blocks() -> Iterator[Block]:
            state = self._state
            for done in range(0, warm_up + periods, _BLOCK):
                # One period more is drawn, for the state in which the next block begins.
                ages = np.arange(min(_BLOCK, warm_up + periods - done) + 1)
                states, demands = self._draw(ages, state, rng)
                state = int(states[-1])
                yield self._block(done + ages[:-1], states[:-1], demands[:-1], done - warm_up)

        return Schedule(blocks(), batch_edges(periods), np.zeros(0))

    def repeated_runs(self, runs: int, rng: np.random.Generator) -> Schedule:
        length = self.periods_that_count()

        def blocks() -> Iterator[Block]:
            at_once = max(_BLOCK // length, 1)
            for done in range(0, runs, at_once):
                ages = np.tile(np.arange(length), min(at_once, runs - done))
                yield self._block(ages, *self._draw(ages, self._state, rng), done * length)

        return Schedule(blocks(), batch_edges(runs) * length, self._worth(length), runs)

    def replay(
        self, demand: Sequence[float], given: Sequence[int] | None, warm_up: int
    ) -> Schedule:
        ages = np.arange(len(demand))
        states = np.array(given) - 1 if given else (self._state + ages) % self._states
        demands = all_units_nearest(np.array(demand), self._model.unit).astype(np.int64)
        block = self._block(ages, states, demands, -warm_up)
        return Schedule([block], batch_edges(len(ages) - warm_up), self._worth(len(ages)))

    def stocking_up(self, slots: int, least_capacity: int) -> Schedule:
        """With the clock stopped: no demand, and then steady demand until the pipelines run."""
        demand = self._model.demand
        part = self._period if isinstance(demand, Forecast) else self._state
        mean = units_nearest(stated_mean(list(parts_of(demand).values())[part]), self._model.unit)
        demands = np.repeat([0, min(mean, least_capacity)], [_FILLING_PERIODS, slots])
        ages = np.arange(len(demands))
        rows, states = np.full_like(ages, self.first_row), np.full_like(ages, self._state)
        return Schedule(
            [Block(ages, rows, states, demands, 0)], batch_edges(len(ages)), np.zeros(0)
        )

    def _draw(self, ages: Ints, state: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
        return draw_runs(self._model.demand, self._model.unit, rng, ages, self._period, state)

    def _block(self, ages: Ints, states: Ints, demands: Ints, counted_before: int) -> Block:
        rows = (self._period + ages) * self._states + states if self._finite else states
        return Block(ages, rows, states, demands, counted_before)

    def _worth(self, length: int) -> Floats:
        horizon = self._model.horizon
        if isinstance(horizon, Average):
            return np.zeros(0)
        return np.power(horizon.discount, np.arange(length), dtype=np.float64)
