"""Posting a catalogue, and fetching or deleting its plan."""

import asyncio
import gzip
import io
from datetime import date
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import StreamingResponse

from basestock import FieldError, InputError
from basestock.hosting import MAX_FILE_BYTES, PlanRequest, unwatched
from service.http.bodies import body_chunks, upload_slot
from service.http.direct_route import DirectRoute
from service.http.openapi import parameter, problem_replies
from service.http.openapi.components import SCHEMAS
from service.http.problems import MEDIA_TYPE, StoreUnavailable
from service.http.query import one_of, read_query, wait_seconds
from service.jobs.callers import while_connected
from service.jobs.deferred import Pending
from service.jobs.local.pool import ProcessPool
from service.jobs.routes import ACCEPTED, still_pending, wait_parameter
from service.limits import DEFAULT_WAIT_SECONDS, MAX_PLAN_BYTES
from service.messages import plans as messages
from service.messages.jobs import NO_ROOM_FOR_UPLOAD
from service.plans import parameters, tasks
from service.plans.archive import Outcome
from service.plans.plans import Plans, UnknownPlan
from service.plans.posted import CHUNK_BYTES, ITEMS, SALES, Posted, bodies_in, boundary_of
from service.plans.schemas import EXAMPLE, FinishedPlan

router = APIRouter(route_class=DirectRoute, tags=["Planning"])

EXPORTS = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_FORMATS = ("json", *EXPORTS)
FILE = {"type": "string", "format": "binary"}
_FILES = {
    SALES: FILE
    | {"description": f"CSV, TSV, xlsx or ods, of up to {MAX_FILE_BYTES // 2**20} MiB."},
    ITEMS: FILE | {"description": "Each item's stock, costs and limits, likewise."},
}
_REQUEST = PlanRequest.model_json_schema(ref_template=SCHEMAS + "{model}")
_BODIES = {
    "application/json": {"schema": _REQUEST, "example": EXAMPLE},
    "multipart/form-data": {
        "schema": {"type": "object", "properties": _FILES, "required": [SALES]}
    },
}
ID = parameter("id", "From `POST /plans`.", {"type": "string"}, required=True) | {"in": "path"}
_FORMAT = parameter(
    "format",
    "`csv` and `xlsx` have the columns of `basestock plan`. Default: `json`.",
    {"type": "string", "enum": list(_FORMATS)},
)
_Replies = dict[int | str, dict[str, Any]]
UNKNOWN: _Replies = {404: {"description": "No plan is kept under this id: post it again."}}
_AS_FILES: _Replies = {200: {"content": {kind: {"schema": FILE} for kind in EXPORTS.values()}}}


@router.post(
    "/plans",
    operation_id="plan",
    summary="Plan a catalogue: from sales, stock and open orders to today's orders",
    response_model=FinishedPlan,
    response_description="The plan. An item that could not be planned has an `error`.",
    responses=ACCEPTED | UNKNOWN | problem_replies(400, 413, 422, 429, 500, 503),
    openapi_extra={
        "parameters": [wait_parameter(str(DEFAULT_WAIT_SECONDS)), *parameters.WITH_FILES],
        "requestBody": {"required": True, "content": _BODIES},
    },
)
async def post(request: Request) -> Response:
    """Takes JSON, or the files `sales` and `items`. Posting again is always safe."""
    plans: Plans = request.state.plans
    query = read_query(request.scope["query_string"], {**parameters.READERS, "wait": wait_seconds})
    wait = query.pop("wait", DEFAULT_WAIT_SECONDS)
    plan_id = await _accept(request, {name: each for name, each in query.items() if each != ""})
    return _reply(request, await while_connected(request, plans.poll(plan_id, wait)))


@router.get(
    "/plans/{id}",
    operation_id="getPlan",
    summary="Get a plan, or its progress",
    response_model=FinishedPlan,
    response_description="The plan.",
    responses=_AS_FILES | ACCEPTED | UNKNOWN | problem_replies(400, 422, 429, 500, 503),
    openapi_extra={"parameters": [ID, _FORMAT, wait_parameter("0")]},
)
async def get(request: Request) -> Response:
    """Answers as `POST /plans` does, and with a problem where the request was refused."""
    plans: Plans = request.state.plans
    pool: ProcessPool = request.state.pool
    readers = {"wait": wait_seconds, "format": one_of(*_FORMATS)}
    query, plan_id = read_query(request.scope["query_string"], readers), plan_id_of(request)
    found = await while_connected(request, plans.poll(plan_id, query.get("wait", 0)))
    kind = query.get("format", "json")
    if kind == "json" or isinstance(found, Pending) or found.status != 200:
        return _reply(request, found)
    exporting = pool.analyse(partial(tasks.export, found.body, kind), unwatched)
    disposition = {"Content-Disposition": f'attachment; filename="{plan_id}.{kind}"'}
    return Response(await while_connected(request, exporting), 200, disposition, EXPORTS[kind])


@router.delete(
    "/plans/{id}",
    operation_id="deletePlan",
    summary="Cancel a plan, or remove it",
    status_code=204,
    response_class=Response,
    response_description="It is removed.",
    responses=UNKNOWN | problem_replies(422, 503),
    openapi_extra={"parameters": [ID]},
)
async def delete(request: Request) -> Response:
    read_query(request.scope["query_string"], {})
    if not await request.state.plans.delete(plan_id_of(request)):
        raise UnknownPlan
    return Response(status_code=204)


def plan_id_of(request: Request) -> str:
    plan_id: str = request.path_params["id"].lower()
    return plan_id


async def _accept(request: Request, query: dict[str, Any]) -> str:
    boundary = boundary_of(request.headers.get("content-type", ""))
    if query and boundary is None:
        raise InputError(*(FieldError(name, messages.ONLY_WITH_FILES()) for name in query))
    async with upload_slot(request):
        posted = Posted(date.today().isoformat(), query, await _receive(request, boundary))
        plan_id = await asyncio.to_thread(posted.id_under, request.state.pool.bounds)
        await request.state.plans.accept(plan_id, posted)
    return plan_id


async def _receive(request: Request, boundary: bytes | None) -> dict[str, bytes]:
    try:
        with SpooledTemporaryFile(CHUNK_BYTES, prefix="basestock-upload-") as body:
            async for chunk in body_chunks(request, MAX_PLAN_BYTES):
                await asyncio.to_thread(body.write, chunk)
            return await asyncio.to_thread(bodies_in, body, boundary)
    except OSError as error:
        raise StoreUnavailable(NO_ROOM_FOR_UPLOAD(cause=error.strerror)) from None


def _reply(request: Request, found: Outcome | Pending) -> Response:
    if isinstance(found, Pending):
        return still_pending(request, "/plans", found)
    # Unpacked as it is sent, so that a slow caller holds a tenth of the memory.
    text = gzip.GzipFile(fileobj=io.BytesIO(found.body))
    length = int.from_bytes(found.body[-4:], "little")  # gzip ends with it
    return StreamingResponse(
        iter(partial(text.read, CHUNK_BYTES), b""),
        found.status,
        {"Content-Length": str(length)},
        "application/json" if found.status == 200 else MEDIA_TYPE,
    )
