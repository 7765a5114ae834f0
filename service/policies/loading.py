"""Gets hold of a policy that is not in memory: from the cached tables, else by solving."""

import asyncio
import logging
from collections.abc import Awaitable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from service.http.problems import InvalidInput, NotReady, Problem, SolveFailed, UnknownPolicy
from service.jobs.events import SolveRequest
from service.jobs.job import Job
from service.jobs.scheduler import Scheduler
from service.policies.admission import Admitted, estimate
from service.storage.async_store import AsyncStore
from service.storage.records import decode_tables
from solver import InputError, Policy

log = logging.getLogger(__name__)

_ON_THE_LOOP_SECONDS = 0.005  # A policy solved this quickly is restored in a fraction of that.


@dataclass
class Search:
    """The one effort of this process to get hold of a policy, which all its callers share."""

    task: asyncio.Task[Policy | Problem] = field(init=False)
    job: asyncio.Future[Job] = field(default_factory=asyncio.Future)
    is_posted: bool = False

    async def until_placed(self) -> None:
        """Until it has ended, or has a job whose progress can be told."""
        if not (self.task.done() or self.job.done()):
            either: list[asyncio.Future[Any]] = [self.task, self.job]
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)


class PolicyLoader:
    def __init__(self, async_store: AsyncStore, scheduler: Scheduler) -> None:
        self._async_store, self._scheduler = async_store, scheduler

    async def solve_posted(
        self, admitted: Admitted, storing: Awaitable[None], search: Search
    ) -> Policy:
        search.is_posted = True
        await self._scheduler.leases.forgive([admitted.order.policy_id])
        policy = await self._solve(admitted, search)
        await asyncio.shield(storing)  # Nothing answers under an id that was not stored.
        return policy

    async def load(self, policy_id: str, search: Search) -> Policy:
        record, model, policy = await self._async_store.load(policy_id)
        if policy:
            return policy
        search.is_posted = await self._async_store.is_accepted(policy_id)
        seconds = await asyncio.to_thread(estimate, model)
        return await self._solve(Admitted(SolveRequest(policy_id, record), model, seconds), search)

    async def _solve(self, admitted: Admitted, search: Search) -> Policy:
        order, model, seconds = admitted
        # Tables that are not at hand may be evicted or damaged before they are read.
        for afresh in (False, True):
            (job,) = await self._scheduler.submit([(order, seconds)], afresh=afresh)
            if not job.done.done():
                if not search.job.done():
                    search.job.set_result(job)
                await asyncio.shield(job.done)
            if job.failure:
                raise job.failure.problem()
            if job.summary is None:
                raise UnknownPolicy
            if job.tables:
                restore = partial(decode_tables, order.policy_id, model, job.tables)
                is_tiny = seconds <= _ON_THE_LOOP_SECONDS
                return restore() if is_tiny else await asyncio.to_thread(restore)
            if policy := await self._async_store.load_policy(order.policy_id, model):
                return policy
        raise NotReady("The policy's tables were lost on their way. Ask again.")


def problem_of(policy_id: str, error: Exception) -> Problem:
    if isinstance(error, InputError):
        return InvalidInput.of(error)
    if isinstance(error, Problem):
        return error
    log.error("Solving %s failed", policy_id, exc_info=error)
    return SolveFailed("The solve failed; the service's log has the cause. Post the model again.")
