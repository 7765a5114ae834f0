"""Reads a request's body, up to a limit."""

import asyncio
import zlib
from collections.abc import AsyncIterator
from contextlib import suppress

from fastapi import Request

from service.http import problems
from service.limits import MAX_BODY_BYTES, MAX_UPLOADS
from service.messages import requests as messages
from service.messages.jobs import TOO_MANY_UPLOADS

_GZIP, _PIECE_BYTES = b"\x1f\x8b", 2**18


def upload_slot(request: Request) -> asyncio.Semaphore:
    uploads: asyncio.Semaphore = request.state.uploads
    if uploads.locked():
        raise problems.QueueFull(TOO_MANY_UPLOADS(limit=MAX_UPLOADS))
    return uploads


async def read_body(request: Request, limit: int = MAX_BODY_BYTES) -> bytes:
    return b"".join([chunk async for chunk in body_chunks(request, limit)])


async def body_chunks(request: Request, limit: int) -> AsyncIterator[bytes]:
    """Stops at the limit, whether the length was declared, or the body is chunked or in gzip."""
    size, declared = 0, int(request.headers.get("content-length", 0))
    if declared <= limit:
        async for chunk in _unpacked(request.stream(), limit):
            if (size := size + len(chunk)) > limit:
                break
            yield chunk
    if max(declared, size) > limit:
        raise problems.BodyTooLarge(messages.BODY_TOO_LARGE(limit=limit))


async def _unpacked(chunks: AsyncIterator[bytes], limit: int) -> AsyncIterator[bytes]:
    """Gzip is told by its first bytes, since a posted .gz file comes with no Content-Encoding."""
    start = b""
    while len(start) < len(_GZIP) and (more := await anext(chunks, b"")):
        start += more
    if not start.startswith(_GZIP):
        yield start
        async for chunk in chunks:
            yield chunk
        return
    unpacker, packed, size = zlib.decompressobj(wbits=31), start, 0
    with suppress(zlib.error):
        while packed and not unpacker.eof and size <= limit:
            size += len(packed)
            while piece := unpacker.decompress(packed, _PIECE_BYTES):
                packed = unpacker.unconsumed_tail
                yield piece
                await asyncio.sleep(0)  # A few bytes may unpack for long.
            packed = await anext(chunks, b"")
        if unpacker.eof and not (packed or unpacker.unused_data):
            return
    raise problems.UnreadableBody(messages.BAD_GZIP())
