"""A fill-rate target. The search is one job for the solve pool; only its result is stored."""

import asyncio
from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response

from service.analysis import schemas
from service.analysis.tasks import read_goal, search_fill_rate
from service.http.openapi import problem_replies
from service.http.problems import NotReady
from service.http.query import read_query
from service.http.web import DirectRoute, json_reply, read_body
from service.jobs.callers import while_connected
from service.jobs.job import Job
from service.jobs.local.pool import ProcessPool
from service.limits import MAX_WAIT_SECONDS
from service.policies.admission import admit
from service.policies.examples import TABLE_1
from service.policies.replies import policy_reply
from service.policies.resolver import PolicyResolver
from solver.hosting import Goal, UnpricedModel, affordable

router = APIRouter(route_class=DirectRoute, tags=["Solving"])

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
    responses=problem_replies(400, 413, 422, 429, 500, 503),
    openapi_extra={"requestBody": _body()},
)
async def fill_rate(request: Request) -> Response:
    """Stores the model with the cost found, as `POST /solve` does. A target out of reach is 422."""
    pool: ProcessPool = request.state.pool
    resolver: PolicyResolver = request.state.resolver
    read_query(request.scope["query_string"], {})
    body = await read_body(request)
    await asyncio.to_thread(lambda: affordable(read_goal(body)))  # A refusal does not queue.
    model, found = await while_connected(request, pool.analyse(partial(search_fill_rate, body)))
    admitted = await asyncio.to_thread(admit, model)
    policy, policy_id = await resolver.submit(admitted, MAX_WAIT_SECONDS), admitted.order.policy_id
    if isinstance(policy, Job):
        raise NotReady(f"The cost is found, and its policy is queued. Ask at /policy/{policy_id}.")
    reply = await asyncio.to_thread(policy_reply, policy_id, policy)
    return json_reply(reply | found | {"warnings": [*found["warnings"], *policy.warnings]})
