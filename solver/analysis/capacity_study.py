"""What capacity planning is asked: a model, the capacities to try, and their price."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.analysis.settling import ALREADY_FINITE
from solver.errors import InputError
from solver.limits import MAX_COST, MAX_STAGES
from solver.model.distributions import Quantity
from solver.model.horizon import Finite
from solver.model.model import Model, Stage
from solver.validation import NUMERIC, Spec

MAX_CAPACITIES = 100

_Price = Annotated[float, Field(ge=0, le=MAX_COST), NUMERIC]


class _OpenStage(Stage):
    capacity: Quantity | None = None


class _OpenModel(Model):
    """A model whose capacities are yet to be set, so that none of them can be too small."""

    stages: tuple[_OpenStage, ...] = Field(
        min_length=1, max_length=MAX_STAGES, description=Model.model_fields["stages"].description
    )

    def with_capacity(self, capacity: float | None) -> Model:
        """Stage 1 gets `capacity`, and a smaller one upstream is raised to it. None lifts all."""
        upstream = [
            None if capacity is None or stage.capacity is None else max(stage.capacity, capacity)
            for stage in self.stages[1:]
        ]
        stages = [
            dict(stage) | {"capacity": limit}
            for stage, limit in zip(self.stages, [capacity, *upstream], strict=True)
        ]
        return Model.parse(dict(self) | {"stages": stages})

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        self.with_capacity(None)
        return self


class CapacityStudy(Spec):
    """Capacities to compare at stage 1."""

    model: _OpenModel = Field(description="Its own capacity at stage 1 is replaced.")
    capacities: tuple[Quantity, ...] = Field(
        min_length=1,
        max_length=MAX_CAPACITIES,
        description="Stage 1 gets each in turn, and a smaller one upstream is raised to it.",
    )
    unit_cost: _Price = Field(
        0.0, description="The price of each unit of capacity, on the scale of `cost`."
    )
    fixed_cost: _Price = Field(
        0.0, description="The part of the price that is the same for every capacity."
    )
    settling: bool = Field(
        False, description="Also find how many periods the finite-horizon levels take to settle."
    )

    @model_validator(mode="after")
    def _check_settling(self) -> Self:
        if self.settling and isinstance(self.model.horizon, Finite):
            raise InputError.at("settling", ALREADY_FINITE)
        return self
