"""Many models at once. The pool reads and checks them, which leaves the loop to the look-ups."""

import asyncio
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractAsyncContextManager, suppress
from functools import partial
from typing import Any, TypeVar

from service.http.problems import Problem, QueueFull, StoreUnavailable, UnknownPolicy
from service.jobs.callers import Patience
from service.jobs.events import JobRequest
from service.jobs.job import Job
from service.jobs.local.pool import ProcessPool
from service.jobs.scheduler import Scheduler
from service.limits import MAX_BATCHES_READ
from service.messages import jobs as messages
from service.policies.admission import Key, identify_each, select_each, split_batch
from service.policies.replies import job_reply
from service.storage.async_store import AsyncStore, in_chunks
from service.storage.records import decode_summary

T = TypeVar("T")
R = TypeVar("R")

ItemState = Job | Problem | bytes  # The bytes are the summary of a policy.

_SHARE = 100  # items that a process checks at a time, so that a quick solve soon gets its turn


class Batches:
    def __init__(
        self, async_store: AsyncStore, scheduler: Scheduler, pool: ProcessPool, patience: Patience
    ) -> None:
        self._store, self._scheduler, self._pool = async_store, scheduler, pool
        self._patience = patience
        self._turns = asyncio.Semaphore(pool.size)
        self._being_read = 0

    async def solve(
        self, reading: AbstractAsyncContextManager[bytes], wait: float
    ) -> list[dict[str, Any]]:
        """The reply's items. The wait counts from the body's arrival, but all are stored first."""
        async with reading as body:
            deadline = time.monotonic() + wait
            if self._being_read >= MAX_BATCHES_READ:
                raise QueueFull(messages.TOO_MANY_BATCHES(limit=MAX_BATCHES_READ))
            self._being_read += 1
            try:
                keys, ids, states = await self._accept(body)
            finally:
                self._being_read -= 1
        del body  # Free it before a long wait, since HeldBodies no longer counts it.
        jobs = [each for each in states.values() if isinstance(each, Job)]
        ending = asyncio.create_task(_until_ended(jobs))
        try:
            await self._patience.wait(ending, deadline - time.monotonic())
        finally:
            ending.cancel()
        replies: dict[str, dict[str, Any]] = {}
        for chunk in in_chunks(list(states)):
            replies |= {each: _reply(each, states[each]) for each in chunk}
            await asyncio.sleep(0)
        # A failure is told once; the post after that tries again.
        failed = [job.id for job in jobs if "error" in replies[job.id]]
        with suppress(StoreUnavailable):
            await self._scheduler.leases.forget_failures(failed)
        return [
            {"key": key} | (replies[each] if isinstance(each, str) else _error(each))
            for key, each in zip(keys, ids, strict=True)
        ]

    async def _accept(
        self, body: bytes
    ) -> tuple[list[Key], list[str | Problem], dict[str, ItemState]]:
        await self._store.ping()  # Say so at once, and not after reading every item.
        async with self._turns:
            keys, packed = await self._pool.call(partial(split_batch, body))
        items = await self._shared_out(identify_each, packed, len)
        requests = {item.id: item for item in items if isinstance(item, JobRequest)}
        states: dict[str, ItemState] = {i: job for i in requests if (job := self._scheduler.get(i))}
        states |= await self._store.load_summaries([i for i in requests if i not in states])
        new = [request for request in requests.values() if request.id not in states]
        if new:
            self._scheduler.check_room()
        accepted = {}
        selected = await self._shared_out(select_each, new, lambda request: len(request.payload))
        for request, outcome in zip(new, selected, strict=True):
            if isinstance(outcome, Problem):
                states[request.id] = outcome
                del requests[request.id]
            else:
                accepted[request.id] = outcome._replace(payload=request.payload)  # Hold one copy.
        # Stored even when known, so that posting again repairs a store that lost them.
        await self._store.save_models(
            {i: request.payload for i, request in requests.items()},
            {i: request.seconds for i, request in accepted.items()},
        )
        for chunk in in_chunks(list(accepted)):
            jobs = await self._scheduler.submit(accepted[each] for each in chunk)
            states.update(zip(chunk, jobs, strict=True))
        return keys, [i.id if isinstance(i, JobRequest) else i for i in items], states

    async def _shared_out(
        self, work: Callable[[Sequence[T]], list[R]], items: Sequence[T], size: Callable[[T], int]
    ) -> list[R | Problem]:
        async def one(share: Sequence[T]) -> Sequence[R | Problem]:
            try:
                async with self._turns:
                    return await self._pool.call(partial(work, share))
            except Problem as problem:  # Find the item that is to blame, and spare the others.
                if len(share) == 1:
                    return [problem]
                return [*await one(share[: len(share) // 2]), *await one(share[len(share) // 2 :])]

        shares = await asyncio.gather(*map(one, in_chunks(items, size, _SHARE)))
        return [result for share in shares for result in share]


async def _until_ended(jobs: Sequence[Job]) -> None:
    for job in reversed(jobs):
        if not job.done.done():
            await asyncio.shield(job.done)


def _reply(policy_id: str, state: ItemState) -> dict[str, Any]:
    if isinstance(state, Job):
        if not state.done.done():
            return job_reply(state)
        failure = state.failure
        state = state.result or (failure.problem() if failure else UnknownPolicy())
    if isinstance(state, Problem):
        return _error(state)
    return {"id": policy_id, "status": "solved"} | decode_summary(policy_id, state)


def _error(problem: Problem) -> dict[str, Any]:
    return {"error": problem.document()}
