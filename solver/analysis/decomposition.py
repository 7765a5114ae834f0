"""The decomposition on show: Theorem 1 and Definition 2 of Parker and Kapuscinski (2004).

Within the band the cost from a state is V¹(X¹) + V²(X²) + …, each curve taken at its echelon's
stock. A stage with a lead time has one more curve per period in transit. Only the sum is fixed,
so the curves are 0 at position 0, except that the last stage's carries the cost from an empty
chain. The average horizon has no such total: there the sum is the relative value, what starting
from this stock costs in all, over starting from an empty chain.
"""

from numbers import Real
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Window
from solver.chain.process import When
from solver.errors import InputError, TooLargeError
from solver.limits import MAX_QUANTITY, MAX_UNITS
from solver.messages import analysis as messages
from solver.messages.model import ROUNDED_TO_UNIT
from solver.messages.queries import NOT_FINITE
from solver.methods.echelon.curves import integrated
from solver.methods.echelon.solution import EchelonSolution, separable
from solver.methods.out_of_band import OutOfBandSolution
from solver.methods.solution import OutOfReachError
from solver.policy.answers import Amount, Optimality, tidy
from solver.policy.policy import Policy
from solver.units import is_multiple, quantity_of, units_nearest
from solver.wording import Name

MAX_POINTS = 100_000  # positions times value curves
_DEFAULT_STEPS = 200
_FLAT = messages.CURVES_OF_FLAT_CHAIN()

Curve = tuple[float, ...]


class Echelon(NamedTuple):
    """One stage's curves, each with a figure per position."""

    stage: int
    base_stock: Amount | None
    value: Curve  # Vʲ, at the stock on hand here plus all stock below
    value_in_transit: tuple[Curve, ...]  # at that stock plus the next arrival, the next two, …
    penalty: Curve  # fʲᵁ: what it costs if the stage can order only up to this position


class Decomposition(NamedTuple):
    """The curves of one period and demand state. `band` is the most that a stage above the
    bottleneck may hold for their sum to be the cost; None where it may hold any amount."""

    period: int
    state: int
    positions: tuple[Amount, ...]
    echelons: tuple[Echelon, ...]
    band: Amount | None
    optimality: Optimality
    warnings: tuple[str, ...]


def decompose(
    policy: Policy,
    *,
    low: float | None = None,
    high: float | None = None,
    step: float | None = None,
    period: int = 1,
    state: int | None = None,
) -> Decomposition:
    """Each echelon's value function and induced penalty, from `low` to `high`.

    By default the range runs from a backlog to past the highest level, in at most 200 steps.
    Raises InputError for a policy that does not decompose.
    """
    solution, unit = echelon_solution(policy), policy.model.unit
    chain = solution.chain
    pipelines = {stage + 1: 0 for stage, lead_time in enumerate(chain.lead_times) if lead_time}
    query = policy._reader.read([0] * chain.stages, pipelines, period, state, lambda _: False)
    when, warnings = chain.demand.when(query.period, query.state), query.warnings
    given = {"low": low, "high": high, "step": step}
    units = [_units(field, quantity, unit, warnings) for field, quantity in given.items()]
    positions = _positions(solution, when, *units)
    with policy._building:
        values, penalties = _curves(solution, when, positions)
    levels = policy._in_user_units(solution.levels[when].tolist())
    echelons = []
    for stage, level in enumerate(levels):
        value, *in_transit = values[chain.first_slots[stage] : chain.first_slots[stage + 1]]
        echelons.append(Echelon(stage + 1, level, value, tuple(in_transit), penalties[stage]))
    band = chain.least_capacity if chain.gate < chain.stages - 1 else None
    return Decomposition(
        query.period,
        query.state,
        tuple(quantity_of(position, unit) for position in positions.tolist()),
        tuple(echelons),
        None if band is None else quantity_of(band, unit),
        policy.optimality,
        (*warnings, *([] if separable(chain) is chain else [_FLAT])),
    )


