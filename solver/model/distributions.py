"""The demand of one period."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solver.errors import InputError
from solver.limits import MAX_QUANTITY, MAX_VALUES, MAX_VARIATION, MIN_MEAN, PROBABILITY_SLACK
from solver.messages import model as messages
from solver.validation import ANY_CASE_TYPE, NUMERIC, Spec

Quantity = Annotated[float, Field(ge=0, le=MAX_QUANTITY), NUMERIC]
PositiveQuantity = Annotated[float, Field(gt=0, le=MAX_QUANTITY), NUMERIC]
_SkewedMean = Annotated[float, Field(ge=MIN_MEAN, le=MAX_QUANTITY), NUMERIC]
Probability = Annotated[float, Field(ge=0, le=1 + PROBABILITY_SLACK), NUMERIC]


def check_sum(field: str, probabilities: Sequence[float]) -> None:
    """Refuse probabilities whose sum is too far from 1 to be rounding."""
    total = math.fsum(probabilities)
    if abs(total - 1) > PROBABILITY_SLACK + 1e-12:
        raise InputError.at(
            field,
            messages.PROBABILITIES_SUM(total=total, slack=PROBABILITY_SLACK),
        )


def _check_variation(mean: float, std: float) -> None:
    if std > MAX_VARIATION * mean:
        raise InputError.at(
            "std",
            messages.STD_TOO_LARGE(limit=MAX_VARIATION),
        )


class Discrete(Spec):
    """Demand values with their probabilities."""

    type: Literal["discrete"] = "discrete"
    values: tuple[Quantity, ...] = Field(
        min_length=1,
        max_length=MAX_VALUES,
        fail_fast=True,
        description="In any order; repeats add up.",
    )
    probabilities: tuple[Probability, ...] = Field(
        min_length=1,
        max_length=MAX_VALUES,
        fail_fast=True,
        description="One per value. A sum within 0.001 of 1 is rescaled.",
    )

    @model_validator(mode="after")
    def _check_and_sort(self) -> Self:
        if len(self.values) != len(self.probabilities):
            raise InputError.at(
                "probabilities",
                messages.PROBABILITIES_COUNT(
                    probabilities=len(self.probabilities), values=len(self.values)
                ),
            )
        check_sum("probabilities", self.probabilities)
        shares = defaultdict(list)
        for value, probability in zip(self.values, self.probabilities, strict=True):
            if probability:
                shares[value].append(probability)
        values = tuple(sorted(shares))
        self.__dict__.update(
            values=values, probabilities=tuple(math.fsum(shares[value]) for value in values)
        )
        return self


class Empirical(Spec):
    """Demand drawn from past periods, all equally likely."""

    type: Literal["empirical"] = "empirical"
    history: tuple[Quantity, ...] = Field(
        min_length=1,
        max_length=MAX_VALUES,
        fail_fast=True,
        description="One figure per past period.",
    )


class Poisson(Spec):
    """Poisson demand."""

    type: Literal["poisson"] = "poisson"
    mean: Quantity = Field(description="Mean demand per period.")


class NegativeBinomial(Spec):
    """Whole-number demand that varies more than Poisson demand does."""

    type: Literal["negative_binomial"] = "negative_binomial"
    mean: _SkewedMean = Field(description="Mean demand per period.")
    std: PositiveQuantity = Field(description="Standard deviation; its square exceeds the mean.")

    @model_validator(mode="after")
    def _check_variance(self) -> Self:
        if self.std**2 <= self.mean:
            raise InputError.at(
                "std",
                messages.VARIANCE_BELOW_MEAN(
                    variance=self.std**2, mean=self.mean, least_std=math.sqrt(self.mean)
                ),
            )
        _check_variation(self.mean, self.std)
        return self


class Normal(Spec):
    """Normal demand, rounded to the nearest unit; all mass below half a unit counts as 0."""

    type: Literal["normal"] = "normal"
    mean: Quantity = Field(description="Mean demand per period, before rounding.")
    std: Quantity = Field(description="Standard deviation.")


class Gamma(Spec):
    """Gamma demand, rounded to the nearest unit."""

    type: Literal["gamma"] = "gamma"
    mean: _SkewedMean = Field(description="Mean demand per period, before rounding.")
    std: PositiveQuantity = Field(description="Standard deviation.")

    @model_validator(mode="after")
    def _check_spread(self) -> Self:
        _check_variation(self.mean, self.std)
        return self


Distribution = Discrete | Empirical | Poisson | NegativeBinomial | Normal | Gamma
TaggedDistribution = Annotated[Distribution, Field(discriminator="type"), ANY_CASE_TYPE]


def stated_mean(distribution: Distribution) -> float:
    """The mean as the user gave it, before any rounding to units."""
    if isinstance(distribution, Discrete):
        weights = distribution.probabilities
        return math.fsum(map(float.__mul__, distribution.values, weights)) / math.fsum(weights)
    if isinstance(distribution, Empirical):
        return math.fsum(distribution.history) / len(distribution.history)
    return distribution.mean


def stated_std(distribution: Distribution) -> float:
    """As `stated_mean`."""
    if isinstance(distribution, Discrete | Empirical):
        values = distribution.values if isinstance(distribution, Discrete) else distribution.history
        weights = distribution.probabilities if isinstance(distribution, Discrete) else None
        misses = np.array(values) - stated_mean(distribution)
        return math.sqrt(np.average(misses * misses, weights=weights))
    return math.sqrt(distribution.mean) if isinstance(distribution, Poisson) else distribution.std


def is_whole(distribution: Distribution) -> bool:
    """Whether it takes only whole numbers."""
    if isinstance(distribution, Discrete | Empirical):
        values = distribution.values if isinstance(distribution, Discrete) else distribution.history
        return all(map(float.is_integer, values))
    return isinstance(distribution, Poisson | NegativeBinomial)
