"""Running a policy on drawn or past demand."""

import asyncio
from functools import partial

from fastapi import APIRouter, Request, Response
from starlette.datastructures import State

from basestock import Policy
from service.analysis import schemas
from service.analysis.simulation_request import read_request, request_for
from service.analysis.tasks import run_simulation
from service.http.bodies import read_body
from service.http.direct_route import DirectRoute
from service.http.json_body import read_document
from service.http.openapi import problem_replies
from service.http.query import read_wait
from service.jobs.callers import while_connected
from service.jobs.deferred import Work
from service.jobs.routes import ACCEPTED, WAIT, answer
from service.policies.lookup_routes import policy_asked
from service.policies.parameters import POLICY_ID, STAGES_SHOWN

router = APIRouter(route_class=DirectRoute, tags=["Analysis"])

KIND = "simulation"

_BODY = {
    "schema": request_for(STAGES_SHOWN).model_json_schema(),
    "example": {"periods": 100_000, "seed": 1, "base_stock": [14, 24]},
}


@router.post(
    "/policy/{id}/simulate",
    operation_id="simulate",
    summary="Run the policy, and other levels, on drawn or past demand",
    response_model=schemas.Simulation,
    response_description="Cost, service and stock under each way of ordering.",
    responses=ACCEPTED | problem_replies(400, 404, 413, 422, 429, 500, 503),
    openapi_extra={
        "parameters": [POLICY_ID, WAIT],
        "requestBody": {"content": {"application/json": _BODY}},
    },
)
async def simulation(request: Request) -> Response:
    """The uncapacitated levels are always run too, since that is what other tools would give."""
    policy_id, policy = await policy_asked(request)
    wait, body = read_wait(request.scope["query_string"], None), await read_body(request)
    work = await while_connected(request, _work(request.state, policy_id, policy, body))
    return await answer(request, work, wait, KIND, b" ".join([policy_id.encode(), body]))


async def prepare(state: State, payload: bytes) -> Work:
    policy_id, _, body = payload.partition(b" ")
    policy = await state.resolver.policy(policy_id.decode())
    return await _work(state, policy_id.decode(), policy, body)


async def _work(state: State, policy_id: str, policy: Policy, body: bytes) -> Work:
    stages = len(policy.model.stages)
    asked = await asyncio.to_thread(lambda: read_request(read_document(body or b"{}"), stages))
    shipped = await state.resolver.asker.shipped(policy_id, policy)
    return partial(state.pool.analyse, partial(run_simulation, shipped, asked))
