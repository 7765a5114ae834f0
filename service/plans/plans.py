"""The life of a plan: stored as it is posted, run by one service process, and kept.

A lease shows that its process is alive; without one, any process takes the plan up from its stored
request. Deleting it from the store cancels it, wherever it runs.
"""

import asyncio
import gzip
import logging
from contextlib import suppress
from dataclasses import dataclass, field

from service.http.problems import Problem, QueueFull, SolveFailed, StoreUnavailable
from service.http.responses import encode
from service.jobs.background import Background
from service.jobs.callers import Patience
from service.jobs.deferred import Pending, follow
from service.jobs.leases import Elsewhere, Leases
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


@dataclass
class _Run:
    work: asyncio.Task[None] = field(init=False)
    released: asyncio.Task[None] = field(init=False)
    progress: float | None = None  # None while it is queued

    def advance(self, fraction: float) -> None:
        self.progress = max(self.progress or 0.0, fraction)


class Plans:
    """Belongs to the event loop: call it from nowhere else."""

    def __init__(
        self, archive: PlanArchive, steps: Steps, leases: Leases, patience: Patience, room: int
    ) -> None:
        self._archive, self._steps, self._leases = archive, steps, leases
        self._patience, self._most_bytes = patience, room
        self._runs: dict[str, _Run] = {}
        self._leasing = asyncio.Lock()
        self._background = Background()
        self._background.repeat(0.25, self._heartbeat)
        self._background.repeat(1, self._take_up_orphans)

    async def accept(self, plan_id: str, posted: Posted) -> None:
        """Only a plan that is new, or that failed through no fault of its input, is begun."""
        if plan_id in await self._archive.unfinished():
            return
        if outcome := await self._archive.outcome(plan_id):
            if outcome.status < SolveFailed.status:
                return
            await self.delete(plan_id)
        if len(self._runs) >= MAX_PLANS:
            raise QueueFull(messages.TOO_MANY_PLANS(limit=MAX_PLANS))
        await self._archive.begin(plan_id, posted)

    async def poll(self, plan_id: str, wait: float) -> Outcome | Pending:
        async def pause(seconds: float) -> None:
            if run := self._runs.get(plan_id):  # A small plan is answered the moment it ends.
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
        if run := self._runs.get(plan_id):
            run.work.cancel()
        return was_there

    async def aclose(self) -> None:
        await self._background.aclose()
        with suppress(StoreUnavailable):
            await self._leases.release(list(self._runs), {})
            await self._leases.leave()

    async def _find(self, plan_id: str) -> Outcome | Pending:
        if plan_id in await self._archive.unfinished():
            return Pending(plan_id, await self._see_to(plan_id))
        if outcome := await self._archive.outcome(plan_id):
            return outcome
        raise UnknownPlan

    async def _see_to(self, plan_id: str) -> float | None:
        """Its progress. It is started here if no process has it and there is room."""
        # A caller who leaves between the claim and the start must not leave the claim behind.
        return await asyncio.shield(self._background.start(self._claim(plan_id)))

    async def _claim(self, plan_id: str) -> float | None:
        async with self._leasing:
            if run := self._runs.get(plan_id):
                return run.progress
            (holder,) = await self._leases.claim([plan_id])
            if isinstance(holder, Elsewhere):
                return holder.progress
            if len(self._runs) >= MAX_PLANS:
                await self._leases.release([plan_id], {})
                return None
            run = self._runs[plan_id] = _Run()
            run.work = self._background.start(self._work(plan_id, run))
            run.released = self._background.start(self._release(plan_id, run))
            return None

    async def _work(self, plan_id: str, run: _Run) -> None:
        with suppress(StoreUnavailable):  # It is still unfinished, and so is taken up again.
            # There is no request if the last holder ended the plan just before our claim.
            if posted := await self._archive.posted(plan_id):
                await self._keep(plan_id, *await self._outcome(plan_id, posted, run))

    async def _outcome(self, plan_id: str, posted: Posted, run: _Run) -> tuple[Outcome, Parts]:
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

    async def _release(self, plan_id: str, run: _Run) -> None:
        await asyncio.wait([run.work])
        async with self._leasing:
            del self._runs[plan_id]
            with suppress(StoreUnavailable):
                await self._leases.release([plan_id], {})

    async def _heartbeat(self) -> None:
        if not self._runs:
            return
        async with self._leasing:
            runs = dict(self._runs)
            started = {i: run.progress for i, run in runs.items() if run.progress is not None}
            await self._leases.heartbeat(started)
        for plan_id in runs.keys() - await self._archive.unfinished():
            runs[plan_id].work.cancel()

    async def _take_up_orphans(self) -> None:
        for plan_id in await self._archive.unfinished():
            await self._see_to(plan_id)
