"""What is asked: a serial chain, its demand and its horizon."""

from functools import cache
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.limits import MAX_COST, MAX_LEAD_TIME, MAX_QUANTITY, MAX_STAGES, MIN_COST, MIN_UNIT
from solver.model import consistency
from solver.model.demand import TaggedDemand
from solver.model.distributions import PositiveQuantity, Quantity
from solver.model.horizon import TaggedHorizon
from solver.validation import ANY_CASE, NUMERIC, Spec, parse

Rate = Annotated[float, Field(ge=MIN_COST, le=MAX_COST), NUMERIC]
Unit = Annotated[float, Field(ge=MIN_UNIT, le=MAX_QUANTITY), NUMERIC]
_Price = Annotated[float, Field(ge=0, le=MAX_COST), NUMERIC]


class Stage(Spec):
    """One site of the chain."""

    holding_cost: Rate = Field(
        description="Cost per unit and period of stock here. Positive, and not rising upstream."
    )
    capacity: PositiveQuantity | None = Field(
        None, description="The most that the stage can order in a period; null for no limit."
    )
    lead_time: Annotated[int, Field(ge=0, le=MAX_LEAD_TIME), NUMERIC] = Field(
        0, description="Whole periods that its orders spend in transit."
    )
    order_multiple: PositiveQuantity | None = Field(
        None, description="Its order is a multiple of this. Demand and stock are not rounded to it."
    )
    min_order: Quantity = Field(0.0, description="Its order is 0, or at least this.")
    fixed_cost: _Price = Field(0.0, description="Charged in each period in which it orders.")


class Model(Spec):
    """A serial supply chain. Stage 1 faces the customer; the last buys from a supplier."""

    stages: tuple[Stage, ...] = Field(
        min_length=1, max_length=MAX_STAGES, description="From the customer's end upstream."
    )
    backorder_cost: Rate = Field(description="Cost per unit and period of unmet demand.")
    demand: TaggedDemand = Field(description="The customers' demand per period.")
    horizon: TaggedHorizon = Field(description="What is minimised: finite, discounted or average.")
    purchase_cost: _Price = Field(0.0, description="Paid to the supplier per unit.")
    price: _Price = Field(0.0, description="Paid by the customer per unit.")
    unit: Unit = Field(
        1.0,
        description="The step of all quantities, demand included: 0.1 for tenths. "
        "For packs, use `order_multiple`.",
    )
    method: Annotated[Literal["auto", "exact", "approximate"], ANY_CASE] = Field(
        "auto", description="`exact` refuses rather than approximate; `approximate` is quick."
    )

    @classmethod
    def parse(cls, data: object) -> Self:
        """Build a model from plain data, raising InputError with every fault found."""
        return parse(cls, data)

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        consistency.check(self)
        return self


def fields_in_use(model: Model) -> frozenset[str]:
    """The fields of the model and of its stages that have a value other than their default."""
    return frozenset(
        name
        for part in (model, *model.stages)
        for name, default in _defaults(type(part)).items()
        if getattr(part, name) != default
    )


@cache
def _defaults(spec: type[Spec]) -> dict[str, object]:
    return {name: field.default for name, field in spec.model_fields.items()}
