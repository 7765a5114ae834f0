"""One plan from its request to its reply: prepared in the pool, then planned group by group."""

import asyncio
import json
import uuid
import zlib
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from basestock.hosting import unwatched
from service.http.problems import QueueFull, SolveFailed
from service.jobs.events import JobRequest, OnProgress
from service.jobs.job import Job
from service.jobs.kinds import PLAN_GROUP
from service.jobs.local.pool import ProcessPool
from service.jobs.scheduler import Scheduler
from service.limits import QUICK_SECONDS
from service.messages import plans as messages
from service.messages.jobs import OUT_OF_MEMORY
from service.plans import tasks
from service.plans.posted import Posted

T = TypeVar("T")

_GROUP_SECONDS = 2 * QUICK_SECONDS  # A group's time is not known, so it never counts as quick.
_PREPARING, _PLANNING = 0.1, 0.85  # shares of the progress


class Steps:
    def __init__(self, pool: ProcessPool, scheduler: Scheduler) -> None:
        self._pool, self._scheduler = pool, scheduler

    async def plan(
        self, plan_id: str, posted: Posted, progress: OnProgress
    ) -> tuple[bytes, dict[str, bytes]]:
        """The reply in gzip, and the parts that are kept beside it. Raises a Problem."""
        prepare = partial(tasks.prepare_posted, posted, self._scheduler.places)
        head, groups, starts = await self._whole(prepare, progress)
        results: list[list[bytes]] = [[] for _ in groups]
        waiting, done = iter(enumerate(groups)), 0

        async def take_turns() -> None:
            nonlocal done
            for number, group in waiting:
                results[number] = await self._planned(group)
                done += starts[number + 1] - starts[number]
                progress(round(_PREPARING + _PLANNING * done / starts[-1], 4))

        progress(_PREPARING)
        # Only a few groups are queued at a time, so that other plans and batches get their turns.
        async with asyncio.TaskGroup() as turns:
            for _ in range(self._scheduler.places + 1):
                turns.create_task(take_turns())
        in_order = [each for result in results for each in result]
        reply = await self._whole(partial(tasks.finish_plan, plan_id, head, in_order), unwatched)
        kept = {f"group:{number}": group for number, group in enumerate(groups)}
        return reply, kept | {"starts": json.dumps(starts).encode()}

    async def _whole(self, work: Callable[[OnProgress], T], progress: OnProgress) -> T:
        """A step that needs the whole catalogue. A plan that was accepted waits for room."""
        bounds = self._pool.bounds
        while True:
            try:
                return await self._pool.analyse(work, progress)
            except QueueFull:
                await asyncio.sleep(1)
            except SolveFailed as problem:
                if getattr(problem.detail, "code", None) != OUT_OF_MEMORY.code:
                    raise
                detail = messages.CATALOGUE_TOO_LARGE(megabytes=bounds.megabytes)
                raise SolveFailed(detail) from None

    async def _planned(self, group: bytes) -> list[bytes]:
        job = await self._run(group)
        if job.result:
            return [zlib.compress(job.result, 1)]
        assert job.failure
        left = await asyncio.to_thread(tasks.after_failure, group, job.failure)
        if isinstance(left, bytes):
            return [left]
        return [result for single in left for result in await self._planned(single)]

    async def _run(self, group: bytes) -> Job:
        request = JobRequest(PLAN_GROUP, uuid.uuid4().hex, zlib.decompress(group), _GROUP_SECONDS)
        try:
            (job,) = await self._scheduler.submit([request])
            await asyncio.shield(job.done)
        except asyncio.CancelledError:
            self._scheduler.cancel(request.id)
            raise
        return job
