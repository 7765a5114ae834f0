"""The replies as OpenAPI shows them. Routes send plain data; tests hold it to these shapes."""

from typing import Literal

from pydantic import BaseModel, Field

from service.policies.schemas import Optimality, SolvedPolicy, Warnings


class Echelon(BaseModel):
    stage: int
    base_stock: float | None = Field(description="Its level; null where it orders nothing.")
    value: list[float] = Field(
        description="Its value function, taken at the stock on hand here plus all stock below."
    )
    value_in_transit: list[list[float]] = Field(
        description="One more curve per period of lead time, taken at that stock plus the next "
        "arrival, the next two, and so on."
    )
    penalty: list[float] = Field(
        description="The induced penalty: what it costs if the stage can order only up to here."
    )


class Decomposition(BaseModel):
    period: int
    state: int
    positions: list[float] = Field(description="Echelon stock; every curve has a figure for each.")
    echelons: list[Echelon]
    band: float | None = Field(
        description="The most that a stage above the bottleneck may hold for the values to add "
        "up to the cost; null for any amount."
    )
    optimality: Optimality
    warnings: Warnings


class CapacityPoint(BaseModel):
    capacity: float
    status: Literal["solved", "too_small", "too_large"] = Field(
        description="Too small for the demand, or too large a model to solve: then the figures "
        "are null and `warnings` says why."
    )
    cost: float | None = Field(description="As from `POST /solve`.")
    cost_error: float | None = Field(description="The 95% half-width of a simulated cost, else 0.")
    total_cost: float | None = Field(description="`cost` + `fixed_cost` + `unit_cost` × capacity.")
    above_uncapacitated: float | None = Field(
        description="The excess over `uncapacitated_cost`, as a fraction of it; null if only "
        "that is 0."
    )
    base_stock: list[float | None] | None = Field(description="The levels of period 1, state 1.")
    optimality: Optimality | None
    periods_to_settle: int | None = Field(
        description="With `settling`: the least horizon from which on period 1's levels are "
        "those of the infinite horizon."
    )
    warnings: Warnings


class CapacityPlan(BaseModel):
    points: list[CapacityPoint] = Field(description="In the order of `capacities`.")
    best_capacity: float | None = Field(
        description="The smallest with the least `total_cost`; null if none was solved."
    )
    uncapacitated_cost: float = Field(description="With no limit at any stage.")
    warnings: Warnings


class FillRatePolicy(SolvedPolicy):
    backorder_cost: float = Field(description="The least that meets the target.")
    fill_rate: float = Field(description="The share of demand that is met in its own period.")
    fill_rate_error: float = Field(description="The 95% half-width of a simulated rate, else 0.")
    fill_rate_below: float | None = Field(
        description="With the next lower cost, which misses the target; null if even the lowest "
        "cost meets it."
    )
