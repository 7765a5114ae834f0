"""`basestock worker`: RQ's forking worker, made quick to notice faults and hard to stop by them."""

import logging
import os
import signal
import time
from contextlib import suppress
from types import FrameType
from typing import Any

from redis import RedisError
from redis.client import Pipeline
from rq import Worker, worker_registration
from rq.executions import Execution
from rq.job import Job
from rq.serializers import JSONSerializer

from basestock import InputError
from service.jobs.bounds import ended_by_time_limit
from service.jobs.kinds import RUNNERS, runner_of
from service.jobs.redis import mailbox
from service.jobs.redis import worker_task as worker_task  # Imported once, before any fork.
from service.jobs.warming import warm_compiled_code, warm_solver
from service.limits import LEASE_SECONDS
from service.messages import jobs as messages
from service.monitoring.logs import start_logging
from service.settings import read_settings
from service.storage.redis_store import connect

log = logging.getLogger(__name__)


class SolveWorker(Worker):
    was_told_to_stop = False

    @property
    def dequeue_timeout(self) -> int:
        return 1

    def subscribe(self) -> None:
        """Nothing sends RQ's commands, and stopping their listener can take a minute."""

    def heartbeat(self, timeout: int | None = None, pipeline: Pipeline | None = None) -> None:
        """The service takes a worker for dead once its key has expired."""
        super().heartbeat(LEASE_SECONDS, pipeline)
        if pipeline is None:  # RQ unregisters a worker that was unreachable for a while.
            worker_registration.register(self)

    def get_heartbeat_ttl(self, job: Job, working_time: float = 0.0) -> int:
        return LEASE_SECONDS

    def maintain_heartbeats(self, job: Job, execution: Execution) -> None:
        with suppress(RedisError):
            super().maintain_heartbeats(job, execution)
            self.heartbeat()

    def handle_work_horse_killed(self, job: Job, retpid: int, ret_val: int, rusage: Any) -> None:
        if ret_val and ended_by_time_limit(os.waitstatus_to_exitcode(ret_val)):
            key = mailbox.events_key(job.id)
            self.connection.rpush(key, mailbox.OUT_OF_TIME)
            self.connection.expire(key, mailbox.KEPT_SECONDS)

    def request_stop(self, signum: int, frame: FrameType | None) -> None:
        self.was_told_to_stop = True
        super().request_stop(signum, frame)  # type: ignore[no-untyped-call]


def work() -> None:
    settings = read_settings()
    start_logging(settings.log_level)
    if settings.redis_url is None:
        raise InputError.at("BASESTOCK_REDIS_URL", messages.WORKER_NEEDS_REDIS())
    url = settings.redis_url.get_secret_value()
    connect(url).close()  # An address that cannot be read stops us here, in one line.
    for kind in RUNNERS:  # Imported once, before any fork.
        runner_of(kind)
    warm_solver()
    warm_compiled_code()
    while not _work_until_stopped(url):
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        time.sleep(1)


def _work_until_stopped(url: str) -> bool:
    """False if it was Redis that stopped the work."""
    worker = None
    try:
        worker = SolveWorker(
            mailbox.QUEUE,
            connection=connect(url),
            serializer=JSONSerializer,
            job_monitoring_interval=1,
            maintenance_interval=60,
        )
        worker.max_connection_wait_time = 2
        log.info("Waiting for solves")
        worker.work(logging_level="WARNING")
    except RedisError as error:
        log.warning("Redis failed: %s", error)
    return worker is not None and worker.was_told_to_stop
