"""What is asked: a model that lacks its backorder cost, and the fill rate to reach."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from solver.limits import MAX_COST, MAX_COST_RATIO, MIN_COST
from solver.messages import analysis as messages
from solver.model.consistency import adjusted_costs
from solver.model.model import Model
from solver.validation import NUMERIC, Spec

_CHEAPEST = 1e-3  # of stage 1's holding cost; any lower, and a backlog takes for ever to settle


class UnpricedModel(Model):
    """A model whose backorder cost is yet to be found."""

    backorder_cost: Annotated[float, Field(ge=0), NUMERIC] = Field(
        0.0, description="Leave it out: it is replaced."
    )

    def priced(self, backorder_cost: float) -> Model:
        return Model.parse(dict(self) | {"backorder_cost": backorder_cost})

    def cost_range(self) -> tuple[float, float]:
        """The backorder costs that may be tried, once the price and purchase cost are folded in."""
        holding, margin = adjusted_costs(self.model_copy(update={"backorder_cost": 0.0}))
        low = max(_CHEAPEST * holding[0] - min(margin, 0), MIN_COST)
        return low, max(min(MAX_COST_RATIO * min(holding) - margin, MAX_COST), low)

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        return self  # It is checked once it has a cost.


class Goal(Spec):
    """A fill rate to reach."""

    model: UnpricedModel = Field(description="As for a solve, but with no `backorder_cost`.")
    target: Annotated[float, NUMERIC] = Field(
        description="The share of demand to meet in its own period, such as 0.95.",
        json_schema_extra={"exclusiveMinimum": 0, "exclusiveMaximum": 1},
    )

    @field_validator("target")
    @classmethod
    def _check_share(cls, target: float) -> float:
        if not 0 < target < 1:
            raise ValueError(messages.TARGET_NOT_A_SHARE(given=target))
        return target
