"""What every route shares: direct dispatch, reading bodies, and replying."""

import json
from collections.abc import AsyncIterator, Callable, Coroutine, Mapping
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from service.http import problems
from service.limits import MAX_BODY_BYTES
from solver import InputError


class DirectRoute(APIRoute):
    """Calls `async def endpoint(request) -> Response` with none of FastAPI's parameter handling.

    That handling costs more than a look-up does, and cannot express `x1` to `xN` or read a body
    that has no Content-Type. Such a route describes its input in `openapi_extra`.
    """

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        return self.endpoint


async def read_body(request: Request, limit: int = MAX_BODY_BYTES) -> bytes:
    return b"".join([chunk async for chunk in body_chunks(request, limit)])


async def body_chunks(request: Request, limit: int) -> AsyncIterator[bytes]:
    """Stops at the limit, whether the length was declared or the body comes in chunks."""
    size, declared = 0, int(request.headers.get("content-length", 0))
    if declared <= limit:
        async for chunk in request.stream():
            if (size := size + len(chunk)) > limit:
                break
            yield chunk
    if max(declared, size) > limit:
        raise problems.BodyTooLarge(f"The limit is {limit:,} bytes. Send less in each call.")


def json_reply(
    content: object, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    return Response(encode(content), status, headers, "application/json")


def problem_reply(problem: problems.Problem, headers: Mapping[str, str] | None = None) -> Response:
    if problem.retry_after is not None:
        headers = {**(headers or {}), "Retry-After": str(problem.retry_after)}
    return Response(encode(problem.document()), problem.status, headers, problems.MEDIA_TYPE)


def answer_faults_with_problems(app: FastAPI) -> None:
    """The faults that are expected. `service.monitoring.requests` answers any other."""
    for kind in (problems.Problem, InputError, HTTPException, ClientDisconnect):
        app.add_exception_handler(kind, _answer_fault)


def encode(content: object) -> bytes:
    try:
        return orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY)
    except orjson.JSONEncodeError:  # What a caller sent may hold broken Unicode or a huge integer.
        return json.dumps(content, allow_nan=False, default=lambda array: array.tolist()).encode()


async def _answer_fault(request: Request, error: Exception) -> Response:
    match error:
        case problems.Problem():
            return problem_reply(error)
        case InputError():
            return problem_reply(problems.InvalidInput.of(error))
        case ClientDisconnect():
            detail = "The connection closed before the body ended."
            return problem_reply(problems.UnreadableBody(detail))
        case HTTPException(status_code=404):
            detail = "There is no such route. /docs lists them all."
            return problem_reply(problems.UnknownRoute(detail))
        case HTTPException(status_code=405):
            allowed = _allowed_methods(request)
            detail = f"This route takes {allowed}, not {request.method}."
            return problem_reply(problems.WrongMethod(detail), {"Allow": allowed})
    raise error


def _allowed_methods(request: Request) -> str:
    """The router would name only those of the first route that has this path."""
    path = getattr(request.scope.get("route"), "path", None)
    return ", ".join(request.app.openapi()["paths"].get(path, ["get"])).upper()
