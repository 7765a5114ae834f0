"""Work that one service process runs on behalf of all. A lease shows that it is alive."""

import asyncio
from collections.abc import Awaitable, Callable, Collection, Coroutine
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from service.http.problems import StoreUnavailable
from service.jobs.background import Background
from service.jobs.leases import Elsewhere, Leases


@dataclass
class Run:
    work: asyncio.Task[None] = field(init=False)
    released: asyncio.Task[None] = field(init=False)
    progress: float | None = None  # None while it is queued

    def advance(self, fraction: float) -> None:
        self.progress = max(self.progress or 0.0, fraction)


Begin = Callable[[Run], Coroutine[Any, Any, None]]


class LeasedRuns:
    """`unwanted` picks the ids that were deleted, in any process, and their runs are cancelled."""

    def __init__(
        self, leases: Leases, unwanted: Callable[[list[str]], Awaitable[Collection[str]]]
    ) -> None:
        self.here: dict[str, Run] = {}
        self._leases, self._unwanted = leases, unwanted
        self._leasing = asyncio.Lock()
        self._background = Background()
        self._background.repeat(0.25, self._heartbeat)

    async def see_to(self, run_id: str, begin: Begin, run: Run, most: float) -> float | None:
        """Its progress. It is begun here if no process has it, and fewer than `most` are here."""
        # A caller who leaves between the claim and the start must not leave the claim behind.
        return await asyncio.shield(self._background.start(self._claim(run_id, begin, run, most)))

    async def aclose(self) -> None:
        await self._background.aclose()
        with suppress(StoreUnavailable):
            await self._leases.release(list(self.here), {})
            await self._leases.leave()

    async def _claim(self, run_id: str, begin: Begin, run: Run, most: float) -> float | None:
        async with self._leasing:
            if earlier := self.here.get(run_id):
                return earlier.progress
            (holder,) = await self._leases.claim([run_id])
            if isinstance(holder, Elsewhere):
                return holder.progress
            if len(self.here) >= most:
                await self._leases.release([run_id], {})
                return None
            self.here[run_id] = run
            run.work = self._background.start(begin(run))
            run.released = self._background.start(self._release(run_id, run))
            return run.progress

    async def _release(self, run_id: str, run: Run) -> None:
        await asyncio.wait([run.work])
        async with self._leasing:
            del self.here[run_id]
            with suppress(StoreUnavailable):
                await self._leases.release([run_id], {})

    async def _heartbeat(self) -> None:
        if not self.here:
            return
        async with self._leasing:
            runs = dict(self.here)
            started = {i: run.progress for i, run in runs.items() if run.progress is not None}
            await self._leases.heartbeat(started)
        for run_id in await self._unwanted(list(runs)):
            runs[run_id].work.cancel()
