"""What a worker's forked process does with one group of jobs."""

import os
import queue
import threading
import time
from typing import Any

from service.http.problems import StoreUnavailable
from service.jobs.bounds import Bounds
from service.jobs.events import Finished, JobRequest, Progress
from service.jobs.redis import mailbox
from service.jobs.redis.leases import PROGRESS
from service.jobs.running import end_with_parent, run_each
from service.limits import LEASE_SECONDS
from service.settings import Settings
from service.storage.opening import open_store
from service.storage.redis_store import RedisStore
from service.storage.store import Solved

_REPORT_SECONDS = 0.2


def run_group(group_id: str, jobs: list[list[Any]], seconds: float, megabytes: int) -> None:
    end_with_parent(os.getppid())
    store = open_store(Settings())
    assert isinstance(store, RedisStore)
    reporter = _Reporter(store, group_id)
    reporter.start()
    requests = [JobRequest(kind, i, text.encode(), options=each) for kind, i, text, each in jobs]
    run_each(requests, Bounds(seconds, megabytes), reporter.events.put)
    reporter.is_last.set()
    reporter.join()


class _Reporter(threading.Thread):
    """Stores results and tells the service, several at a time, while the solving goes on."""

    def __init__(self, store: RedisStore, group_id: str) -> None:
        super().__init__(daemon=True)
        self.events: queue.SimpleQueue[Progress | Finished] = queue.SimpleQueue()
        self.is_last = threading.Event()
        self._store, self._group_id = store, group_id
        self._running: dict[str, float] = {}

    def run(self) -> None:
        unsent: list[Progress | Finished] = []
        last_sent = time.monotonic()
        while True:
            is_last = self.is_last.wait(_REPORT_SECONDS)
            unsent += [self.events.get() for _ in range(self.events.qsize())]
            try:
                self._store.guarded(self._send, unsent)
            except StoreUnavailable:
                if time.monotonic() - last_sent > LEASE_SECONDS:
                    os._exit(1)  # By now the service is giving the work to another.
                time.sleep(_REPORT_SECONDS)
                continue
            unsent, last_sent = [], time.monotonic()
            if is_last:
                return

    def _send(self, events: list[Progress | Finished]) -> None:
        redis = self._store.redis
        if redis.exists(mailbox.cancelled_key(self._group_id)):
            for job_id in self._running:
                redis.delete(PROGRESS + job_id)
            os._exit(1)
        pipeline, solved = redis.pipeline(), []
        for event in events:
            if isinstance(event, Progress):
                self._running[event.id] = event.fraction
                continue
            self._running.pop(event.id, None)
            pipeline.delete(PROGRESS + event.id)
            if event.result and event.tables:
                solved.append(Solved(event.id, event.result, event.tables))
        self._store.put_solved(solved)
        for job_id, fraction in self._running.items():
            pipeline.set(PROGRESS + job_id, fraction, ex=LEASE_SECONDS)
        if events:
            key = mailbox.events_key(self._group_id)
            pipeline.rpush(key, *map(mailbox.encode_event, events))
            pipeline.expire(key, mailbox.KEPT_SECONDS)
        pipeline.execute()
