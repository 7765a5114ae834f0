"""The life of a solve: claimed once across all processes, run, stored and released."""

import asyncio
import logging
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from service.http.problems import QueueFull, StoreUnavailable
from service.jobs.background import Background
from service.jobs.dispatcher import Dispatcher
from service.jobs.events import Failure, Finished, SolveRequest
from service.jobs.job import Job
from service.jobs.leases import Elsewhere, Leases
from service.jobs.local.pool import ProcessPool
from service.jobs.meter import SolveMeter
from service.limits import MAX_QUEUE_BYTES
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
        self._async_store, self._most_jobs = async_store, queue_length
        self._jobs: dict[str, Job] = {}
        self._bytes = 0
        self._unsaved: list[Job] = []
        self._saving: asyncio.Task[None] | None = None
        self._writing = asyncio.Lock()  # A beat must not bring back what was just released.
        self._dispatcher = Dispatcher(pool, workers, self._finish)
        self._background = Background()
        self._background.repeat(0.25, self._beat)

    def get(self, policy_id: str) -> Job | None:
        return self._jobs.get(policy_id)

    def check_room(self) -> None:
        if len(self._jobs) >= self._most_jobs or self._bytes >= MAX_QUEUE_BYTES:
            raise QueueFull(
                f"The queue is at its limit of {self._most_jobs:,} unfinished solves or "
                f"{MAX_QUEUE_BYTES // 2**20} MiB of their models. Post again after Retry-After."
            )

    async def submit(
        self, orders: Iterable[tuple[SolveRequest, float]], *, afresh: bool = False
    ) -> list[Job]:
        """The job of each order and its estimated seconds, once it is known how each stands.

        `afresh` solves in this process, whatever is cached.
        """
        jobs, new = [], []
        for order, seconds in orders:
            job = self._jobs.get(order.policy_id)
            if job is None or (afresh and job.done.done()):
                new.append(job := Job(order, seconds))
                self._keep(job)
            jobs.append(job)
        if afresh:
            self._dispatcher.add(new, here=True)
        elif new:
            # Others may come to wait for these jobs, so they go on if this caller is cancelled.
            await asyncio.shield(self._background.start(self._place(new)))
        return jobs

    def cancel(self, policy_id: str) -> None:
        if (job := self._jobs.get(policy_id)) and not job.done.done():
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
        ids = [job.policy_id for job in jobs]
        try:
            standings = await self.leases.claim(ids)
        except StoreUnavailable:  # Solving twice is better than not at all.
            standings = [Elsewhere(None) if is_following else None] * len(jobs)
        ours, theirs, failed = [], [], []
        for job, standing in zip(jobs, standings, strict=True):
            if isinstance(standing, Failure):
                job.failure = standing
                failed.append(job.policy_id)
                self._drop(job)
            elif standing is None:
                ours.append(job)
            else:
                theirs.append(job)
                if standing.progress is not None:
                    job.advance(standing.progress)
        # Read after the claim, since whoever had it before stored its result before letting go.
        summaries = await self._async_store.load_summaries([job.policy_id for job in ours])
        for job in ours:
            job.status, job.progress = "queued", 0.0
            job.summary = summaries.get(job.policy_id)
            if job.summary or job.done.done():
                job.end()
                self._save_soon(job)
        self._dispatcher.add([job for job in ours if not job.done.done()])
        if theirs:
            self._background.start(self._follow(theirs))
        with suppress(StoreUnavailable):
            await self._async_store.save_solved([], failed)

    async def _follow(self, jobs: Sequence[Job]) -> None:
        await asyncio.sleep(0.1 + len(jobs) / 10_000)
        await self._place([job for job in jobs if not job.done.done()], is_following=True)

    async def _beat(self) -> None:
        if self._jobs:
            async with self._writing:
                await self.leases.beat(self._dispatcher.progress())

    def _finish(self, job: Job, event: Finished) -> None:
        if job.done.done():
            return
        job.summary, job.tables, job.failure = event.summary, event.tables, event.failure
        self.meter.record(job.failure.ending if job.failure else "solved", event.seconds)
        if job.failure:  # It ends once the leases knows, so that posting again starts anew.
            log.warning("Solving %s failed: %s", job.policy_id, job.failure.detail)
        else:
            log.info("Solved %s in %.3f s", job.policy_id, event.seconds)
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
            solved = [
                Solved(j.policy_id, j.summary, j.tables) for j in jobs if j.summary and j.tables
            ]
            # A cancelled solve that was posted again belongs to its new job.
            ids = [job.policy_id for job in jobs if self._jobs.get(job.policy_id, job) is job]
            failures = {job.policy_id: job.failure for job in jobs if job.failure}
            with suppress(StoreUnavailable):
                await self._async_store.save_solved(solved, ids)
            with suppress(StoreUnavailable):
                async with self._writing:
                    await self.leases.release(ids, failures)
            for job in jobs:
                job.tables = None
                self._drop(job)

    def _keep(self, job: Job) -> None:
        if earlier := self._jobs.get(job.policy_id):
            self._drop(earlier)
        self._jobs[job.policy_id] = job
        self._bytes += len(job.order.record)
        self.meter.queue_length = len(self._jobs)

    def _drop(self, job: Job) -> None:
        job.end()
        if self._jobs.get(job.policy_id) is job:
            del self._jobs[job.policy_id]
            self._bytes -= len(job.order.record)
            self.meter.queue_length = len(self._jobs)
