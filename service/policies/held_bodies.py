"""Bounds the bytes of the batches that one service process holds at once."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Request

from service.http.bodies import body_chunks
from service.http.problems import QueueFull
from service.limits import MAX_BATCH_BYTES, MAX_HELD_BATCH_BYTES
from service.messages import jobs as messages


class HeldBodies:
    """Bytes count as they arrive, so a caller that stalls takes up only what it has sent."""

    def __init__(self) -> None:
        self._held = 0

    @asynccontextmanager
    async def read(self, request: Request) -> AsyncIterator[bytes]:
        """The body, which counts until the block ends."""
        arriving = body_chunks(request, MAX_BATCH_BYTES)
        chunks, size = [], 0
        try:
            async for chunk in arriving:
                chunks.append(chunk)
                size += len(chunk)
                self._held += len(chunk)
                if self._held > MAX_HELD_BATCH_BYTES:
                    break
            else:
                body = b"".join(chunks)
                chunks.clear()
                yield body
                return
        finally:
            self._held -= size
        chunks.clear()
        async for _ in arriving:  # A caller that is still sending would not see the refusal.
            pass
        raise QueueFull(messages.TOO_MANY_BATCH_BYTES(limit=MAX_HELD_BATCH_BYTES))
