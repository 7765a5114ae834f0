"""Reads a request's body, up to a limit."""

from collections.abc import AsyncIterator

from fastapi import Request

from service.http import problems
from service.limits import MAX_BODY_BYTES
from service.messages import requests as messages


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
        raise problems.BodyTooLarge(messages.BODY_TOO_LARGE(limit=limit))
