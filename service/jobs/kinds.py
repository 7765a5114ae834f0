"""The kinds of job that the pool and the workers can run. A new kind is one line here."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import NamedTuple

from service.jobs.events import JobRequest, OnProgress


class Output(NamedTuple):
    """`result` is UTF-8 text for the submitter. With `tables`, both are cached under the id."""

    result: bytes
    tables: bytes | None = None


Runner = Callable[[JobRequest, OnProgress], Output]

SOLVE = "solve"
PLAN_GROUP = "plan-group"

# By name, so that this package imports no feature and a process loads only what it runs.
RUNNERS = {SOLVE: "service.jobs.solving:solve_model", PLAN_GROUP: "service.plans.tasks:run_group"}


def runner_of(kind: str) -> Runner:
    runner: Runner = resolve_name(RUNNERS[kind])
    return runner
