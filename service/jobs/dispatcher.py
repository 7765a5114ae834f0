"""Gets jobs run, in groups, by the workers or else by the pool, and again if a process dies."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal

from service.jobs.background import Background
from service.jobs.events import (
    Failure,
    Finished,
    OutOfTime,
    ProcessDied,
    Progress,
    Withdrawn,
    WorkerLost,
)
from service.jobs.job import Job, grouped
from service.jobs.kinds import PLAN_GROUP
from service.jobs.local.pool import ATTEMPTS, ProcessPool
from service.limits import QUICK_SECONDS
from service.messages.jobs import PROCESS_DIED

if TYPE_CHECKING:
    from service.jobs.redis.workers import Workers

log = logging.getLogger(__name__)

Place = Literal["quick", "pool", "workers"]
Group = dict[str, Job]  # the unfinished jobs, in their order

_MOST_LOSSES = 6  # There must be an end, in case the job does take its whole machine down.
_GROUPS_PER_WORKER = 2  # One running and one queued. The rest wait here for any free place.


class Dispatcher:
    def __init__(
        self, pool: ProcessPool, workers: "Workers | None", finish: Callable[[Job, Finished], None]
    ) -> None:
        self._pool, self._workers, self._finish = pool, workers, finish
        self._singles: deque[list[Job]] = deque()  # These go ahead of batches.
        self._batches: deque[list[Job]] = deque()
        self._runs: dict[asyncio.Task[None], tuple[Place, Group]] = {}
        self._busy = {"quick": 0, "pool": 0, "workers": 0}
        self._closing = False
        self._background = Background()
        if workers:
            self._background.repeat(0.5, partial(self._count_workers, workers))

    @property
    def places(self) -> int:
        """How many groups can be handed out at once."""
        return _GROUPS_PER_WORKER * (self._workers.count if self._workers else 0) or self._pool.size

    def add(self, jobs: Sequence[Job], *, here: bool = False) -> None:
        """`here` keeps the jobs from the workers."""
        if jobs and sum(job.request.seconds for job in jobs) <= QUICK_SECONDS:
            self._start(jobs, "quick")
            return
        for group in grouped(jobs):
            if here:
                self._start(group, "pool")
            else:
                is_single = len(jobs) == 1 and jobs[0].request.kind != PLAN_GROUP
                (self._singles if is_single else self._batches).append(group)
        self._hand_out()

    def cancel(self, job: Job) -> None:
        """Stops the group of a job that has been ended. Its other jobs are handed out again."""
        for task, (_, group) in self._runs.items():
            if group.get(job.id) is job:
                task.cancel()

    def progress(self) -> dict[str, float]:
        running = (next(iter(group.values())) for _, group in self._runs.values() if group)
        return {job.id: job.progress for job in running if job.status == "running"}

    async def aclose(self) -> None:
        self._closing = True
        await self._background.aclose()

    async def _count_workers(self, workers: "Workers") -> None:
        await workers.count_again()
        self._hand_out()

    def _hand_out(self) -> None:
        place: Place = "workers" if self._workers and self._workers.count else "pool"
        while self._busy[place] < self.places and (backlog := self._singles or self._batches):
            self._start(backlog.popleft(), place)

    def _start(self, jobs: Sequence[Job], place: Place) -> None:
        if group := {job.id: job for job in jobs if not job.done.done()}:
            task = self._background.start(self._run(group, place))
            task.add_done_callback(self._after_run)
            self._runs[task] = place, group
            self._busy[place] += 1

    async def _run(self, group: Group, place: Place) -> None:
        def report(event: Progress | Finished) -> None:
            if isinstance(event, Progress):
                if job := group.get(event.id):
                    job.advance(event.fraction)
            elif job := group.pop(event.id, None):
                self._finish(job, event)

        requests = [job.request for job in group.values()]
        bounds = self._pool.bounds
        try:
            if place == "workers" and self._workers:
                await self._workers.run(requests, bounds, report, lambda: not self._closing)
            else:
                await self._pool.run(requests, report, quick=place == "quick")
        except Withdrawn:
            pass
        except OutOfTime:
            failure = Failure("timed_out", bounds.out_of_time)
            report(Finished(next(iter(group), ""), bounds.seconds, failure=failure))
        except Exception as error:
            if job := next(iter(group.values()), None):
                cause = None if isinstance(error, ProcessDied) else error
                log.warning("The process running %s died", job.id, exc_info=cause)
                job.losses += isinstance(error, WorkerLost)
                job.deaths += not isinstance(error, WorkerLost)
                if job.deaths == ATTEMPTS or job.losses == _MOST_LOSSES:
                    detail = PROCESS_DIED(times=job.deaths + job.losses)
                    report(Finished(job.id, 0, failure=Failure("failed", detail)))

    def _after_run(self, task: asyncio.Task[None]) -> None:
        place, group = self._runs.pop(task)
        self._busy[place] -= 1
        if self._closing:
            return
        left = list(group.values())
        for job in left:
            job.status, job.progress = "queued", 0.0
        if place == "quick":
            self._start(left, place)
        elif left:
            # Reports lag, so the first unfinished job is retried by itself.
            self._singles.extendleft(
                [left[1:], left[:1]] if left[0].deaths or left[0].losses else [left]
            )
        self._hand_out()
