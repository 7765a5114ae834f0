"""What a planner does around a plan: look at a file, try out an item, and list the orders."""

import bisect
import json
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from fastapi import APIRouter, Request, Response

from basestock import InputError
from basestock.hosting import (
    MAX_FILE_BYTES,
    NO_SUCH_PLANNED_ITEM,
    ItemChanges,
    ItemReview,
    Options,
    OrderListRequest,
    Preview,
    unwatched,
)
from service.http.bodies import read_body, upload_slot
from service.http.direct_route import DirectRoute
from service.http.json_body import read_document
from service.http.openapi import parameter, problem_replies
from service.http.openapi.components import SCHEMAS
from service.http.query import one_of, read_query
from service.jobs.callers import while_connected
from service.jobs.events import OnProgress
from service.plans import parameters, tasks
from service.plans.plans import Plans
from service.plans.routes import EXPORTS, FILE, ID, UNKNOWN, plan_id_of

router = APIRouter(route_class=DirectRoute, tags=["Planning"])

T = TypeVar("T")
_JSON = "application/json"
_OPENING = ("encoding", "separator", "sheet")
_PLACE = parameter(
    "place", "The item's place in `items`, from 0.", {"type": "integer"}, required=True
)
_FORMAT = parameter(
    "format",
    "`xlsx` has a sheet per supplier. Default: `csv`.",
    {"type": "string", "enum": [*EXPORTS]},
)


def _body(model: Any) -> dict[str, Any]:
    schema = model.model_json_schema(ref_template=SCHEMAS + "{model}")
    return {"required": True, "content": {_JSON: {"schema": schema, "example": {}}}}


@router.post(
    "/plans/preview",
    operation_id="previewFile",
    summary="Show a file's first rows, and whether it holds sales or stock",
    response_model=Preview,
    response_description="The top of the file.",
    responses=problem_replies(413, 422, 429, 500, 503),
    openapi_extra={
        "parameters": [each for each in parameters.WITH_FILES if each["name"] in _OPENING],
        "requestBody": {
            "required": True,
            "content": {"application/octet-stream": {"schema": FILE}},
        },
    },
)
async def preview(request: Request) -> Response:
    query = read_query(request.scope["query_string"], {n: parameters.READERS[n] for n in _OPENING})
    async with upload_slot(request):
        raw = await read_body(request, MAX_FILE_BYTES)
        shown = await _in_pool(request, partial(tasks.preview_file, raw, Options(**query)))
    return Response(shown, media_type=_JSON)


@router.post(
    "/plans/{id}/items/{place}",
    operation_id="reviewItem",
    summary="Show an item's history and projected stock, and try changes on it",
    response_model=ItemReview,
    response_description="The item with those changes.",
    responses=UNKNOWN | problem_replies(400, 413, 422, 429, 500, 503),
    openapi_extra={"parameters": [ID, _PLACE | {"in": "path"}], "requestBody": _body(ItemChanges)},
)
async def review(request: Request) -> Response:
    """`{}` gives the item as it was planned. Its forecast stays the same under any change."""
    plans: Plans = request.state.plans
    read_query(request.scope["query_string"], {})
    changes, plan_id = read_document(await read_body(request)), plan_id_of(request)
    starts, text = json.loads(await plans.kept(plan_id, "starts")), request.path_params["place"]
    if not (text.isascii() and text.isdecimal() and len(text) < 10 and int(text) < starts[-1]):
        raise InputError.at("place", NO_SUCH_PLANNED_ITEM())
    number = bisect.bisect_right(starts, place := int(text)) - 1
    group = await plans.kept(plan_id, f"group:{number}")
    work = partial(tasks.review, group, place - starts[number], changes)
    return Response(await _in_pool(request, work), media_type=_JSON)


@router.post(
    "/plans/{id}/orders",
    operation_id="listOrders",
    summary="Download the orders by supplier, with any quantities of your own",
    response_class=Response,
    response_description="The lines that order something.",
    responses={200: {"content": {kind: {"schema": FILE} for kind in EXPORTS.values()}}}
    | UNKNOWN
    | problem_replies(400, 413, 422, 429, 500, 503),
    openapi_extra={"parameters": [ID, _FORMAT], "requestBody": _body(OrderListRequest)},
)
async def orders(request: Request) -> Response:
    """The column `check` says which rule a quantity of your own breaks."""
    plans: Plans = request.state.plans
    kind = read_query(request.scope["query_string"], {"format": one_of(*EXPORTS)}).get(
        "format", "csv"
    )
    asked, plan_id = read_document(await read_body(request)), plan_id_of(request)
    found = await plans.finished(plan_id)
    content = await _in_pool(request, partial(tasks.export_orders, found, kind, asked))
    disposition = {"Content-Disposition": f'attachment; filename="orders-{plan_id}.{kind}"'}
    return Response(content, 200, disposition, EXPORTS[kind])


async def _in_pool(request: Request, work: Callable[[OnProgress], T]) -> T:
    result: T = await while_connected(request, request.state.pool.analyse(work, unwatched))
    return result
