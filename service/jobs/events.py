"""What a process that runs jobs is told, and what it tells back."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

from basestock import FieldError
from basestock.hosting import Message, Template, plain_params
from service.http.problems import InvalidInput, Problem, SolveFailed
from service.monitoring.meter import Ending

OnProgress = Callable[[float], None]


class JobRequest(NamedTuple):
    """Requests with one id are the same work, and are run once across all processes."""

    kind: str
    id: str
    payload: bytes  # UTF-8 text
    seconds: float = 0.0  # as estimated
    options: Any = None  # JSON data for the kind's runner
    parsed: Any = None  # The payload as an object, if at hand. It reaches the pool but no worker.


class Failure(NamedTuple):
    """Why a job gave no result, as data that passes through JSON."""

    ending: Ending
    detail: str
    errors: Sequence[Sequence[Any]] = ()  # field, text, code and parameters

    @classmethod
    def of(cls, problem: Problem) -> Self:
        errors = [(e.field, str(e.message), e.code, plain_params(e.params)) for e in problem.errors]
        return cls("refused" if errors else "failed", problem.detail, errors)

    def problem(self) -> Problem:
        kind = InvalidInput if self.ending == "refused" else SolveFailed
        return kind(self.detail, [_field_error(*each) for each in self.errors])


def _field_error(field: str, text: str, code: str = "", params: Any = None) -> FieldError:
    if not code:  # An earlier release wrote it.
        return FieldError(field, text)
    message = Message(text)
    message.template = Template(code, text.replace("{", "{{").replace("}", "}}"))
    message.params = params
    return FieldError(field, message)


class Progress(NamedTuple):
    id: str
    fraction: float


class Finished(NamedTuple):
    id: str
    seconds: float
    result: bytes | None = None
    tables: bytes | None = None
    failure: Failure | None = None


Report = Callable[[Progress | Finished], None]


class ProcessDied(Exception):
    """The process ended in the middle of its work."""


class WorkerLost(ProcessDied):
    """The whole worker, or the way to it, was lost, which the work seldom is to blame for."""


class OutOfTime(Exception):
    """The process was ended by the time limit."""


class Withdrawn(Exception):
    """No worker took the work, and none is left to."""
