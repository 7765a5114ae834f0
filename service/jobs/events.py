"""What a solving process is told, and what it tells back."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

from service.http.problems import InvalidInput, Problem, SolveFailed
from service.jobs.meter import Ending
from solver import FieldError


class SolveRequest(NamedTuple):
    policy_id: str
    record: bytes  # of the model


class Failure(NamedTuple):
    """Why a solve gave no policy, as data that passes through JSON."""

    ending: Ending
    detail: str
    errors: Sequence[Sequence[str]] = ()

    @classmethod
    def of(cls, problem: Problem) -> Self:
        errors = [(each.field, each.message) for each in problem.errors]
        return cls("refused" if errors else "failed", problem.detail, errors)

    def problem(self) -> Problem:
        kind = InvalidInput if self.ending == "refused" else SolveFailed
        return kind(self.detail, [FieldError(*pair) for pair in self.errors])


class Progress(NamedTuple):
    policy_id: str
    fraction: float


class Finished(NamedTuple):
    policy_id: str
    seconds: float
    summary: bytes | None = None
    tables: bytes | None = None
    failure: Failure | None = None


Report = Callable[[Progress | Finished], None]


class ProcessDied(Exception):
    """The process ended in the middle of its work."""


class OutOfTime(Exception):
    """The process was ended by the time limit."""


class Withdrawn(Exception):
    """No worker took the work, and none is left to."""
