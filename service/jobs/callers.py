"""Waiting on a caller's behalf: for no longer than the caller stays, or the service runs."""

import asyncio
import signal
import threading
from collections.abc import Coroutine
from types import FrameType
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect, Request

from service.limits import LAST_WAIT_SECONDS

T = TypeVar("T")


async def while_connected(request: Request, work: Coroutine[Any, Any, T]) -> T:
    """Cancels the work if the caller hangs up. The body must have been read."""

    async def hang_up() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    working, leaving = asyncio.create_task(work), asyncio.create_task(hang_up())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()


class Patience:
    """Cuts waits short soon after a signal to stop, so that callers get 202 and not a reset."""

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._stopping: asyncio.Future[None] = self._loop.create_future()
        if threading.current_thread() is threading.main_thread():
            self._listen(signal.SIGTERM)
            self._listen(signal.SIGINT)

    async def wait(self, awaited: asyncio.Future[Any], seconds: float) -> None:
        """Unlike `wait_for`, this leaves the work running when the time is up."""
        if seconds > 0 and not awaited.done():
            either = [awaited, self._stopping]
            await asyncio.wait(either, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)

    def _stop_soon(self) -> None:
        self._loop.call_later(LAST_WAIT_SECONDS, lambda: self._stopping.cancel())

    def _listen(self, number: signal.Signals) -> None:
        if not callable(stop_server := signal.getsignal(number)):
            return

        def on_signal(number: int, frame: FrameType | None) -> None:
            self._loop.call_soon_threadsafe(self._stop_soon)
            stop_server(number, frame)

        signal.signal(number, on_signal)
