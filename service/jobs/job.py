"""Work that the service has taken on."""

import asyncio
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from service.jobs.events import Failure, JobRequest
from service.limits import QUICK_SECONDS

_GROUP_SIZE = 100  # Handing work over costs as much as ten small solves.


@dataclass(eq=False, slots=True)
class Job:
    request: JobRequest
    status: Literal["queued", "running"] = "queued"
    progress: float = 0.0
    deaths: int = 0
    losses: int = 0  # of its worker
    result: bytes | None = None
    tables: bytes | None = None  # only until they are stored
    failure: Failure | None = None
    done: asyncio.Future[None] = field(default_factory=asyncio.Future)

    @property
    def id(self) -> str:
        return self.request.id

    def advance(self, fraction: float) -> None:
        self.status, self.progress = "running", max(self.progress, fraction)

    def end(self) -> None:
        if not self.done.done():
            self.done.set_result(None)


def grouped(jobs: Iterable[Job]) -> Iterator[list[Job]]:
    """Small jobs together and each long one alone, with the small ones first."""
    group: list[Job] = []
    seconds = 0.0
    for job in sorted(jobs, key=lambda job: job.request.seconds > QUICK_SECONDS):
        if group and (len(group) == _GROUP_SIZE or seconds + job.request.seconds > QUICK_SECONDS):
            yield group
            group, seconds = [], 0.0
        group.append(job)
        seconds += job.request.seconds
    if group:
        yield group
