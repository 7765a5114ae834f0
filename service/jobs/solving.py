"""What happens inside a solving process, whether of the pool or of a worker."""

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

from service.http.problems import InvalidInput, Problem, SolveFailed
from service.jobs.bounds import Bounds
from service.jobs.events import Failure, Finished, Progress, Report, SolveRequest
from service.storage import records
from solver import InputError, solve

log = logging.getLogger(__name__)

T = TypeVar("T")

_PROGRESS_SECONDS = 0.1
_SET_SIGNAL_ON_PARENTS_DEATH = 1


def solve_each(orders: Iterable[SolveRequest], bounds: Bounds, report: Report) -> None:
    for order in orders:
        started = time.perf_counter()
        try:
            summary, tables = attempt(partial(_solve, order, report), bounds)
            report(Finished(order.policy_id, time.perf_counter() - started, summary, tables))
        except Problem as problem:
            seconds = time.perf_counter() - started
            report(Finished(order.policy_id, seconds, failure=Failure.of(problem)))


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
        detail = f"The solver failed with {type(error).__name__}; the log has the cause."
        raise SolveFailed(detail) from None


def end_with_parent(parent: int) -> None:
    """Nobody wants the work of a process whose parent was killed."""
    if sys.platform == "linux":  # The kernel does it, even while native code holds up the thread.
        ctypes.CDLL(None).prctl(_SET_SIGNAL_ON_PARENTS_DEATH, ctypes.c_ulong(signal.SIGKILL))

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _solve(order: SolveRequest, report: Report) -> tuple[bytes, bytes]:
    last_told = time.monotonic()

    def progress(fraction: float) -> None:
        nonlocal last_told
        if time.monotonic() - last_told >= _PROGRESS_SECONDS:
            last_told = time.monotonic()
            report(Progress(order.policy_id, round(float(fraction), 4)))

    policy = solve(records.decode_model(*order), progress=progress)
    return (
        records.encode_summary(order.policy_id, policy),
        records.encode_tables(order.policy_id, policy),
    )
