"""Capacity planning (the paper's §4.3.5): what each capacity costs to run, and which to buy."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Literal, NamedTuple

from solver.analysis.capacity_study import CapacityStudy
from solver.analysis.settling import periods_to_settle, settling_work
from solver.errors import FieldError, InputError, TooLargeError
from solver.limits import MAX_UNITS
from solver.messages import analysis as messages
from solver.methods.budget import Work
from solver.methods.selection import select_method
from solver.methods.solution import Progress, unwatched
from solver.model.model import Model
from solver.policy.answers import Amount, Optimality, tidy
from solver.solving import solve
from solver.units import units_down
from solver.validation import parse

MAX_SECONDS = 120  # estimated, for all the capacities together
_TIE = 1e-9


class CapacityPoint(NamedTuple):
    """One capacity. Unless it is `solved`, it has no figures and `warnings` says why."""

    capacity: Amount
    status: Literal["solved", "too_small", "too_large"]
    cost: float | None = None
    cost_error: float | None = None
    total_cost: float | None = None  # with the price of the capacity
    above_uncapacitated: float | None = None  # a fraction; None where that cost is 0
    base_stock: tuple[Amount | None, ...] | None = None
    optimality: Optimality | None = None
    periods_to_settle: int | None = None
    warnings: tuple[str, ...] = ()
    reorder_points: tuple[Amount | None, ...] | None = None


class CapacityPlan(NamedTuple):
    """The points in the order asked. The best is the smallest with the least `total_cost`."""

    points: tuple[CapacityPoint, ...]
    best_capacity: Amount | None
    uncapacitated_cost: float
    warnings: tuple[str, ...]


def plan_capacity(
    model: Model | Mapping[str, object],
    capacities: Iterable[float],
    *,
    unit_cost: float = 0,
    fixed_cost: float = 0,
    settling: bool = False,
    progress: Callable[[float], None] | None = None,
) -> CapacityPlan:
    """Solve the model with each capacity at stage 1, raising a smaller one upstream to it.

    A capacity K is priced at `fixed_cost` + `unit_cost` × K, on the scale of a policy's `cost`.
    `settling` adds each point's `periods_to_settle`. `progress` is as in `solve`.
    """
    asked = {
        "model": model.model_dump() if isinstance(model, Model) else model,
        "capacities": capacities,
        "unit_cost": unit_cost,
        "fixed_cost": fixed_cost,
        "settling": settling,
    }
    study = parse(CapacityStudy, asked)
    estimate_study(study)
    return run_study(study, progress or unwatched)


def estimate_study(study: CapacityStudy) -> Work:
    """Raises InputError for a study that cannot be carried out, or not in the time allowed."""
    with within_model():
        unlimited = select_method(study.model.with_capacity(None))
    seconds, memory = unlimited.seconds, unlimited.memory
    for capacity in set(study.capacities):
        with suppress(InputError):  # Only this point is lost.
            selection = select_method(model := study.model.with_capacity(capacity))
            seconds, memory = seconds + selection.seconds, max(memory, selection.memory)
            if study.settling and selection.method == "echelon":
                seconds += min(settling_work(model, selection.chain).seconds, MAX_SECONDS / 2)
    if seconds > MAX_SECONDS:
        raise TooLargeError.at(
            "capacities",
            messages.STUDY_TOO_LONG(factor=seconds / MAX_SECONDS),
        )
    return Work(seconds, memory)


def run_study(study: CapacityStudy, progress: Progress) -> CapacityPlan:
    distinct = dict.fromkeys(study.capacities)

    def share(done: int) -> Progress:
        return lambda fraction: progress((done + fraction) / (len(distinct) + 1))

    with within_model():
        unlimited = solve(study.model.with_capacity(None), progress=share(0))
    found = {
        capacity: _point(study, capacity, unlimited.cost, share(done))
        for done, capacity in enumerate(distinct, start=1)
    }
    totals = {p.capacity: p.total_cost for p in found.values() if p.total_cost is not None}
    # The fixed part must not widen what counts as a tie.
    least = min(totals.values(), default=0.0)
    enough = least + _TIE * (least - study.fixed_cost)
    best = min(
        (each for each, total in totals.items() if total <= max(enough, least)), default=None
    )
    warnings = []
    if unlimited.optimality != "exact":
        warnings.append(messages.UNCAPACITATED_COST_APPROXIMATE())
    if any(point.status == "too_large" for point in found.values()):
        warnings.append(messages.SOME_CAPACITIES_UNSOLVED())
    elif best is None:
        warnings.append(messages.EVERY_CAPACITY_TOO_SMALL())
    points = tuple(found[capacity] for capacity in study.capacities)
    return CapacityPlan(points, best, unlimited.cost, tuple(warnings))


def _point(
    study: CapacityStudy, capacity: float, unlimited_cost: float, progress: Progress
) -> CapacityPoint:
    shown, unit = int(capacity) if capacity.is_integer() else capacity, study.model.unit
    if units_down(capacity, unit) < 1:
        return CapacityPoint(
            shown, "too_small", warnings=(messages.CAPACITY_BELOW_UNIT(unit=unit),)
        )
    try:
        policy = solve(study.model.with_capacity(capacity), progress=progress)
    except InputError as error:
        # All else was checked without capacities, so what is left is the load or the size.
        is_large = isinstance(error, TooLargeError) or capacity / unit > MAX_UNITS
        reasons = (error.errors[0].message,)
        return CapacityPoint(shown, "too_large" if is_large else "too_small", warnings=reasons)
    warnings, settled = policy.warnings, None
    if study.settling:
        try:
            settled = periods_to_settle(policy)
        except InputError as error:
            warnings += (messages.NO_PERIODS_TO_SETTLE(cause=error.errors[0].message),)
    excess = max(policy.cost - unlimited_cost, 0.0)
    above = round(excess / unlimited_cost, 9) if unlimited_cost else None if excess else 0.0
    return CapacityPoint(
        shown,
        "solved",
        policy.cost,
        policy.cost_error,
        tidy(policy.cost + study.unit_cost * capacity) + study.fixed_cost,
        above,
        policy.base_stock,
        policy.optimality,
        settled,
        warnings,
        policy.reorder_points,
    )


@contextmanager
def within_model() -> Iterator[None]:
    """Names a fault of the model by its path in the study."""
    try:
        yield
    except InputError as error:
        faults = (FieldError(f"model.{field}".rstrip("."), text) for field, text in error.errors)
        raise type(error)(*faults) from None
