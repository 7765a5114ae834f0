"""Gets hold of a policy that is not in memory: from the cached tables, else by solving."""

import asyncio
import logging
from collections.abc import Awaitable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic

from basestock import InputError
from service.http.problems import InvalidInput, NotReady, Problem, SolveFailed
from service.jobs.events import JobRequest
from service.jobs.job import Job
from service.jobs.kinds import SOLVE
from service.jobs.scheduler import Scheduler
from service.messages import jobs as messages
from service.policies.admission import with_estimate
from service.storage.async_store import AsyncStore
from service.storage.families import Family, P

log = logging.getLogger(__name__)

_ON_THE_LOOP_SECONDS = 0.005  # A policy solved this quickly is restored in a fraction of that.


@dataclass
class Loading(Generic[P]):
    """A policy being loaded or solved. All who ask this process for it share the one task."""

    task: asyncio.Task[P | Problem] = field(init=False)
    job: asyncio.Future[Job] = field(default_factory=asyncio.Future)
    is_posted: bool = False

    async def until_placed(self) -> None:
        """Until it has ended, or has a job whose progress can be told."""
        if not (self.task.done() or self.job.done()):
            either: list[asyncio.Future[Any]] = [self.task, self.job]
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)


class PolicyLoader(Generic[P]):
    def __init__(self, family: Family[P], async_store: AsyncStore, scheduler: Scheduler) -> None:
        self._family, self._store, self._scheduler = family, async_store, scheduler

    async def solve_posted(
        self, request: JobRequest, storing: Awaitable[None], loading: Loading[P]
    ) -> P:
        loading.is_posted = True
        await self._scheduler.leases.forget_failures([request.id])
        policy = await self._solve(request, loading)
        await asyncio.shield(storing)  # Nothing answers under an id that was not stored.
        return policy

    async def load(self, policy_id: str, loading: Loading[P]) -> P:
        record, model, policy = await self._store.load(self._family, policy_id)
        if policy:
            return policy
        loading.is_posted = await self._store.is_accepted(policy_id)
        request = JobRequest(SOLVE, policy_id, record, parsed=model)
        return await self._solve(await asyncio.to_thread(with_estimate, request), loading)

    async def _solve(self, request: JobRequest, loading: Loading[P]) -> P:
        model = request.parsed
        # Tables that are not at hand may be evicted or damaged before they are read.
        for afresh in (False, True):
            (job,) = await self._scheduler.submit([request], afresh=afresh)
            if not job.done.done():
                if not loading.job.done():
                    loading.job.set_result(job)
                await asyncio.shield(job.done)
            if job.failure:
                raise job.failure.problem()
            if job.result is None:
                raise self._family.unknown()
            if job.tables:
                restore = partial(self._family.restore, request.id, model, job.tables)
                is_tiny = request.seconds <= _ON_THE_LOOP_SECONDS
                return restore() if is_tiny else await asyncio.to_thread(restore)
            if policy := await self._store.load_policy(self._family, request.id, model):
                return policy
        raise NotReady(messages.TABLES_LOST())


def problem_of(policy_id: str, error: Exception) -> Problem:
    if isinstance(error, InputError):
        return InvalidInput.of(error)
    if isinstance(error, Problem):
        return error
    log.error("Solving %s failed", policy_id, exc_info=error)
    return SolveFailed(messages.SOLVE_FAILED())
