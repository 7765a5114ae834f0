"""A fill-rate target. The search is one job for the solve pool; only its result is stored."""

import asyncio
from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.datastructures import State

from basestock import Policy
from basestock.hosting import Goal, UnpricedModel, check_goal, parse
from service.analysis import schemas
from service.analysis.tasks import search_fill_rate
from service.http.bodies import read_body
from service.http.coded import warning_codes
from service.http.direct_route import DirectRoute
from service.http.json_body import read_document
from service.http.openapi import problem_replies
from service.http.problems import NotReady
from service.http.query import read_wait
from service.http.responses import encode
from service.jobs.deferred import Work
from service.jobs.events import OnProgress
from service.jobs.job import Job
from service.jobs.routes import ACCEPTED, WAIT, answer
from service.limits import MAX_WAIT_SECONDS
from service.messages import jobs as messages
from service.policies.admission import admit
from service.policies.examples import TABLE_1
from service.policies.replies import policy_reply
from service.policies.resolver import PolicyResolver

router = APIRouter(route_class=DirectRoute, tags=["Solving"])

KIND = "fill-rate"

_EXAMPLE = {"model": {k: v for k, v in TABLE_1.items() if k != "backorder_cost"}, "target": 0.95}


def _body() -> dict[str, Any]:
    schema = Goal.model_json_schema(ref_template="#/components/schemas/{model}")
    schema["properties"]["model"] = schema.pop("$defs")[UnpricedModel.__name__]
    return {
        "required": True,
        "content": {"application/json": {"schema": schema, "example": _EXAMPLE}},
    }


@router.post(
    "/fill-rate",
    operation_id="meetFillRate",
    summary="Solve a model for a fill-rate target, in place of a backorder cost",
    response_model=schemas.FillRatePolicy,
    response_description="The least backorder cost that meets the target, and its policy.",
    responses=ACCEPTED | problem_replies(400, 413, 422, 429, 500, 503),
    openapi_extra={"parameters": [WAIT], "requestBody": _body()},
)
async def fill_rate(request: Request) -> Response:
    """Stores the model with the cost found, as `POST /solve` does. A target out of reach is 422."""
    wait, body = read_wait(request.scope["query_string"], None), await read_body(request)
    return await answer(request, await prepare(request.state, body), wait, KIND, body)


async def prepare(state: State, body: bytes) -> Work:
    """A bad request is refused here, without waiting in the queue."""
    goal = await asyncio.to_thread(lambda: parse(Goal, read_document(body)))
    return partial(_search, state, goal, await asyncio.to_thread(check_goal, goal))


async def _search(state: State, goal: Goal, checked: UnpricedModel, progress: OnProgress) -> bytes:
    resolver: PolicyResolver[Policy] = state.resolver
    model, found = await state.pool.analyse(partial(search_fill_rate, goal, checked), progress)
    admitted = await asyncio.to_thread(admit, model)
    # Shielded, since a caller who hangs up must not interrupt the storing of a shared model.
    policy = await asyncio.shield(resolver.submit(admitted, MAX_WAIT_SECONDS))
    if isinstance(policy, Job):
        raise NotReady(messages.POLICY_QUEUED(id=admitted.id))
    reply = await asyncio.to_thread(policy_reply, admitted.id, policy)
    warnings = [*found["warnings"], *policy.warnings]
    return encode(reply | found | {"warnings": warnings, "warning_codes": warning_codes(warnings)})
