"""What is minimised, and over how long."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.errors import InputError
from solver.limits import MAX_DISCOUNT, MAX_PERIODS
from solver.messages import model as messages
from solver.validation import ANY_CASE_TYPE, NUMERIC, Spec

_Discount = Annotated[float, Field(ge=0, le=1), NUMERIC]


class Finite(Spec):
    """The discounted cost that falls within a number of periods; no terminal value."""

    type: Literal["finite"] = "finite"
    periods: Annotated[int, Field(ge=1, le=MAX_PERIODS), NUMERIC] = Field(
        description="How many periods count."
    )
    discount: _Discount = Field(1.0, description="The worth today of a cost one period later.")


class Discounted(Spec):
    """The discounted cost for ever."""

    type: Literal["discounted"] = "discounted"
    discount: _Discount = Field(description="The worth today of a cost one period later; below 1.")

    @model_validator(mode="after")
    def _check_discount(self) -> Self:
        if self.discount > MAX_DISCOUNT:
            raise InputError.at(
                "discount",
                messages.DISCOUNT_TOO_HIGH(limit=MAX_DISCOUNT),
            )
        return self


class Average(Spec):
    """The long-run cost per period."""

    type: Literal["average"] = "average"


Horizon = Finite | Discounted | Average
TaggedHorizon = Annotated[Horizon, Field(discriminator="type"), ANY_CASE_TYPE]


def discount_of(horizon: Horizon) -> float:
    """β, which is 1 for the average cost."""
    return 1.0 if isinstance(horizon, Average) else horizon.discount
