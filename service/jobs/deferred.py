"""Replies that a caller fetches later, from any service process.

The work is a coroutine in the process that took the request, and gives its heavy parts to the pool
or the scheduler. A lease shows that it is alive, and deleting its record cancels it. If its process
dies, the one that is next asked for the reply does the work again from the stored request.
"""

import asyncio
import logging
import math
import uuid
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar

from basestock import InputError
from service.http.problems import InvalidInput, Problem, SolveFailed, StoreUnavailable
from service.http.responses import encode
from service.jobs.callers import Patience
from service.jobs.events import OnProgress
from service.jobs.leased_runs import LeasedRuns, Run
from service.jobs.leases import Leases
from service.messages import jobs as messages
from service.storage.async_store import AsyncStore
from service.storage.store import MAX_JOB_RECORD_BYTES

log = logging.getLogger(__name__)

T = TypeVar("T")

Work = Callable[[OnProgress], Awaitable[bytes]]  # It gives the reply's JSON.
Prepare = Callable[[bytes], Awaitable[Work]]  # It checks a request, and raises if that is bad.

_POLL_SECONDS = 0.1
_PENDING = "pending"
_REQUEST = ":request"


class UnknownJob(Problem):
    status, code, title = 404, "unknown-job", "Unknown job"


class Reply(NamedTuple):
    status: int
    body: bytes

    @classmethod
    def of(cls, problem: Problem) -> "Reply":
        return cls(problem.status, encode(problem.document()))


class Pending(NamedTuple):
    id: str
    progress: float | None  # None while it is queued


async def follow(
    find: Callable[[], Awaitable[T | Pending]],
    pause: Callable[[float], Awaitable[object]],
    patience: Patience,
    wait: float,
) -> T | Pending:
    """Asks again, with pauses, until the work has ended or the wait has."""
    found = await find()

    async def ask_again() -> None:
        nonlocal found
        while isinstance(found, Pending):
            await pause(_POLL_SECONDS)
            found = await find()

    asking = asyncio.create_task(ask_again())
    try:
        await patience.wait(asking, wait)
        if asking.done():
            asking.result()
    finally:
        asking.cancel()
    return found


class DeferredReplies:
    """Belongs to the event loop: call it from nowhere else."""

    def __init__(
        self, store: AsyncStore, leases: Leases, patience: Patience, kinds: Mapping[str, Prepare]
    ) -> None:
        self._store, self._patience, self._kinds = store, patience, kinds
        self._runs = LeasedRuns(leases, store.missing_jobs)

    async def start(self, work: Work, wait: float, kind: str, request: bytes) -> Reply | Pending:
        """Work that ends within `wait` never touches the store. An unlisted kind is not redone."""
        job_id, run = str(uuid.uuid4()), Run()
        task = asyncio.ensure_future(work(run.advance))
        try:
            await asyncio.sleep(0)  # Lets the work take its place in the queue, or be refused.
            await self._patience.wait(task, wait)
            if task.done():
                return Reply(200, task.result())
            if kind in self._kinds:
                await self._store.save_job(job_id + _REQUEST, kind, request)
            await self._store.save_job(job_id, _PENDING)
            await self._runs.see_to(job_id, lambda _: self._keep(job_id, task), run, math.inf)
        except BaseException:  # The caller has no id, so nobody could fetch the reply.
            task.cancel()
            raise
        return Pending(job_id, run.progress)

    async def poll(self, job_id: str, wait: float) -> Reply | Pending:
        return await follow(lambda: self._find(job_id), asyncio.sleep, self._patience, wait)

    async def delete(self, job_id: str) -> None:
        if not await self._store.delete_job(job_id):
            raise UnknownJob(messages.UNKNOWN_JOB())
        await self._store.delete_job(job_id + _REQUEST)

    async def aclose(self) -> None:
        await self._runs.aclose()

    async def _find(self, job_id: str) -> Reply | Pending:
        if reply := await self._load(job_id):
            return reply
        take_up = partial(self._take_up, job_id)
        return Pending(job_id, await self._runs.see_to(job_id, take_up, Run(), math.inf))

    async def _take_up(self, job_id: str, run: Run) -> None:
        with suppress(StoreUnavailable, UnknownJob):
            # The last holder may have stored the reply just before it released the lease.
            if not await self._load(job_id):
                log.info("Taking up the job %s", job_id)
                await self._keep(job_id, asyncio.create_task(self._redo(job_id, run.advance)))

    async def _load(self, job_id: str) -> Reply | None:
        """None while the job is pending."""
        if (found := await self._store.load_job(job_id)) is None:
            raise UnknownJob(messages.UNKNOWN_JOB())
        status, body = found
        return None if status == _PENDING else Reply(int(status), body)

    async def _redo(self, job_id: str, progress: OnProgress) -> bytes:
        kind, request = await self._store.load_job(job_id + _REQUEST) or ("", b"")
        if kind not in self._kinds:
            raise SolveFailed(messages.JOB_LOST())
        work = await self._kinds[kind](request)
        return await work(progress)

    async def _keep(self, job_id: str, task: asyncio.Future[bytes]) -> None:
        await asyncio.gather(task, return_exceptions=True)  # which passes a cancellation on
        with suppress(StoreUnavailable):
            if reply := _reply_of(task):
                await self._store.save_job(job_id, str(reply.status), reply.body, replace=True)
                await self._store.delete_job(job_id + _REQUEST)


def _reply_of(task: asyncio.Future[bytes]) -> Reply | None:
    """None if it was cancelled or met a passing fault, after which the next poll starts it anew."""
    if task.cancelled():
        return None
    match task.exception():
        case None if len(task.result()) <= MAX_JOB_RECORD_BYTES:
            return Reply(200, task.result())
        case None:
            return Reply.of(SolveFailed(messages.RESULT_TOO_LARGE(limit=MAX_JOB_RECORD_BYTES)))
        case InputError() as error:
            return Reply.of(InvalidInput.of(error))
        case Problem() as problem:
            return None if problem.retry_after else Reply.of(problem)
    log.error("A job failed", exc_info=task.exception())
    return Reply.of(Problem(messages.JOB_FAILED()))
