"""The protocol of whatever runs solves."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol, Self

from solver import Model
from solver.capacity_study import CapacityStudy
from solver.planning import plan


class Effort(NamedTuple):
    """The solver's estimate. Unlike its plan it holds no arrays, so a long queue stays small."""

    seconds: float
    memory: float

    @classmethod
    def of(cls, model: Model) -> Self:
        planned = plan(model)
        return cls(planned.seconds, planned.memory)


@dataclass
class Job:
    """One solve, or one capacity study. Its runner keeps `status` and `progress` up to date."""

    policy_id: str
    model: Model
    study: CapacityStudy | None = None
    status: Literal["queued", "running"] = "queued"
    progress: float = 0.0


class Runner(Protocol):
    @property
    def ready(self) -> bool:
        """Whether there is something to run a solve on, busy or not."""

    async def run(self, job: Job, effort: Effort) -> bytes:
        """Return the record of the solved tables, or for a study its reply as JSON.

        Raises `InputError` or a `Problem`. Cancelling the call stops the solve.
        """

    async def aclose(self) -> None: ...
