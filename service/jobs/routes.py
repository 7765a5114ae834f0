"""Answering 202 for long work, and fetching or cancelling it at `/jobs/{id}`."""

import re
from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from basestock.hosting import unwatched
from service.http.direct_route import DirectRoute
from service.http.openapi import RETRY_AFTER, parameter, problem_replies
from service.http.problems import MEDIA_TYPE
from service.http.query import read_query, read_wait
from service.http.responses import json_reply
from service.jobs.callers import while_connected
from service.jobs.deferred import DeferredReplies, Pending, Reply, UnknownJob, Work
from service.limits import MAX_WAIT_SECONDS
from service.messages import jobs as messages
from service.storage.store import JOB_KEPT_SECONDS

router = APIRouter(route_class=DirectRoute, tags=["Analysis"])


class PendingJob(BaseModel):
    id: str
    status: Literal["queued", "running"]
    progress: float = Field(ge=0, le=1, description="The fraction done.")


def wait_parameter(default: str) -> dict[str, Any]:
    meaning = f"Seconds to wait before answering 202. Default: {default}."
    return parameter("wait", meaning, {"type": "number", "minimum": 0, "maximum": MAX_WAIT_SECONDS})


WAIT = wait_parameter("until the work is done")
ACCEPTED: dict[int | str, dict[str, Any]] = {
    202: {
        "model": PendingJob,
        "description": "Not done within `wait`; ask at `Location`.",
        "headers": RETRY_AFTER | {"Location": {"schema": {"type": "string"}}},
    }
}
_ID = parameter("id", "From a 202.", {"type": "string"}, required=True) | {"in": "path"}
_UNKNOWN: dict[int | str, dict[str, Any]] = {
    404: {"description": "The job was cancelled or has expired: post it again."}
}


async def answer(
    request: Request, work: Work, wait: float | None, kind: str = "", payload: bytes = b""
) -> Response:
    """The work's reply, or 202 after `wait`. `kind` and `payload` let another process redo it."""

    async def reply() -> Reply | Pending:
        if wait is None:
            return Reply(200, await work(unwatched))
        deferred: DeferredReplies = request.state.deferred
        return await deferred.start(work, wait, kind, payload)

    return _respond(request, await while_connected(request, reply()))


def accepted(request: Request, path: str, body: dict[str, Any]) -> Response:
    location = request.scope.get("root_path", "") + path
    return json_reply(body, 202, {"Location": location, "Retry-After": "1"})


@router.get(
    "/jobs/{id}",
    operation_id="getJob",
    summary="Get the reply of a call that answered 202, or its progress",
    description=f"A reply, or its error, is kept for up to {JOB_KEPT_SECONDS // 60} minutes.",
    response_model=dict[str, Any],
    response_description="What the call would have answered without `wait`.",
    responses=ACCEPTED | _UNKNOWN | problem_replies(422, 500, 503),
    openapi_extra={"parameters": [_ID, wait_parameter("0")]},
)
async def job(request: Request) -> Response:
    deferred: DeferredReplies = request.state.deferred
    wait = read_wait(request.scope["query_string"], 0)
    return _respond(request, await deferred.poll(_job_id(request), wait))


@router.delete(
    "/jobs/{id}",
    operation_id="deleteJob",
    summary="Cancel a job, or remove its reply",
    status_code=204,
    response_class=Response,
    response_description="It is removed.",
    responses=_UNKNOWN | problem_replies(422, 503),
    openapi_extra={"parameters": [_ID]},
)
async def delete(request: Request) -> Response:
    read_query(request.scope["query_string"], {})
    await request.state.deferred.delete(_job_id(request))
    return Response(status_code=204)


def _job_id(request: Request) -> str:
    job_id: str = request.path_params["id"].lower()
    if not re.fullmatch("[0-9a-f-]{36}", job_id):
        raise UnknownJob(messages.UNKNOWN_JOB())
    return job_id


def _respond(request: Request, found: Reply | Pending) -> Response:
    if isinstance(found, Reply):
        media_type = "application/json" if found.status == 200 else MEDIA_TYPE
        return Response(found.body, found.status, media_type=media_type)
    return still_pending(request, "/jobs", found)


def still_pending(request: Request, route: str, found: Pending) -> Response:
    status = "queued" if found.progress is None else "running"
    body = {"id": found.id, "status": status, "progress": found.progress or 0.0}
    return accepted(request, f"{route}/{found.id}", body)
