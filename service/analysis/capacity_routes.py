"""Capacity planning. A study is one job for the solve pool, and nothing of it is stored."""

import asyncio
from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response

from service.analysis import schemas
from service.analysis.tasks import read_study, study_capacity
from service.http.openapi import problem_replies
from service.http.query import read_query
from service.http.web import DirectRoute, read_body
from service.jobs.callers import while_connected
from service.jobs.local.pool import ProcessPool
from service.policies.examples import TABLE_1
from solver.hosting import CapacityStudy, estimate

router = APIRouter(route_class=DirectRoute, tags=["Analysis"])

_EXAMPLE = {"model": TABLE_1, "capacities": [9, 10, 11, 12, 15], "unit_cost": 2, "settling": True}


def _body() -> dict[str, Any]:
    schema = CapacityStudy.model_json_schema()
    del schema["$defs"]
    schema["properties"]["model"]["$ref"] = "#/components/schemas/Model"
    return {
        "required": True,
        "content": {"application/json": {"schema": schema, "example": _EXAMPLE}},
    }


@router.post(
    "/capacity",
    operation_id="planCapacity",
    summary="Compare capacities, and find the one to buy",
    response_model=schemas.CapacityPlan,
    response_description="The cost with each capacity.",
    responses=problem_replies(400, 413, 422, 429, 500),
    openapi_extra={"requestBody": _body()},
)
async def capacity(request: Request) -> Response:
    """A capacity that is too small for the demand is marked so, and spoils no other."""
    pool: ProcessPool = request.state.pool
    read_query(request.scope["query_string"], {})
    body = await read_body(request)
    await asyncio.to_thread(lambda: estimate(read_study(body)))  # A refusal does not queue.
    reply = await while_connected(request, pool.analyse(partial(study_capacity, body)))
    return Response(reply, media_type="application/json")
