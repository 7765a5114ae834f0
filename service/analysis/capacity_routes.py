"""Capacity planning. A study is one job for the solve pool, and nothing of it is stored."""

import asyncio
from typing import Any

from fastapi import APIRouter, Request, Response

from service.analysis import schemas
from service.description import problem_replies
from service.documents import read_document
from service.jobs.runner import Effort, Job, Runner
from service.policies.examples import TABLE_1
from service.policies.ids import id_of
from service.query import read_query
from service.web import DirectRoute, read_body
from solver.capacity import estimate
from solver.capacity_study import CapacityStudy
from solver.validation import parse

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
    responses=problem_replies(400, 413, 422, 500),
    openapi_extra={"requestBody": _body()},
)
async def capacity(request: Request) -> Response:
    """A capacity that is too small for the demand is marked so, and spoils no other."""
    runner: Runner = request.state.runner
    read_query(request.scope["query_string"], {})
    job, effort = await asyncio.to_thread(_admit, await read_body(request))
    return Response(await runner.run(job, effort), media_type="application/json")


def _admit(body: bytes) -> tuple[Job, Effort]:
    study = parse(CapacityStudy, read_document(body))
    model = study.model.with_capacity(None)
    return Job(id_of(model), model, study), Effort(*estimate(study))
