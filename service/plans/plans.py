"""The life of a plan: stored as it is posted, run by one service process, and kept.

A lease shows that its process is alive; without one, any process takes the plan up from its stored
request. Deleting it from the store cancels it, wherever it runs.
"""

import asyncio
import gzip
import logging
from contextlib import suppress
from functools import partial

from service.http.problems import Problem, QueueFull, SolveFailed, StoreUnavailable
from service.http.responses import encode
from service.jobs.background import Background
from service.jobs.callers import Patience
from service.jobs.deferred import Pending, follow
from service.jobs.leased_runs import LeasedRuns, Run
from service.jobs.leases import Leases
from service.limits import MAX_PLANS
from service.messages import plans as messages
from service.messages.jobs import JOB_FAILED
from service.plans.archive import Outcome, PlanArchive
from service.plans.posted import Posted
from service.plans.steps import Steps
from service.storage.plan_store import Parts, size_of

log = logging.getLogger(__name__)

_HEADROOM = 1.5  # for the headers of its records, so that a plan never evicts itself


class UnknownPlan(Problem):
    status, code, title = 404, "unknown-plan", "Unknown plan"

    def __init__(self) -> None:
        super().__init__(messages.UNKNOWN_PLAN())


class Plans:
    """Belongs to the event loop: call it from nowhere else."""

    def __init__(
        self, archive: PlanArchive, steps: Steps, leases: Leases, patience: Patience, room: int
    ) -> None:
        self._archive, self._steps = archive, steps
        self._patience, self._most_bytes = patience, room
        self._runs = LeasedRuns(leases, self._deleted)
        self._background = Background()
        self._background.repeat(1, self._take_up_orphans)

    async def accept(self, plan_id: str, posted: Posted) -> None:
        """Only a plan that is new, or that failed through no fault of its input, is begun."""
        if plan_id in await self._archive.unfinished():
            return
        if outcome := await self._archive.outcome(plan_id):
            if outcome.status < SolveFailed.status:
                return
            await self.delete(plan_id)
        if len(self._runs.here) >= MAX_PLANS:
            raise QueueFull(messages.TOO_MANY_PLANS(limit=MAX_PLANS))
        await self._archive.begin(plan_id, posted)

    async def poll(self, plan_id: str, wait: float) -> Outcome | Pending:
        async def pause(seconds: float) -> None:
            if run := self._runs.here.get(plan_id):  # A small plan is answered the moment it ends.
                await asyncio.wait([run.released], timeout=seconds)
            else:
                await asyncio.sleep(seconds)

        return await follow(lambda: self._find(plan_id), pause, self._patience, wait)

    async def finished(self, plan_id: str) -> bytes:
        """The reply in gzip, of a plan that has one."""
        outcome = await self._archive.outcome(plan_id)
        if outcome is None or outcome.status != 200:
            raise UnknownPlan
        return outcome.body

    async def kept(self, plan_id: str, name: str) -> bytes:
        """One of the parts that a finished plan has beside its reply."""
        if (part := await self._archive.part(plan_id, name)) is None:
            raise UnknownPlan
        return part

    async def delete(self, plan_id: str) -> bool:
        was_there = await self._archive.delete(plan_id)
        if run := self._runs.here.get(plan_id):
            run.work.cancel()
        return was_there

    async def aclose(self) -> None:
        await self._background.aclose()
        await self._runs.aclose()

    async def _find(self, plan_id: str) -> Outcome | Pending:
        if plan_id in await self._archive.unfinished():
            return Pending(plan_id, await self._see_to(plan_id))
        if outcome := await self._archive.outcome(plan_id):
            return outcome
        raise UnknownPlan

    async def _see_to(self, plan_id: str) -> float | None:
        return await self._runs.see_to(plan_id, partial(self._work, plan_id), Run(), MAX_PLANS)

    async def _work(self, plan_id: str, run: Run) -> None:
        with suppress(StoreUnavailable):  # It is still unfinished, and so is taken up again.
            # There is no request if the last holder ended the plan just before our claim.
            if posted := await self._archive.posted(plan_id):
                await self._keep(plan_id, *await self._outcome(plan_id, posted, run))

    async def _outcome(self, plan_id: str, posted: Posted, run: Run) -> tuple[Outcome, Parts]:
        try:
            reply, kept = await self._steps.plan(plan_id, posted, run.advance)
            if (size := len(reply) + size_of(kept)) * _HEADROOM <= self._most_bytes:
                return Outcome(200, reply), kept
            problem: Problem = SolveFailed(messages.TOO_LARGE_TO_KEEP(size=size))
        except Problem as raised:
            problem = raised
        except Exception:
            log.exception("The plan %s failed", plan_id)
            problem = Problem(JOB_FAILED())
        return Outcome(problem.status, gzip.compress(encode(problem.document()))), {}

    async def _keep(self, plan_id: str, outcome: Outcome, kept: Parts) -> None:
        """Waiting for the store is cheaper than planning again."""
        while True:
            with suppress(StoreUnavailable):
                return await self._archive.end(plan_id, outcome, kept)
            await asyncio.sleep(1)

    async def _deleted(self, ids: list[str]) -> set[str]:
        return set(ids).difference(await self._archive.unfinished())

    async def _take_up_orphans(self) -> None:
        for plan_id in await self._archive.unfinished():
            await self._see_to(plan_id)
