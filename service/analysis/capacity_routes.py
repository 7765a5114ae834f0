"""Capacity planning. A study is one job for the solve pool; its policies are not stored."""

import asyncio
from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.datastructures import State

from basestock.hosting import CapacityStudy, estimate_study, parse
from service.analysis import schemas
from service.analysis.tasks import study_capacity
from service.http.bodies import read_body
from service.http.direct_route import DirectRoute
from service.http.json_body import read_document
from service.http.openapi import problem_replies
from service.http.query import read_wait
from service.jobs.deferred import Work
from service.jobs.routes import ACCEPTED, WAIT, answer
from service.policies.examples import TABLE_1

router = APIRouter(route_class=DirectRoute, tags=["Analysis"])

KIND = "capacity"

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
    responses=ACCEPTED | problem_replies(400, 413, 422, 429, 500, 503),
    openapi_extra={"parameters": [WAIT], "requestBody": _body()},
)
async def capacity(request: Request) -> Response:
    """A capacity that is too small for the demand is marked so, and spoils no other."""
    wait, body = read_wait(request.scope["query_string"], None), await read_body(request)
    return await answer(request, await prepare(request.state, body), wait, KIND, body)


async def prepare(state: State, body: bytes) -> Work:
    """A bad request is refused here, without waiting in the queue."""
    study = await asyncio.to_thread(lambda: parse(CapacityStudy, read_document(body)))
    await asyncio.to_thread(estimate_study, study)
    return partial(state.pool.analyse, partial(study_capacity, study))
