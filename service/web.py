"""What every route shares: direct dispatch, reading bodies, and replying."""

import json
from collections.abc import Callable, Coroutine, Mapping
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from service import problems
from service.limits import MAX_BODY_BYTES
from solver import InputError


class DirectRoute(APIRoute):
    """Calls `async def endpoint(request) -> Response` with none of FastAPI's parameter handling.

    That handling costs more than a look-up does, and cannot express `x1` to `xN` or read a body
    that has no Content-Type. Such a route describes its input in `openapi_extra`.
    """

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        return self.endpoint


async def read_body(request: Request) -> bytes:
    body = bytearray()
    declared = int(request.headers.get("content-length", 0))
    if declared <= MAX_BODY_BYTES:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MAX_BODY_BYTES:
                break
    if max(declared, len(body)) > MAX_BODY_BYTES:
        raise problems.BodyTooLarge(f"The limit is {MAX_BODY_BYTES:,} bytes. Send less.")
    return bytes(body)


def json_reply(
    content: object, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    body = orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY)
    return Response(body, status, headers, "application/json")


def answer_faults_with_problems(app: FastAPI) -> None:
    for kind in (problems.Problem, InputError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(kind, _problem_reply)


async def _problem_reply(request: Request, error: Exception) -> Response:
    problem = _problem_of(request, error)
    headers = dict(error.headers or {}) if isinstance(error, HTTPException) else {}
    if problem.retry_after is not None:
        headers["Retry-After"] = str(problem.retry_after)
    # The standard encoder escapes the broken Unicode that a quoted field name may hold.
    return Response(json.dumps(problem.document()), problem.status, headers, problems.MEDIA_TYPE)


def _problem_of(request: Request, error: Exception) -> problems.Problem:
    match error:
        case problems.Problem():
            return error
        case InputError():
            return problems.InvalidInput.of(error)
        case ClientDisconnect():
            return problems.UnreadableBody("The connection closed before the body ended.")
        case HTTPException(status_code=404):
            return problems.UnknownRoute("There is no such route. /docs lists them all.")
        case HTTPException(status_code=405):
            allowed = (error.headers or {}).get("Allow", "GET")
            return problems.WrongMethod(f"This route takes {allowed}, not {request.method}.")
    return problems.Problem("The request failed; the service's log has the cause.")
