"""The RQ workers, as a service process sees them.

The process that queues a group watches it, and hands it out again if its worker dies. RQ's own
recovery needs a living worker, and waits on locks that a killed one can hold for minutes.
"""

import asyncio
import logging
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress

from rq import Queue, Worker
from rq.job import Job as QueuedGroup
from rq.serializers import JSONSerializer
from rq.worker_registration import get_keys

from service.http.problems import StoreUnavailable
from service.jobs.bounds import Bounds
from service.jobs.events import (
    Finished,
    JobRequest,
    OutOfTime,
    ProcessDied,
    Report,
    Withdrawn,
    WorkerLost,
)
from service.jobs.redis import mailbox
from service.limits import LEASE_SECONDS
from service.storage.async_store import AsyncStore
from service.storage.redis_store import RedisStore

log = logging.getLogger(__name__)

# A script, since a full Redis refuses even reads between MULTI and EXEC.
_LOOK = """
local group = redis.call('HMGET', KEYS[1], 'status', 'worker_name')
local events = redis.call('LRANGE', KEYS[3], 0, -1)
redis.call('DEL', KEYS[3])
return {group[1], group[2], redis.call('LPOS', KEYS[2], ARGV[1]), events}
"""
_POLL_SECONDS = 0.05
_PAUSE_AFTER_REFUSAL_SECONDS = 5


class Workers:
    def __init__(self, store: RedisStore, async_store: AsyncStore) -> None:
        self._redis, self._run = store.redis, async_store.run
        self._queue = Queue(mailbox.QUEUE, connection=store.redis, serializer=JSONSerializer)
        self._living: set[str] = set()
        self._refused_until = 0.0

    @property
    def count(self) -> int:
        """How many can be given work now."""
        return len(self._living) if time.monotonic() >= self._refused_until else 0

    async def count_again(self) -> None:
        living = await self._run(self._find_living)
        if len(living) != len(self._living):
            log.info("Workers: %d", len(living))
        self._living = living

    async def run(
        self,
        requests: Sequence[JobRequest],
        bounds: Bounds,
        report: Report,
        may_stop: Callable[[], bool],
    ) -> None:
        """Raises ProcessDied, OutOfTime or Withdrawn. Cancelling stops the worker if `may_stop`."""
        group_id = uuid.uuid4().hex
        try:
            await self._enqueue(group_id, requests, bounds)
            await self._watch(group_id, len(requests), report)
        except BaseException:
            if may_stop():
                with suppress(StoreUnavailable):
                    await self._run(self._withdraw, group_id)
            raise

    async def _enqueue(self, group_id: str, requests: Sequence[JobRequest], bounds: Bounds) -> None:
        jobs = [(each.kind, each.id, each.payload.decode(), each.options) for each in requests]
        try:
            await self._run(
                lambda: self._queue.enqueue_call(
                    mailbox.TASK,
                    (group_id, jobs, *bounds),
                    job_id=group_id,
                    description=f"{len(requests)} jobs",
                    timeout=-1,  # The limit is on each job.
                    result_ttl=0,
                    failure_ttl=60,
                )
            )
        except StoreUnavailable:
            self._refused_until = time.monotonic() + _PAUSE_AFTER_REFUSAL_SECONDS
            raise Withdrawn from None

    async def _watch(self, group_id: str, unfinished: int, report: Report) -> None:
        last_seen, was_cut_off = time.monotonic(), False
        while True:
            await asyncio.sleep(_POLL_SECONDS)
            try:
                status, worker, is_queued, events = await self._run(self._look, group_id)
            except StoreUnavailable:
                last_seen, was_cut_off = time.monotonic(), True
                await asyncio.sleep(1)
                continue
            for text in events:
                if text == mailbox.OUT_OF_TIME:
                    raise OutOfTime
                report(event := mailbox.decode_event(text))
                unfinished -= isinstance(event, Finished)
            if not unfinished:
                return
            if status not in (b"queued", b"started"):
                raise ProcessDied if status == b"failed" and not was_cut_off else WorkerLost
            if is_queued and not self._living:
                raise Withdrawn
            if is_queued or events or (worker and worker.decode() in self._living):
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > LEASE_SECONDS / 2:
                raise WorkerLost

    def _look(self, group_id: str) -> tuple[bytes | None, bytes | None, bool, list[bytes]]:
        keys = QueuedGroup.key_for(group_id), self._queue.key, mailbox.events_key(group_id)
        status, worker, position, events = self._redis.eval(_LOOK, len(keys), *keys, group_id)
        return status, worker, position is not None, events

    def _withdraw(self, group_id: str) -> None:
        pipeline = self._redis.pipeline(transaction=False)
        pipeline.lrem(self._queue.key, 0, group_id)
        pipeline.lrem(self._queue.intermediate_queue_key, 0, group_id)
        pipeline.expire(QueuedGroup.key_for(group_id), 60)
        pipeline.set(mailbox.cancelled_key(group_id), 1, ex=mailbox.KEPT_SECONDS).execute()

    def _find_living(self) -> set[str]:
        keys = get_keys(self._queue)
        prefix = Worker.redis_worker_namespace_prefix
        return {key.removeprefix(prefix) for key in keys if self._redis.exists(key)}
