"""The time and memory that one piece of work may take. The kernel enforces both."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from service.messages import jobs as messages


class Bounds(NamedTuple):
    seconds: float
    megabytes: int

    @property
    def out_of_time(self) -> str:
        return messages.OUT_OF_TIME(seconds=self.seconds)

    @property
    def out_of_memory(self) -> str:
        return messages.OUT_OF_MEMORY(megabytes=self.megabytes)

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Past the memory, allocations raise MemoryError. Past the time, this process ends."""
        with _alarm(self.seconds), _memory_cap(self.megabytes * 2**20):
            yield


def ended_by_time_limit(exit_code: int) -> bool:
    return sys.platform != "win32" and exit_code == -signal.SIGALRM


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    if sys.platform == "win32":
        yield
        return
    # A Python handler would have to wait for native code to return.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


@contextmanager
def _memory_cap(size: int) -> Iterator[None]:
    if sys.platform != "linux":
        yield
        return
    import resource

    in_use = int(Path("/proc/self/statm").read_bytes().split()[5]) * resource.getpagesize()
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    cap = in_use + size if soft == resource.RLIM_INFINITY else min(in_use + size, soft)
    resource.setrlimit(resource.RLIMIT_DATA, (cap, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
