"""Posting a whole catalogue."""

from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from service.http.coded import WarningCodes
from service.http.direct_route import DirectRoute
from service.http.openapi import RETRY_AFTER, Problem, problem_replies
from service.http.query import read_wait
from service.http.responses import json_reply
from service.limits import DEFAULT_WAIT_SECONDS, MAX_BATCH_ITEMS, MAX_KEY_LENGTH
from service.policies import parameters
from service.policies.batch import Batches
from service.policies.examples import TABLE_1
from service.policies.held_bodies import HeldBodies

router = APIRouter(route_class=DirectRoute, tags=["Solving"])


class SolvedItem(BaseModel):
    """Either `error`, or `id` and `status` with the fields that go with that status."""

    key: Any = Field(description="As it was sent.")
    id: str | None = None
    status: Literal["solved", "queued", "running"] | None = None
    progress: float | None = Field(None, description="The fraction done, until it is solved.")
    base_stock: list[float | None] | None = None
    reorder_points: list[float | None] | None = None
    cost: float | None = None
    optimality: Literal["exact", "approximate"] | None = None
    warnings: list[str] | None = None
    warning_codes: WarningCodes | None = None
    error: Problem | None = None


class SolvedBatch(BaseModel):
    items: list[SolvedItem] = Field(description="In the order sent.")
    pending: int = Field(description="How many are `queued` or `running`: post those again.")


_ITEM = {
    "type": "object",
    "required": ["model"],
    "properties": {
        "key": {
            "type": "string",
            "maxLength": MAX_KEY_LENGTH,
            "description": "Sent back as it is.",
        },
        "model": {"$ref": "#/components/schemas/Model"},
    },
}
_BODY = {
    "schema": {
        "type": "object",
        "required": ["items"],
        "additionalProperties": False,
        "properties": {"items": {"type": "array", "maxItems": MAX_BATCH_ITEMS, "items": _ITEM}},
    },
    "example": {"items": [{"key": "A-100", "model": TABLE_1}]},
}


@router.post(
    "/solve/batch",
    operation_id="solveBatch",
    summary="Solve many models",
    response_model=SolvedBatch,
    response_description="Each item's id and levels, its progress, or its own error.",
    responses={200: {"headers": RETRY_AFTER}} | problem_replies(400, 413, 422, 429, 500, 503),
    openapi_extra={
        "parameters": parameters.SOLVE,
        "requestBody": {"required": True, "content": {"application/json": _BODY}},
    },
)
async def solve_batch(request: Request) -> Response:
    """Solves go on when `wait` runs out. Post the unfinished items again until `pending` is 0."""
    batches: Batches = request.state.batches
    bodies: HeldBodies = request.state.bodies
    wait = read_wait(request.scope["query_string"], DEFAULT_WAIT_SECONDS)
    items = await batches.solve(bodies.read(request), wait)
    pending = sum("progress" in item for item in items)
    headers = {"Retry-After": "1"} if pending else None
    return json_reply({"items": items, "pending": pending}, headers=headers)
