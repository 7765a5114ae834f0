"""Posting a model, and asking how its solve stands."""

import asyncio
from typing import Any

from fastapi import APIRouter, Request, Response

from basestock import Policy
from service.http.bodies import read_body
from service.http.direct_route import DirectRoute
from service.http.json_body import read_document
from service.http.openapi import RETRY_AFTER, problem_replies
from service.http.query import read_query, read_wait
from service.http.responses import json_reply
from service.jobs.job import Job
from service.jobs.routes import accepted
from service.limits import DEFAULT_WAIT_SECONDS
from service.policies import parameters, schemas
from service.policies.admission import admit
from service.policies.examples import EXAMPLES
from service.policies.replies import job_reply, policy_reply
from service.policies.resolver import PolicyResolver

router = APIRouter(route_class=DirectRoute, tags=["Solving"])

PENDING: dict[int | str, dict[str, Any]] = {
    202: {
        "model": schemas.PendingSolve,
        "description": "Not solved yet; ask at `Location`.",
        "headers": RETRY_AFTER | {"Location": {"schema": {"type": "string"}}},
    }
}
_MODEL_BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": {"$ref": "#/components/schemas/Model"}, "examples": EXAMPLES}
    },
}


@router.post(
    "/solve",
    operation_id="solve",
    summary="Solve a model",
    response_model=schemas.SolvedPolicy,
    response_description="The policy.",
    responses=PENDING | problem_replies(400, 413, 422, 429, 500, 503),
    openapi_extra={"parameters": parameters.SOLVE, "requestBody": _MODEL_BODY},
)
async def solve(request: Request) -> Response:
    """Stores the model for good and answers with its policy. Posting again is always safe."""
    resolver: PolicyResolver[Policy] = request.state.resolver
    wait = read_wait(request.scope["query_string"], DEFAULT_WAIT_SECONDS)
    body = await read_body(request)
    admitted = await asyncio.to_thread(lambda: admit(read_document(body)))
    found = await resolver.submit(admitted, wait)
    return await _reply(request, admitted.id, found)


@router.get(
    "/policy/{id}",
    operation_id="getPolicy",
    summary="Get a policy, or the progress of its solve",
    response_model=schemas.SolvedPolicy,
    response_description="The policy.",
    responses=PENDING | problem_replies(404, 422, 500, 503),
    openapi_extra={"parameters": parameters.POLICY},
)
async def policy(request: Request) -> Response:
    """Answers as `POST /solve` does, and with a problem where the solve failed."""
    resolver: PolicyResolver[Policy] = request.state.resolver
    policy_id = request.path_params["id"].lower()
    wait = read_wait(request.scope["query_string"], None)
    return await _reply(request, policy_id, await resolver.poll(policy_id, wait))


@router.delete(
    "/policy/{id}",
    operation_id="deletePolicy",
    summary="Remove a model, and stop its solve",
    status_code=204,
    response_class=Response,
    response_description="It is removed.",
    responses=problem_replies(404, 422, 503),
    openapi_extra={"parameters": [parameters.POLICY_ID]},
)
async def delete(request: Request) -> Response:
    """Equal models share an id, so this removes it for every item that uses it."""
    resolver: PolicyResolver[Policy] = request.state.resolver
    read_query(request.scope["query_string"], {})
    await resolver.delete(request.path_params["id"].lower())
    return Response(status_code=204)


async def _reply(request: Request, policy_id: str, found: Policy | Job) -> Response:
    if isinstance(found, Job):
        return accepted(request, f"/policy/{policy_id}", job_reply(found))
    # Off the loop, since there may be tens of thousands of levels.
    return await asyncio.to_thread(lambda: json_reply(policy_reply(policy_id, found)))
