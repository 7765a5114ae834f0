"""The replies as OpenAPI shows them. Routes send plain data; tests hold it to these shapes."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from solver import Model

Optimality = Annotated[
    Literal["exact", "approximate"], Field(description="`exact` only where that is proven.")
]
Warnings = Annotated[list[str], Field(description="What was rounded or assumed.")]
CostError = Annotated[float, Field(description="The 95% half-width of a simulated cost, else 0.")]
PolicyId = Annotated[str, Field(description="A hash of the model's meaning; safe to store.")]


class Levels(BaseModel):
    period: int
    state: int
    base_stock: list[float | None]


class SolvedPolicy(BaseModel):
    id: PolicyId
    status: Literal["solved"]
    policy: Literal["mebs", "base_stock", "table"] = Field(
        description="Modified echelon base stock; echelon levels cut by capacity and supply; "
        "or a table, where no one level per stage describes the orders."
    )
    method: str = Field(description="The method that solved it.")
    optimality: Optimality
    base_stock: list[float | None] | None = Field(
        description="The echelon levels of period 1, state 1. An entry is null where the stage "
        "orders nothing. Null for a `table`.",
        examples=[[15, 27]],
    )
    levels: list[Levels] | None = Field(description="The same for every period and demand state.")
    stock_caps: list[float | None] | None = Field(
        description="The most that each stage lets itself have after ordering, on hand and in "
        "transit. An entry is null where there is no cap. Null for a `table`.",
        examples=[[None, 10]],
    )
    cost: float = Field(
        description="Per period for `average`; else the expected total from the best stock."
    )
    lower_bound: float = Field(description="No policy costs less.")
    cost_error: CostError
    model: Model = Field(description="As understood, with defaults filled in.")
    warnings: Warnings


class PendingSolve(BaseModel):
    id: PolicyId
    status: Literal["queued", "running"]
    progress: float = Field(ge=0, le=1, description="The fraction done.")


class Orders(BaseModel):
    orders: list[float] = Field(description="What each stage orders now.", examples=[[7, 9]])
    echelon_before: list[float] = Field(description="Stock at each stage and below it.")
    echelon_after: list[float] = Field(description="The same once the orders are placed.")
    limited_by: list[Literal["target", "capacity", "supply", "downstream_capacity"]] = Field(
        description="Why each order is no larger: the level is reached, the stage's capacity, "
        "the stock upstream, or more could not be moved on."
    )
    optimality: Optimality
    warnings: Warnings


class ExpectedCost(BaseModel):
    cost: float = Field(
        description="From this state to the end, discounted to its period; per period for "
        "`average`."
    )
    cost_error: CostError
    optimality: Optimality
    warnings: Warnings


class TableRow(Orders):
    stock: list[float] = Field(description="x1, x2 and so on.")


class OrderTable(BaseModel):
    rows: list[TableRow] = Field(description="One per combination of stock; x1 changes fastest.")
