"""A simulation's reply as OpenAPI shows it."""

from pydantic import BaseModel, Field

from service.policies.schemas import Warnings

_ERROR = "Its 95% half-width; 0 in a replay."


class Step(BaseModel):
    state: int = Field(description="The season or Markov state in which the orders were placed.")
    orders: list[float]
    demand: float
    stock: list[float] = Field(description="At the end of the period; stage 1's less its backlog.")
    in_transit: list[float] = Field(description="The total on its way to each stage.")
    cost: float


class Figures(BaseModel):
    cost: float = Field(description="The mean per period.")
    cost_error: float = Field(description=_ERROR)
    fill_rate: float = Field(description="The share of demand that is met in its own period.")
    mean_stock: list[float] = Field(description="On hand at each stage at the end of a period.")
    mean_backlog: float


class Outcome(Figures):
    base_stock: list[float | None] | None = Field(
        description="The levels of the starting period and state; null for a table."
    )
    extra_cost: float = Field(description="`cost` less the policy's, on the same demand.")
    extra_cost_error: float = Field(description=_ERROR)
    total_cost: float | None = Field(
        description="The discounted total from `start`, as `/cost` computes it; null for the "
        "average horizon."
    )
    total_cost_error: float | None = Field(description=_ERROR)
    extra_total_cost: float | None = Field(description="`total_cost` less the policy's.")
    extra_total_cost_error: float | None = Field(description=_ERROR)
    mean_in_transit: list[float] = Field(description="On its way to each stage.")
    path: list[Step] | None = Field(description="With `path`: the first periods that count.")


class Simulation(Figures):
    """The first five figures are those of `own_levels` if they were sent, else of `policy`."""

    policy: Outcome
    own_levels: Outcome | None = Field(description="The `base_stock` that was sent.")
    uncapacitated_levels: Outcome = Field(
        description="The best levels if no stage had a limit, cut by the real capacities."
    )
    periods: int = Field(description="How many were counted.")
    warm_up: int = Field(description="How many were run before those.")
    start: dict[str, float | list[float]] = Field(
        description="The starting state, under the names of a look-up: `x1`, `in_transit1`, …"
    )
    warnings: Warnings