def echelon_solution(policy: Policy) -> EchelonSolution:
    """The decomposition behind a policy, or InputError if there is none."""
    solution = policy._solution
    for stage, rules in enumerate(solution.chain.rules):
        for name in rules.fields:
            message = messages.RULES_DO_NOT_DECOMPOSE(field=Name(name))
            raise InputError.at(f"stages.{stage}.{name}", message)
    if policy._choice.has_no_demand:
        raise InputError.at(
            "demand",
            messages.NO_VALUE_FUNCTIONS(),
        )
    if not (
        isinstance(solution, OutOfBandSolution) and isinstance(solution.solved, EchelonSolution)
    ):
        raise InputError.at(
            "stages",
            messages.NO_DECOMPOSITION(),
        )
    return solution.solved


def _units(field: str, quantity: object, unit: float, warnings: list[str]) -> int | None:
    if quantity is None:
        return None
    largest = min(MAX_QUANTITY, MAX_UNITS * unit)
    is_number = isinstance(quantity, Real) and not isinstance(quantity, bool)
    if not (is_number and abs(number := float(quantity)) <= largest):  # type: ignore[arg-type]
        raise InputError.at(field, NOT_FINITE(limit=largest))
    units = units_nearest(number, unit)
    if not is_multiple(number, unit):
        warnings.append(
            ROUNDED_TO_UNIT(
                field=Name(field), given=number, unit=unit, taken=quantity_of(units, unit)
            )
        )
    return units


def _positions(
    solution: EchelonSolution, when: When, low: int | None, high: int | None, step: int | None
) -> Ints:
    chain = solution.chain
    top = max(int(solution.levels[when].max()), 0)
    margin = max(round(chain.mean_demand), top // 4, 2)
    if low is None:
        low = -margin if high is None or high > -margin else high - top - 2 * margin
    if high is None:
        high = top + margin if low < top + margin else low + top + 2 * margin
    if high < low:
        raise InputError.at("high", messages.RANGE_REVERSED())
    if step is None:
        step = max(-((low - high) // _DEFAULT_STEPS), 1)
    if step < 1:
        raise InputError.at("step", messages.STEP_BELOW_UNIT())
    if (high - low) // step >= (most := MAX_POINTS // chain.slots):
        raise InputError.at(
            "step",
            messages.TOO_MANY_POSITIONS(limit=most),
        )
    return np.arange(low, high + 1, step)


def _curves(
    solution: EchelonSolution, when: When, positions: Ints
) -> tuple[list[Curve], list[Curve]]:
    """The value per slot and the penalty per stage."""
    chain, low, high = solution.chain, int(positions[0]), int(positions[-1])
    try:
        # The cost of ordering up to a position reads the values one demand further down.
        run = solution.curves(min(low, 0) - chain.demand.most, high, when.phase)
    except OutOfReachError:
        raise TooLargeError.at(
            "low" if -low > high else "high",
            messages.RANGE_TOO_FAR(),
        ) from None
    phase = run.kept[when.phase]
    slopes = phase.slopes[:, when.state]
    values = _at(slopes, run.window, positions, anchor=0)
    if not chain.is_average:
        values[chain.first_slots[-2]] += run.from_empty[when]
    wanted = phase.ordering[:, when.state]
    wanted = np.where(wanted < -chain.tie, wanted, 0)
    penalties = _at(wanted, run.window, positions, anchor=run.window.high - 1)
    noise = 1e-6 * chain.cost_scale
    values[np.abs(values) < noise] = 0
    return _tidied(values), _tidied(penalties)


def _at(slopes: Floats, window: Window, positions: Ints, anchor: int) -> Floats:
    """The curves that are 0 at `anchor`; they go on straight outside the window."""
    values = integrated(slopes)
    inside = np.clip(positions, window.low, window.high - 1)
    index = inside - window.low
    straight = (positions - inside) * slopes[:, index]
    return np.asarray(values[:, index] - values[:, [anchor - window.low]] + straight)


def _tidied(curves: Floats) -> list[Curve]:
    return [tuple(map(tidy, curve)) for curve in curves.tolist()]
