"""Finds the policy of an id: in memory, else in the cached tables, else by solving its model."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Generic

from service.http.problems import NotReady, Problem, QueueFull
from service.jobs.callers import Patience
from service.jobs.events import JobRequest
from service.jobs.job import Job
from service.jobs.local.pool import ProcessPool
from service.jobs.scheduler import Scheduler
from service.limits import DEFAULT_WAIT_SECONDS, QUICK_SECONDS
from service.messages import jobs as messages
from service.policies.asking import Asker
from service.policies.cache import Memory, PolicyCache
from service.policies.ids import ID_PATTERN
from service.policies.loading import Loading, PolicyLoader, problem_of
from service.storage.async_store import AsyncStore
from service.storage.families import Family, P

_GLANCE_SECONDS = 0.2


class PolicyResolver(Generic[P]):
    """Belongs to the event loop: call it from nowhere else."""

    def __init__(
        self,
        family: Family[P],
        async_store: AsyncStore,
        scheduler: Scheduler,
        pool: ProcessPool,
        patience: Patience,
        memory: Memory,
    ) -> None:
        self._store, self._scheduler, self._pool = async_store, scheduler, pool
        self._patience, self._loader = patience, PolicyLoader(family, async_store, scheduler)
        self._family, self.memory = family, PolicyCache(family, memory)
        self.asker = Asker(family, self.memory, async_store, pool)
        self._loadings: dict[str, Loading[P]] = {}
        self._deletions_seen = "0"
        self._posts: dict[asyncio.Task[None], str] = {}  # whose models may not be stored yet

    async def submit(self, request: JobRequest, wait: float) -> P | Job:
        """Store the model, then give its policy, or its job if `wait` seconds are not enough."""
        policy_id, record = request.id, request.payload
        is_known = policy_id in self.memory
        if not (is_known or self._scheduler.get(policy_id)):
            await self._check_room(policy_id)
        is_brief = request.seconds <= QUICK_SECONDS <= wait
        owed = {} if is_known or is_brief else {policy_id: request.seconds}
        # Stored even when known, so that posting again repairs a store that lost it.
        storing = asyncio.create_task(self._store.save_models({policy_id: record}, owed))
        self._posts[storing] = policy_id
        find = partial(self._loader.solve_posted, request, storing)
        if is_brief and not is_known and policy_id not in self._loadings:
            loading = self._loading(policy_id, find)  # It is solved while the disk syncs.
            try:
                await asyncio.shield(storing)
            except Problem:
                self._detach(policy_id, loading)  # Later callers must not inherit this fault.
                raise
            return await self._wait_for(loading, wait)
        await storing
        if (earlier := self._loadings.get(policy_id)) and not earlier.job.done():
            await earlier.until_placed()  # It may end in a 404 or a failure from before this post.
        if policy := self.memory.get(policy_id):
            return policy
        return await self._wait_for(self._loading(policy_id, find), wait)

    async def poll(self, policy_id: str, wait: float | None) -> P | Job:
        """With no `wait`, a posted solve gives its job at once, and a cache miss is waited for."""
        if not ID_PATTERN.fullmatch(policy_id):
            raise self._family.unknown()
        if policy := self.memory.get(policy_id):
            return policy
        return await self._wait_for(
            self._loading(policy_id, partial(self._loader.load, policy_id)), wait
        )

    async def policy(self, policy_id: str) -> P:
        found = self.memory.get(policy_id) or await self.poll(policy_id, DEFAULT_WAIT_SECONDS)
        if isinstance(found, Job):
            raise NotReady(messages.BEING_SOLVED(progress=found.progress))
        return found

    async def delete(self, policy_id: str) -> None:
        if not ID_PATTERN.fullmatch(policy_id):
            raise self._family.unknown()
        record = (await self._store.load_records([policy_id])).get(policy_id)
        if record and not self._family.owns(policy_id, record):
            raise self._family.unknown()
        was_there = await self._store.delete(policy_id)
        self._forget(policy_id)
        if not was_there:
            raise self._family.unknown()

    async def forget_deleted(self) -> None:
        """Follows what other service processes delete."""
        while True:
            self._posts = {task: each for task, each in self._posts.items() if not task.done()}
            cursor, ids = await self._store.deleted_since(self._deletions_seen)
            if not ids:
                return
            held = [
                i for i in ids if i in self.memory or i in self._loadings or self._scheduler.get(i)
            ]
            posted_again = await self._store.load_records(held)
            gone, posting = set(held) - set(posted_again), set(self._posts.values())
            for policy_id in gone - posting:
                self._forget(policy_id)
            if gone & posting:  # Whether that post came after the deletion shows next time.
                return
            self._deletions_seen = cursor

    async def check_ready(self) -> None:
        await self._store.ping()
        if not self._pool.ready:
            raise NotReady(messages.POOL_STARTING())

    async def aclose(self) -> None:
        tasks = [loading.task for loading in self._loadings.values()]
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    async def _check_room(self, policy_id: str) -> None:
        try:
            self._scheduler.check_room()
        except QueueFull:
            if not await self._store.load_summaries([policy_id]):
                raise

    def _forget(self, policy_id: str) -> None:
        self.memory.forget(policy_id)
        if loading := self._loadings.pop(policy_id, None):
            loading.task.cancel()
        self._scheduler.cancel(policy_id)

    def _detach(self, policy_id: str, loading: Loading[P]) -> None:
        if self._loadings.get(policy_id) is loading:
            del self._loadings[policy_id]

    def _loading(self, policy_id: str, find: Callable[[Loading[P]], Awaitable[P]]) -> Loading[P]:
        async def run(loading: Loading[P]) -> P | Problem:
            try:
                self.memory.put(policy_id, policy := await find(loading))
            except Exception as error:
                return problem_of(policy_id, error)
            finally:
                self._detach(policy_id, loading)
            return policy

        if (loading := self._loadings.get(policy_id)) is None:
            loading = self._loadings[policy_id] = Loading()
            loading.task = asyncio.create_task(run(loading))
        return loading

    async def _wait_for(self, loading: Loading[P], wait: float | None) -> P | Job:
        await loading.until_placed()
        if wait is None:
            wait = _GLANCE_SECONDS if loading.is_posted else DEFAULT_WAIT_SECONDS
        await self._patience.wait(loading.task, wait)
        if not loading.task.done():
            return loading.job.result()
        found = self._family.unknown() if loading.task.cancelled() else loading.task.result()
        if isinstance(found, Problem):
            raise found.with_traceback(None)
        return found
