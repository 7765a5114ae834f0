"""Tasks that nobody awaits."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import suppress
from typing import Any, TypeVar

from service.http.problems import StoreUnavailable

log = logging.getLogger(__name__)

T = TypeVar("T")


class Background:
    def __init__(self) -> None:
        self._tasks: set[asyncio.Task[Any]] = set()

    def start(self, work: Coroutine[Any, Any, T]) -> asyncio.Task[T]:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    def repeat(self, seconds: float, chore: Callable[[], Awaitable[None]]) -> None:
        async def again_and_again() -> None:
            while True:
                try:
                    with suppress(StoreUnavailable):
                        await chore()
                except Exception:
                    log.exception("A routine task failed, and will be tried again")
                await asyncio.sleep(seconds)

        self.start(again_and_again())

    async def aclose(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
