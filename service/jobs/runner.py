"""The protocol of whatever runs solves."""

from dataclasses import dataclass
from typing import Literal, Protocol

from solver.planning import Plan

from solver import Model


@dataclass
class Job:
    """One solve. Its runner keeps `status` and `progress` up to date."""

    policy_id: str
    model: Model
    status: Literal["queued", "running"] = "queued"
    progress: float = 0.0


class Runner(Protocol):
    @property
    def ready(self) -> bool:
        """Whether there is something to run a solve on, busy or not."""

    async def run(self, job: Job, plan: Plan) -> bytes:
        """Return the record of the solved tables, or raise `InputError` or a `Problem`.

        Cancelling the call stops the solve.
        """

    async def aclose(self) -> None: ...
