"""The service's own pool of processes."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AbstractAsyncContextManager, asynccontextmanager, suppress
from typing import Any, Self, TypeVar, cast

from service.http.problems import QueueFull, SolveFailed
from service.jobs.bounds import Bounds
from service.jobs.events import (
    Finished,
    JobRequest,
    OnProgress,
    OutOfTime,
    ProcessDied,
    Progress,
    Report,
)
from service.jobs.local.frames import Call
from service.jobs.local.process import PoolProcess
from service.limits import MAX_ANALYSES
from service.messages import jobs as messages
from service.settings import Settings

log = logging.getLogger(__name__)

T = TypeVar("T")

ATTEMPTS = 2
_DIED = messages.PROCESS_DIED(times=ATTEMPTS)
_RELAUNCH_PAUSE_SECONDS, _MOST_LAUNCHES = 1.0, 3


class ProcessPool:
    """Runs `size` each of long solves, analyses and slow look-ups, and quick work beside them.

    It starts with one process and grows while work is waiting. Cancelling a call ends its process.
    """

    def __init__(self, size: int, bounds: Bounds) -> None:
        self.size, self.bounds = size, bounds
        self._long_solves, self._analyses = asyncio.Semaphore(size), asyncio.Semaphore(size)
        self._look_ups = asyncio.Semaphore(size)
        self._idle: asyncio.LifoQueue[PoolProcess | None] = asyncio.LifoQueue()
        self._living: set[PoolProcess] = set()
        self._requests = self._slow_requests = self._analyses_asked = 0
        self._failed_launches = 1  # in a row; and until the first has started
        self._keepers = [asyncio.create_task(self._keep_a_process())]

    @classmethod
    def of(cls, settings: Settings) -> Self:
        bounds = Bounds(settings.solve_seconds, settings.solve_memory_mb)
        return cls(settings.solve_processes, bounds)

    @property
    def ready(self) -> bool:
        """Also while a process that was ended is being replaced."""
        return bool(self._living) or self._failed_launches == 0

    async def run(self, requests: Sequence[JobRequest], report: Report, *, quick: bool) -> None:
        """Raises ProcessDied or OutOfTime."""
        if quick:
            await self._ask(requests, report)
        else:
            async with self._slow(self._long_solves):
                await self._ask(requests, report)

    async def call(self, work: Callable[[], T]) -> T:
        """For brief work, which must pickle. Raises a Problem."""
        return cast(T, await self._call(Call(work), lambda _: None))

    async def analyse(self, work: Callable[[OnProgress], T], progress: OnProgress) -> T:
        """As `call`, for work that may take long. Its progress is 0 once it has a process."""

        def report(event: Progress | Finished) -> None:
            if isinstance(event, Progress):
                progress(event.fraction)

        if self._analyses_asked >= MAX_ANALYSES:
            raise QueueFull(messages.TOO_MANY_ANALYSES(limit=MAX_ANALYSES))
        self._analyses_asked += 1
        try:
            async with self._slow(self._analyses):
                return cast(T, await self._call(Call(work, takes_progress=True), report))
        finally:
            self._analyses_asked -= 1

    def slow_look_up(self) -> AbstractAsyncContextManager[None]:
        """A turn, within which a `call` may take long. Waiting for it holds no memory."""
        return self._slow(self._look_ups)

    async def aclose(self) -> None:
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.wait(self._keepers)

    @asynccontextmanager
    async def _slow(self, turn: asyncio.Semaphore) -> AsyncIterator[None]:
        async with turn:
            self._slow_requests += 1
            try:
                yield
            finally:
                self._slow_requests -= 1

    async def _call(self, call: Call, report: Report) -> Any:
        for _ in range(ATTEMPTS):
            try:
                with suppress(ProcessDied):
                    return await self._ask(call, report)
            except OutOfTime:
                raise SolveFailed(self.bounds.out_of_time) from None
        raise SolveFailed(
            messages.NO_PROCESS() if self._failed_launches > _MOST_LAUNCHES else _DIED
        )

    async def _ask(self, request: object, report: Report) -> Any:
        self._requests += 1
        try:
            if len(self._keepers) < min(self._requests, max(self.size, self._slow_requests) + 1):
                self._keepers.append(asyncio.create_task(self._keep_a_process()))
            process = await self._idle_process()
            try:
                value, problem = await process.ask(request, report)
            except BaseException:  # Cancelled or dead: either way it is in the middle of work.
                process.kill()
                raise
            self._idle.put_nowait(process)
        finally:
            self._requests -= 1
        if problem:
            raise problem
        return value

    async def _idle_process(self) -> PoolProcess:
        while not ((process := await self._idle.get()) and process.alive):
            if process is None and self._failed_launches > _MOST_LAUNCHES and not self._living:
                raise ProcessDied
        return process

    async def _keep_a_process(self) -> None:
        while True:
            try:
                await self._one_lifetime()
            except (OSError, ProcessDied) as error:
                log.error("A solve process could not start: %r", error)
                self._failed_launches += 1
                for _ in range(self._requests - self._idle.qsize()):
                    self._idle.put_nowait(None)  # Wakes those who wait, to see whether to give up.
                await asyncio.sleep(_RELAUNCH_PAUSE_SECONDS)

    async def _one_lifetime(self) -> None:
        process = await PoolProcess.launch(self.bounds)
        try:
            await process.until_ready()
            self._living.add(process)
            self._failed_launches = 0
            self._idle.put_nowait(process)
            await process.until_ended()
        finally:
            self._living.discard(process)
            process.kill()
            await process.until_ended()
