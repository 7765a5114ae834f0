"""Running a policy on drawn or past demand."""

from collections.abc import Callable
from functools import partial

from fastapi import APIRouter, Request, Response

from service.analysis import simulation_schemas
from service.analysis.simulation_request import read_request, request_for
from service.analysis.tasks import run_simulation
from service.http.json_body import read_document
from service.http.openapi import problem_replies
from service.http.query import read_query
from service.http.web import DirectRoute, read_body
from service.jobs.callers import while_connected
from service.jobs.local.pool import ProcessPool
from service.policies.lookup_routes import policy_asked
from service.policies.parameters import POLICY_ID, STAGES_SHOWN
from service.storage.records import encode_model, encode_tables

router = APIRouter(route_class=DirectRoute, tags=["Analysis"])

_BODY = {
    "schema": request_for(STAGES_SHOWN).model_json_schema(),
    "example": {"periods": 100_000, "seed": 1, "base_stock": [14, 24]},
}


@router.post(
    "/policy/{id}/simulate",
    operation_id="simulate",
    summary="Run the policy, and other levels, on drawn or past demand",
    response_model=simulation_schemas.Simulation,
    response_description="Cost, service and stock under each way of ordering.",
    responses=problem_replies(400, 404, 413, 422, 429, 500, 503),
    openapi_extra={
        "parameters": [POLICY_ID],
        "requestBody": {"content": {"application/json": _BODY}},
    },
)
async def simulation(request: Request) -> Response:
    """The uncapacitated levels are always run too, since that is what other tools would give."""
    memory, policy_id, policy = await policy_asked(request)
    read_query(request.scope["query_string"], {})
    body = await read_body(request)
    pool: ProcessPool = request.state.pool

    def task() -> Callable[[], bytes]:
        asked = read_request(read_document(body or b"{}"), len(policy.model.stages))
        model, tables = encode_model(policy_id, policy.model), encode_tables(policy_id, policy)
        return partial(run_simulation, policy_id, model, tables, asked)

    async def reply() -> bytes:
        return await pool.analyse(await memory.compute(policy_id, task))

    return Response(await while_connected(request, reply()), media_type="application/json")
