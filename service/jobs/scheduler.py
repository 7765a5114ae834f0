"""The life of a job: claimed once across all processes, run, stored and released."""

import asyncio
import logging
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from service.http.problems import QueueFull, StoreUnavailable
from service.jobs.background import Background
from service.jobs.dispatcher import Dispatcher
from service.jobs.events import Failure, Finished, JobRequest
from service.jobs.job import Job
from service.jobs.leases import Elsewhere, Leases
from service.jobs.local.pool import ProcessPool
from service.limits import MAX_QUEUE_BYTES
from service.messages import jobs as messages
from service.monitoring.meter import SolveMeter
from service.storage.async_store import CHUNK, AsyncStore
from service.storage.store import Solved

if TYPE_CHECKING:
    from service.jobs.redis.workers import Workers

log = logging.getLogger(__name__)

_GATHER_SECONDS = 0.02


class Scheduler:
    """Belongs to the event loop: call it from nowhere else."""

    def __init__(
        self,
        async_store: AsyncStore,
        leases: Leases,
        pool: ProcessPool,
        workers: "Workers | None",
        queue_length: int,
    ) -> None:
        self.meter, self.leases = SolveMeter(), leases
        self._store, self._most_jobs = async_store, queue_length
        self._jobs: dict[str, Job] = {}
        self._bytes = 0
        self._unsaved: list[Job] = []
        self._saving: asyncio.Task[None] | None = None
        self._writing = asyncio.Lock()  # A heartbeat must not renew a lease just released.
        self._dispatcher = Dispatcher(pool, workers, self._finish)
        self._background = Background()
        self._background.repeat(0.25, self._heartbeat)

    @property
    def places(self) -> int:
        return self._dispatcher.places

    def get(self, job_id: str) -> Job | None:
        return self._jobs.get(job_id)

    def check_room(self) -> None:
        if len(self._jobs) >= self._most_jobs or self._bytes >= MAX_QUEUE_BYTES:
            size = MAX_QUEUE_BYTES // 2**20
            raise QueueFull(messages.TOO_MANY_SOLVES(limit=self._most_jobs, mebibytes=size))

    async def submit(self, requests: Iterable[JobRequest], *, afresh: bool = False) -> list[Job]:
        """Each request's job, once it is known to be cached, failed, or queued somewhere.

        `afresh` runs them in this process's pool, whatever is cached.
        """
        jobs, new = [], []
        for request in requests:
            job = self._jobs.get(request.id)
            if job is None or (afresh and job.done.done()):
                new.append(job := Job(request))
                self._keep(job)
            jobs.append(job)
        if afresh:
            self._dispatcher.add(new, here=True)
        elif new:
            # Others may come to wait for these jobs, so they go on if this caller is cancelled.
            await asyncio.shield(self._background.start(self._place(new)))
        return jobs

    def cancel(self, job_id: str) -> None:
        if (job := self._jobs.get(job_id)) and not job.done.done():
            self.meter.record("cancelled", 0)
            self._dispatcher.cancel(job)
            self._save_soon(job)
        if job:
            self._drop(job)

    async def aclose(self) -> None:
        await self._background.aclose()
        await self._dispatcher.aclose()
        if self._saving:
            await self._saving
        with suppress(StoreUnavailable):
            await self.leases.leave()

    async def _place(self, jobs: Sequence[Job], *, is_following: bool = False) -> None:
        ids = [job.id for job in jobs]
        try:
            holders = await self.leases.claim(ids)
        except StoreUnavailable:  # Running it twice is better than not at all.
            holders = [Elsewhere(None) if is_following else None] * len(jobs)
        ours, theirs, failed = [], [], []
        for job, holder in zip(jobs, holders, strict=True):
            if isinstance(holder, Failure):
                job.failure = holder
                failed.append(job.id)
                self._drop(job)
            elif holder is None:
                ours.append(job)
            else:
                theirs.append(job)
                if holder.progress is not None:
                    job.advance(holder.progress)
        # Read after the claim: an earlier holder stores its result before it releases the lease.
        summaries = await self._store.load_summaries([job.id for job in ours])
        for job in ours:
            job.status, job.progress = "queued", 0.0
            job.result = summaries.get(job.id)
            if job.result or job.done.done():
                job.end()
                self._save_soon(job)
        self._dispatcher.add([job for job in ours if not job.done.done()])
        if theirs:
            self._background.start(self._follow(theirs))
        with suppress(StoreUnavailable):
            await self._store.save_solved([], failed)

    async def _follow(self, jobs: Sequence[Job]) -> None:
        await asyncio.sleep(0.1 + len(jobs) / 10_000)
        await self._place([job for job in jobs if not job.done.done()], is_following=True)

    async def _heartbeat(self) -> None:
        if self._jobs:
            async with self._writing:
                await self.leases.heartbeat(self._dispatcher.progress())

    def _finish(self, job: Job, event: Finished) -> None:
        if job.done.done():
            return
        job.result, job.tables, job.failure = event.result, event.tables, event.failure
        self.meter.record(job.failure.ending if job.failure else "solved", event.seconds)
        if job.failure:  # It ends after the failure is recorded, so that a new post can clear it.
            log.warning("Solving %s failed: %s", job.id, job.failure.detail)
        else:
            log.info("Solved %s in %.3f s", job.id, event.seconds)
            job.end()
        self._save_soon(job)

    def _save_soon(self, job: Job) -> None:
        self._unsaved.append(job)
        if self._saving is None or self._saving.done():
            self._saving = asyncio.create_task(self._save())

    async def _save(self) -> None:
        while self._unsaved:
            if len(self._unsaved) < CHUNK:
                await asyncio.sleep(_GATHER_SECONDS)
            jobs, self._unsaved = self._unsaved[:CHUNK], self._unsaved[CHUNK:]
            solved = [Solved(j.id, j.result, j.tables) for j in jobs if j.result and j.tables]
            # A cancelled job that was posted again belongs to its new job.
            ids = [job.id for job in jobs if self._jobs.get(job.id, job) is job]
            failures = {job.id: job.failure for job in jobs if job.failure}
            with suppress(StoreUnavailable):
                await self._store.save_solved(solved, ids)
            with suppress(StoreUnavailable):
                async with self._writing:
                    await self.leases.release(ids, failures)
            for job in jobs:
                job.tables = None
                self._drop(job)

    def _keep(self, job: Job) -> None:
        if earlier := self._jobs.get(job.id):
            self._drop(earlier)
        self._jobs[job.id] = job
        self._bytes += len(job.request.payload)
        self.meter.queue_length = len(self._jobs)

    def _drop(self, job: Job) -> None:
        job.end()
        if self._jobs.get(job.id) is job:
            del self._jobs[job.id]
            self._bytes -= len(job.request.payload)
            self.meter.queue_length = len(self._jobs)
