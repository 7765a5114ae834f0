"""Asking a solved policy: today's orders, the cost from here, and a table of orders."""

import asyncio
from collections.abc import Callable
from functools import partial
from operator import methodcaller
from time import time
from typing import TypeVar

from fastapi import APIRouter, Request, Response

from basestock import Policy
from basestock.hosting import ready_action
from service.http.direct_route import DirectRoute
from service.http.json_body import read_batch
from service.http.openapi import parameter, problem_replies
from service.http.query import read_wait
from service.http.responses import json_reply
from service.jobs.callers import while_connected
from service.limits import DEFAULT_WAIT_SECONDS, MAX_TABLE_ROWS, MAX_TABLE_SECONDS, MAX_WAIT_SECONDS
from service.policies import action_schemas, parameters, schemas
from service.policies.actions import ActionBatch
from service.policies.held_bodies import HeldBodies
from service.policies.replies import ACTION, COST
from service.policies.resolver import PolicyResolver
from service.policies.state_params import read_state_params
from service.policies.table import table_reply

T = TypeVar("T")

router: APIRouter = APIRouter(route_class=DirectRoute, tags=["Looking up"])

_PROBLEMS = problem_replies(404, 422, 500, 503)
_LEAST_WAIT_SECONDS = 0.5  # With none at all, a policy that is not in memory would never be loaded.
_WAIT = parameter(
    "wait",
    "Seconds to spend on policies that must be loaded or solved first. Items that are then still "
    f"unanswered get an error with status 503. Default: {DEFAULT_WAIT_SECONDS}.",
    {"type": "number", "minimum": 0, "maximum": MAX_WAIT_SECONDS},
)


@router.get(
    "/policy/{id}/action",
    operation_id="getAction",
    summary="What to order now",
    response_model=ACTION.schema,
    response_description="The order of each stage, stage 1 first.",
    responses=_PROBLEMS,
    openapi_extra={"parameters": parameters.LOOKUP},
)
async def action(request: Request) -> Response:
    """The best orders from this stock. Among equally good ones, the smallest."""
    policy_id, policy = await policy_asked(request)
    stock, context = read_state_params(request.scope["query_string"], len(policy.model.stages))
    answer = ready_action(policy, stock, **context)
    if answer is None:
        answer = await ask(request, policy_id, policy, methodcaller("action", stock, **context))
    return json_reply(ACTION.data(answer))


@router.post(
    "/actions",
    operation_id="getActions",
    summary="What to order now, for many items",
    response_model=action_schemas.ActionAnswers,
    response_description="The orders or the error of each item.",
    responses=problem_replies(400, 413, 422, 429),
    openapi_extra={"parameters": [_WAIT], "requestBody": action_schemas.request_body()},
)
async def actions(request: Request) -> Response:
    """A bad item gets its own error and spoils no other. Nothing is changed: repeating is safe."""
    wait = max(read_wait(request.scope["query_string"], DEFAULT_WAIT_SECONDS), _LEAST_WAIT_SECONDS)
    bodies: HeldBodies = request.state.bodies
    async with bodies.read(request) as body:
        batch = ActionBatch(request.state.resolver, await asyncio.to_thread(read_batch, body), wait)
        return json_reply({"items": await while_connected(request, batch.answers())})


@router.get(
    "/policy/{id}/cost",
    operation_id="getCost",
    summary="The expected cost from a state",
    response_model=COST.schema,
    response_description="The cost.",
    responses=_PROBLEMS,
    openapi_extra={"parameters": parameters.LOOKUP},
)
async def cost(request: Request) -> Response:
    """The cost of following the policy from this stock onwards."""
    policy_id, policy = await policy_asked(request)
    stock, context = read_state_params(request.scope["query_string"], len(policy.model.stages))
    answer = await ask(request, policy_id, policy, methodcaller("cost_from", stock, **context))
    return json_reply(COST.data(answer))


@router.get(
    "/policy/{id}/table",
    operation_id="getTable",
    summary="The orders over a range of stock",
    description=f"One row per combination of stock, at most {MAX_TABLE_ROWS:,}, within "
    f"{MAX_TABLE_SECONDS} seconds. A stock parameter that is left out ranges over the stock at "
    "which orders change.",
    response_model=schemas.OrderTable,
    response_description="The table.",
    responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}} | _PROBLEMS,
    openapi_extra={"parameters": parameters.TABLE},
)
async def table(request: Request) -> Response:
    policy_id, policy = await policy_asked(request)
    accepts_csv = request.headers.get("accept", "").lower().startswith("text/csv")
    question = partial(table_reply, request.scope["query_string"], accepts_csv, time())
    body, is_csv = await ask(request, policy_id, policy, question)
    if is_csv:
        disposition = {"Content-Disposition": f'attachment; filename="{policy_id}.csv"'}
        return Response(body, 200, disposition, "text/csv")
    return Response(body, media_type="application/json")


async def policy_asked(request: Request) -> tuple[str, Policy]:
    resolver: PolicyResolver[Policy] = request.scope["state"]["resolver"]
    policy_id: str = request.scope["path_params"]["id"].lower()  # Some ERPs store only capitals.
    return policy_id, await resolver.policy(policy_id)


async def ask(
    request: Request, policy_id: str, policy: Policy, question: Callable[[Policy], T]
) -> T:
    resolver: PolicyResolver[Policy] = request.state.resolver
    return await while_connected(request, resolver.asker.ask(policy_id, policy, question))
