"""Running a policy on drawn or past demand."""

from typing import Any

from fastapi import APIRouter, Request, Response

from service.analysis import simulation_schemas
from service.analysis.simulation_request import read_request, request_for
from service.description import problem_replies
from service.documents import read_document
from service.policies.lookup_routes import policy_asked
from service.policies.parameters import POLICY_ID, STAGES_SHOWN
from service.query import read_query
from service.web import DirectRoute, json_reply, read_body
from solver import Outcome, Simulation, simulate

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
    responses=problem_replies(400, 404, 413, 422, 500, 503),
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

    def reply() -> Response:
        asked = read_request(read_document(body or b"{}"), len(policy.model.stages))
        return json_reply(_reply(simulate(policy, **asked)))

    return await memory.compute(policy_id, reply)


def _reply(found: Simulation) -> dict[str, Any]:
    stock, in_transit, period, state = found.start
    start = {
        **{f"x{stage}": each for stage, each in enumerate(stock, start=1)},
        **{f"in_transit{stage}": each for stage, each in in_transit.items()},
        "period": period,
        "state": state,
    }
    fields = found._asdict()
    outcomes = {name: _outcome(each) for name, each in fields.items() if isinstance(each, Outcome)}
    return fields | outcomes | {"start": start}


def _outcome(outcome: Outcome) -> dict[str, Any]:
    return outcome._asdict() | {"path": outcome.path and [each._asdict() for each in outcome.path]}
