"""Demand that changes from period to period."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solver.arrays import Floats
from solver.errors import InputError
from solver.limits import MAX_MARKOV_STATES, MAX_PERIODS, MAX_SEASONS
from solver.messages import model as messages
from solver.model.distributions import Distribution, Probability, TaggedDistribution, check_sum
from solver.validation import ANY_CASE, ANY_CASE_TYPE, Spec


class Forecast(Spec):
    """A distribution for each period of a finite horizon."""

    type: Literal["forecast"] = "forecast"
    periods: tuple[TaggedDistribution, ...] = Field(
        min_length=1, max_length=MAX_PERIODS, description="One per period, the first first."
    )


class Seasonal(Spec):
    """A repeating cycle. A query's `state` is the season of the period being ordered for."""

    type: Literal["seasonal"] = "seasonal"
    seasons: tuple[TaggedDistribution, ...] = Field(
        min_length=1, max_length=MAX_SEASONS, description="One per period of the cycle."
    )


class Markov(Spec):
    """Demand whose distribution depends on the state of a Markov chain."""

    type: Literal["markov"] = "markov"
    states: tuple[TaggedDistribution, ...] = Field(
        min_length=1, max_length=MAX_MARKOV_STATES, description="The demand in each state."
    )
    transitions: tuple[
        Annotated[tuple[Probability, ...], Field(max_length=MAX_MARKOV_STATES, fail_fast=True)], ...
    ] = Field(
        max_length=MAX_MARKOV_STATES,
        description="A row per state: the probability of moving to each state.",
    )
    demand_from: Annotated[Literal["next_state", "current_state"], ANY_CASE] = Field(
        "next_state",
        description="`next_state`: the chain moves, then demand comes from the new state. "
        "`current_state`: demand comes from the state given, then the chain moves.",
    )

    @model_validator(mode="after")
    def _check_transitions(self) -> Self:
        count = len(self.states)
        if len(self.transitions) != count or any(len(row) != count for row in self.transitions):
            raise InputError.at("transitions", messages.TRANSITIONS_SHAPE(states=count))
        for index, row in enumerate(self.transitions):
            check_sum(f"transitions.{index}", row)
        return self


Demand = Distribution | Forecast | Seasonal | Markov
TaggedDemand = Annotated[Demand, Field(discriminator="type"), ANY_CASE_TYPE]


def parts_of(demand: Demand) -> dict[str, Distribution]:
    """The one-period distributions in order, by their field in the model."""
    match demand:
        case Forecast():
            name, parts = "periods", demand.periods
        case Seasonal():
            name, parts = "seasons", demand.seasons
        case Markov():
            name, parts = "states", demand.states
        case _:
            return {"demand": demand}
    return {f"demand.{name}.{index}": part for index, part in enumerate(parts)}


def state_count(demand: Demand) -> int:
    """How many values a query's `state` can take."""
    if isinstance(demand, Seasonal):
        return len(demand.seasons)
    return len(demand.states) if isinstance(demand, Markov) else 1


def transition_matrix(demand: Markov) -> Floats:
    """The transitions with each row rescaled to sum to 1."""
    matrix = np.array(demand.transitions)
    return np.asarray(matrix / matrix.sum(axis=1, keepdims=True))


def closed_classes(transitions: Floats) -> list[list[int]]:
    """The sets of states that the chain never leaves once it is in them."""
    reaches = (transitions > 0) | np.eye(len(transitions), dtype=bool)
    for _ in range(len(transitions).bit_length()):
        reaches = reaches @ reaches
    recurrent = (reaches <= reaches.T).all(axis=1)
    return [list(each) for each in sorted({tuple(row.nonzero()[0]) for row in reaches[recurrent]})]


def long_run_shares(transitions: Floats) -> Floats:
    """The share of time in each state, for a chain with one closed class."""
    (closed,) = closed_classes(transitions)
    balance = transitions[np.ix_(closed, closed)].T - np.eye(len(closed))
    balance[-1] = 1
    shares = np.zeros(len(transitions))
    shares[closed] = np.linalg.solve(balance, np.eye(len(closed))[-1])
    return shares
