"""JSON and problem documents as responses."""

import json
from collections.abc import Mapping

import orjson
from fastapi import Response

from service.http import problems


def json_reply(
    content: object, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    return Response(encode(content), status, headers, "application/json")


def problem_reply(problem: problems.Problem, headers: Mapping[str, str] | None = None) -> Response:
    if problem.retry_after is not None:
        headers = {**(headers or {}), "Retry-After": str(problem.retry_after)}
    return Response(encode(problem.document()), problem.status, headers, problems.MEDIA_TYPE)


def encode(content: object) -> bytes:
    try:
        return orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY)
    except orjson.JSONEncodeError:  # What a caller sent may hold broken Unicode or a huge integer.
        return json.dumps(content, allow_nan=False, default=lambda array: array.tolist()).encode()
