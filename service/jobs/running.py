"""What happens inside a process that runs jobs, whether of the pool or of a worker."""

import ctypes
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

from basestock import InputError
from service.http.problems import InvalidInput, Problem, SolveFailed
from service.jobs.bounds import Bounds
from service.jobs.events import Failure, Finished, JobRequest, OnProgress, Progress, Report
from service.jobs.kinds import Output, runner_of
from service.messages import jobs as messages

log = logging.getLogger(__name__)

T = TypeVar("T")

_PROGRESS_SECONDS = 0.1
_SET_SIGNAL_ON_PARENTS_DEATH = 1


def run_each(requests: Iterable[JobRequest], bounds: Bounds, report: Report) -> None:
    for request in requests:
        started = time.perf_counter()
        try:
            output = attempt(partial(_run, request, report), bounds)
            report(Finished(request.id, time.perf_counter() - started, *output))
        except Problem as problem:
            seconds = time.perf_counter() - started
            report(Finished(request.id, seconds, failure=Failure.of(problem)))


def attempt(work: Callable[[], T], bounds: Bounds) -> T:
    """Whatever goes wrong is raised as a Problem."""
    try:
        with bounds.enforced():
            return work()
    except InputError as error:
        raise InvalidInput.of(error) from None
    except Problem:
        raise
    except MemoryError:
        raise SolveFailed(bounds.out_of_memory) from None
    except Exception as error:
        log.exception("The solver failed")
        raise SolveFailed(messages.SOLVER_CRASHED(exception=type(error).__name__)) from None


def end_with_parent(parent: int) -> None:
    """Nobody wants the work of a process whose parent was killed."""
    if sys.platform == "linux":  # The kernel does it, even while native code holds up the thread.
        ctypes.CDLL(None).prctl(_SET_SIGNAL_ON_PARENTS_DEATH, ctypes.c_ulong(signal.SIGKILL))

    nearest = os.getppid()  # A launcher may stand between, as in a virtual environment on Windows.

    def watch() -> None:
        while os.getppid() == nearest and (nearest == parent or _may_be_alive(parent)):
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _may_be_alive(process: int) -> bool:
    if sys.platform != "win32":  # There, any signal would end it.
        try:
            os.kill(process, 0)
        except OSError:
            return False
    return True


def throttled(job_id: str, report: Report) -> OnProgress:
    last_told = time.monotonic()

    def progress(fraction: float) -> None:
        nonlocal last_told
        if time.monotonic() - last_told >= _PROGRESS_SECONDS:
            last_told = time.monotonic()
            report(Progress(job_id, round(float(fraction), 4)))

    return progress


def _run(request: JobRequest, report: Report) -> Output:
    return runner_of(request.kind)(request, throttled(request.id, report))
