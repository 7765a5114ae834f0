"""Posting a model, and asking how its solve stands."""

import asyncio
from typing import Any

from fastapi import APIRouter, Request, Response

from service.description import RETRY_AFTER, problem_replies
from service.documents import read_document
from service.jobs.runner import Job
from service.limits import DEFAULT_WAIT_SECONDS, MAX_WAIT_SECONDS
from service.policies import parameters, schemas
from service.policies.admission import admit
from service.policies.catalog import Catalog
from service.policies.examples import EXAMPLES
from service.policies.replies import job_reply, policy_reply
from service.query import number, read_query
from service.web import DirectRoute, json_reply, read_body
from solver import Policy

router = APIRouter(route_class=DirectRoute, tags=["Solving"])

_PENDING: dict[int | str, dict[str, Any]] = {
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
    responses=_PENDING | problem_replies(400, 413, 422, 500, 503),
    openapi_extra={"parameters": parameters.SOLVE, "requestBody": _MODEL_BODY},
)
async def solve(request: Request) -> Response:
    """Stores the model for good and answers with its policy. Posting again is always safe."""
    catalog: Catalog = request.state.catalog
    wait = _read_wait(request)
    body = await read_body(request)
    admitted = await asyncio.to_thread(lambda: admit(read_document(body)))
    found = await catalog.submit(admitted, DEFAULT_WAIT_SECONDS if wait is None else wait)
    return await _reply(request, admitted.policy_id, found)


@router.get(
    "/policy/{id}",
    operation_id="getPolicy",
    summary="Get a policy, or the progress of its solve",
    response_model=schemas.SolvedPolicy,
    response_description="The policy.",
    responses=_PENDING | problem_replies(404, 422, 500, 503),
    openapi_extra={"parameters": parameters.POLICY},
)
async def policy(request: Request) -> Response:
    """Answers as `POST /solve` does, and with a problem where the solve failed."""
    catalog: Catalog = request.state.catalog
    policy_id = request.path_params["id"].lower()
    return await _reply(request, policy_id, await catalog.poll(policy_id, _read_wait(request)))


def _read_wait(request: Request) -> float | None:
    return read_query(request.scope["query_string"], {"wait": _seconds}).get("wait")


def _seconds(text: str) -> float:
    if not 0 <= (seconds := number(text)) <= MAX_WAIT_SECONDS:
        raise ValueError(f"Give between 0 and {MAX_WAIT_SECONDS} seconds")
    return seconds


async def _reply(request: Request, policy_id: str, found: Policy | Job) -> Response:
    if isinstance(found, Job):
        location = f"{request.scope.get('root_path', '')}/policy/{policy_id}"
        return json_reply(job_reply(found), 202, {"Location": location, "Retry-After": "1"})
    # Off the loop, since there may be tens of thousands of levels.
    return await asyncio.to_thread(lambda: json_reply(policy_reply(policy_id, found)))
