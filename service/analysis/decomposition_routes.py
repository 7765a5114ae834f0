"""A policy's value functions and induced penalties."""

from functools import partial

from fastapi import APIRouter, Request, Response

from service.analysis import schemas
from service.analysis.tasks import decomposed
from service.http.direct_route import DirectRoute
from service.http.openapi import parameter, problem_replies
from service.http.query import Reader, number, read_query, whole_number
from service.policies.lookup_routes import ask, policy_asked
from service.policies.parameters import POLICY_ID, WHEN

router = APIRouter(route_class=DirectRoute, tags=["Analysis"])

_RANGE = {
    "low": "The first echelon position. Default: a backlog of a period or more.",
    "high": "The last. Default: past the highest level.",
    "step": "Default: the least that covers the range in 200 steps.",
}
_READERS: dict[str, Reader] = {
    **dict.fromkeys(_RANGE, number),
    **dict.fromkeys(("period", "state"), whole_number),
}


@router.get(
    "/policy/{id}/decomposition",
    operation_id="getDecomposition",
    summary="Each echelon's value function and induced penalty",
    response_model=schemas.Decomposition,
    response_description="The curves.",
    responses=problem_replies(404, 422, 500, 503),
    openapi_extra={
        "parameters": [
            POLICY_ID,
            *(parameter(name, meaning, {"type": "number"}) for name, meaning in _RANGE.items()),
            *WHEN,
        ]
    },
)
async def decomposition(request: Request) -> Response:
    """Within the band the values add up to the cost. Only the method `echelon` has them."""
    policy_id, policy = await policy_asked(request)
    question = partial(decomposed, read_query(request.scope["query_string"], _READERS))
    return Response(await ask(request, policy_id, policy, question), media_type="application/json")
