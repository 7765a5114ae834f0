"""Demand over time, in whole units.

The recursions run over *phases*, each with some demand states. A finite horizon has a phase per
period. An infinite one repeats a cycle of phases: one per season, or a single one.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.chain.expectation import Expectation
from solver.chain.pmf import Pmf
from solver.model.demand import Demand, Forecast, Markov, parts_of, transition_matrix
from solver.model.distributions import Discrete, Empirical


class When(NamedTuple):
    """A phase and a demand state within it, both counted from 0."""

    phase: int
    state: int


class DemandProcess:
    """The distributions of a model's demand and the order in which they apply."""

    def __init__(
        self, demand: Demand, periods: int | None, load: Callable[[], Sequence[Pmf]]
    ) -> None:
        self._load = load  # Deferred, since a look-up in a stored policy needs no distribution.
        self.described = demand
        self._described = parts_of(demand).values()
        self.periods = periods
        self.parts = len(self._described)
        markov = demand if isinstance(demand, Markov) and self.parts > 1 else None
        self.transitions = transition_matrix(markov) if markov else None
        self.moves_first = markov is not None and markov.demand_from == "next_state"
        self.is_forecast = isinstance(demand, Forecast)
        self._part_per_phase = self.is_forecast or (periods is None and markov is None)
        self.phases = periods or (self.parts if self._part_per_phase else 1)
        self.states = 1 if self._part_per_phase else self.parts

    @cached_property
    def pmfs(self) -> Sequence[Pmf]:
        return self._load()

    @cached_property
    def most(self) -> int:
        """The largest demand of any period."""
        return max(pmf.most for pmf in self.pmfs)

    @cached_property
    def means(self) -> list[float]:
        return [pmf.mean for pmf in self.pmfs]

    @cached_property
    def std(self) -> float:
        """The mean of the parts' standard deviations."""
        return sum(pmf.std for pmf in self.pmfs) / self.parts

    def size(self) -> int:
        """Bytes held by the model's demand and, once they are loaded, by the distributions."""
        listed = sum(
            2 * len(part.values) if isinstance(part, Discrete) else len(part.history)
            for part in self._described
            if isinstance(part, Discrete | Empirical)
        )
        loaded = sum(pmf.weights.nbytes for pmf in self.__dict__.get("pmfs", ()))
        return 1_500 * self.parts + 32 * listed + loaded

    def when(self, period: int, state: int) -> When:
        """The phase and state of a query, whose period and state count from 1."""
        if self.periods is not None:
            return When(period - 1, state - 1)
        return When(state - 1, 0) if self._part_per_phase else When(0, state - 1)

    def expectations(self) -> Callable[[int], Expectation]:
        """The expectation of each phase. They keep work space, so each solve makes its own."""
        if self.is_forecast:
            return lambda phase: Expectation([self.pmfs[phase]])
        if self._part_per_phase:
            return [Expectation([pmf]) for pmf in self.pmfs].__getitem__
        shared = Expectation(self.pmfs, self.moves, self.moves_first)
        return lambda _: shared

    @cached_property
    def moves(self) -> Floats:
        """The transition matrix from the states of one phase to those of the next."""
        if self.transitions is not None:
            return self.transitions
        return np.eye(self.states)[np.arange(1, self.states + 1) % self.states]
