"""Who is running what, and what has failed: the protocol, and its form for a single process."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from cachetools import TTLCache

from service.jobs.events import Failure
from service.limits import FAILURE_MEMORY_SECONDS, MAX_BATCH_ITEMS


class Elsewhere(NamedTuple):
    """Another process has the job. `progress` is None while it is queued."""

    progress: float | None


class Leases(Protocol):
    """Calls raise `StoreUnavailable`."""

    async def claim(self, ids: Sequence[str]) -> list[Elsewhere | Failure | None]:
        """None for each id that is now this process's to run."""

    async def heartbeat(self, progress: Mapping[str, float]) -> None:
        """Keep this process's claims alive, and publish how far its jobs have come."""

    async def release(self, ids: Sequence[str], failures: Mapping[str, Failure]) -> None: ...

    async def forget_failures(self, ids: Sequence[str]) -> None:
        """Forget that these failed."""

    async def leave(self) -> None:
        """Give up every claim."""


class LocalLeases:
    def __init__(self) -> None:
        self._failures: TTLCache[str, Failure] = TTLCache(MAX_BATCH_ITEMS, FAILURE_MEMORY_SECONDS)

    async def claim(self, ids: Sequence[str]) -> list[Elsewhere | Failure | None]:
        return [self._failures.get(job_id) for job_id in ids]

    async def heartbeat(self, progress: Mapping[str, float]) -> None:
        """There is no other process to tell."""

    async def release(self, ids: Sequence[str], failures: Mapping[str, Failure]) -> None:
        self._failures.update(failures)

    async def forget_failures(self, ids: Sequence[str]) -> None:
        for job_id in ids:
            self._failures.pop(job_id, None)

    async def leave(self) -> None:
        """The claims end with the process."""
