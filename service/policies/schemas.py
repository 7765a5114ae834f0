"""The schemas of replies that hold more than one result of the solver."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, create_model

from service.policies.replies import ACTION, POLICY

PolicyId = Annotated[str, Field(description="A hash of the model's meaning; safe to store.")]

SolvedPolicy = create_model(
    "SolvedPolicy", id=PolicyId, status=Literal["solved"], **POLICY.fields()
)
TableRow = create_model(
    "TableRow", stock=(list[float], Field(description="x1, x2 and so on.")), **ACTION.fields()
)
OrderTable = create_model(
    "OrderTable",
    rows=(
        list[TableRow],
        Field(description="One per combination of stock; x1 changes fastest."),
    ),
)


class PendingSolve(BaseModel):
    id: PolicyId
    status: Literal["queued", "running"]
    progress: float = Field(ge=0, le=1, description="The fraction done.")
