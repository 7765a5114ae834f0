"""The checks on a model that span several fields."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from solver import limits
from solver.errors import FieldError, InputError
from solver.model.demand import (
    Forecast,
    Markov,
    closed_classes,
    long_run_shares,
    parts_of,
    state_count,
    transition_matrix,
)
from solver.model.distributions import stated_mean
from solver.model.horizon import Average, Finite, discount_of
from solver.units import units_down

if TYPE_CHECKING:
    from solver.model.model import Model


def check(model: "Model") -> None:
    """Raise InputError if the fields of `model` contradict each other."""
    faults = [*_stage_faults(model), *_cost_faults(model), *_horizon_faults(model)]
    if faults:
        raise InputError(*faults)
    if not isinstance(model.horizon, Finite):
        check_load(model, [stated_mean(part) for part in parts_of(model.demand).values()])


def adjusted_costs(model: "Model") -> tuple[list[float], float]:
    """Holding and backorder costs with the purchase cost and price folded in (the paper's §2)."""
    interest = 1 - discount_of(model.horizon)
    holding = [stage.holding_cost + model.purchase_cost * interest for stage in model.stages]
    return holding, model.backorder_cost + (model.price - model.purchase_cost) * interest


def check_load(model: "Model", means: Sequence[float]) -> None:
    """Refuse an infinite horizon whose backlog would grow without end; one mean per part."""
    if isinstance(model.demand, Markov):
        mean = float(long_run_shares(transition_matrix(model.demand)) @ means)
        if mean == 0 < max(means) and isinstance(model.horizon, Average):
            raise InputError.at(
                "demand.transitions",
                "Demand dies out for good, so the long-run cost depends on the stock left by "
                "chance. Use a discounted or finite horizon.",
            )
    else:
        mean = sum(means) / len(means)
    usable = [
        (units_down(stage.capacity, model.unit) * model.unit, index)
        for index, stage in enumerate(model.stages)
        if stage.capacity is not None
    ]
    if usable and mean >= min(usable)[0] * (1 - 1e-9):
        capacity, index = min(usable)
        raise InputError.at(
            f"stages.{index}.capacity",
            f"The long-run mean demand, {mean:g}, is not below the smallest capacity, "
            f"{capacity:g}, so the backlog would grow without end. Raise the capacity or use "
            "a finite horizon.",
        )


def _stage_faults(model: "Model") -> Iterator[FieldError]:
    for index, (lower, upper) in enumerate(pairwise(model.stages), start=1):
        if upper.holding_cost > lower.holding_cost:
            yield FieldError(
                f"stages.{index}.holding_cost",
                f"holding_cost must not rise upstream, but {upper.holding_cost:g} follows "
                f"{lower.holding_cost:g}. List the stage that faces the customer first.",
            )
    for index, stage in enumerate(model.stages):
        if stage.capacity is None:
            continue
        if units_down(stage.capacity, model.unit) < 1:
            yield FieldError(
                f"stages.{index}.capacity",
                f"The capacity, {stage.capacity:g}, is less than one unit of {model.unit:g}. "
                "Raise it, or give a smaller `unit`.",
            )
        elif stage.capacity / model.unit > limits.MAX_UNITS:
            yield FieldError(
                f"stages.{index}.capacity",
                f"That is more than {limits.MAX_UNITS:g} units, the limit. Use null for no limit.",
            )
    if sum(stage.lead_time for stage in model.stages) > limits.MAX_TOTAL_LEAD_TIME:
        yield FieldError(
            "stages",
            f"The lead times add up to more than {limits.MAX_TOTAL_LEAD_TIME} periods, the limit. "
            "Use longer periods, such as weeks for days.",
        )


def _cost_faults(model: "Model") -> Iterator[FieldError]:
    holding, backorder = adjusted_costs(model)
    if backorder <= 0:
        yield FieldError(
            "purchase_cost",
            "Putting off a purchase saves more than the backorder costs, so nothing would ever "
            "be ordered. Give the `price`, or raise `backorder_cost`.",
        )
    elif max(backorder, *holding) > limits.MAX_COST_RATIO * min(backorder, *holding):
        yield FieldError(
            "backorder_cost",
            f"The backorder and holding costs span a ratio above {limits.MAX_COST_RATIO:g}, the "
            "limit. Bring them closer, and check that all are per unit and period.",
        )


def _horizon_faults(model: "Model") -> Iterator[FieldError]:
    demand, horizon = model.demand, model.horizon
    if isinstance(horizon, Finite):
        if isinstance(demand, Forecast) and len(demand.periods) != horizon.periods:
            yield FieldError(
                "demand.periods",
                f"The forecast has {len(demand.periods)} periods and the horizon "
                f"{horizon.periods}. Give one distribution per period.",
            )
        if horizon.periods * state_count(demand) > limits.MAX_LEVEL_ROWS:
            yield FieldError(
                "horizon.periods",
                f"Periods times demand states exceed {limits.MAX_LEVEL_ROWS}, the limit. Use "
                "fewer periods, or the demand type forecast.",
            )
    elif isinstance(demand, Forecast):
        yield FieldError(
            "horizon.type",
            f"A forecast needs a finite horizon of {len(demand.periods)} periods. For a cycle "
            "that repeats for ever, use the demand type seasonal.",
        )
    elif isinstance(demand, Markov):
        classes = closed_classes(transition_matrix(demand))
        if len(classes) > 1:
            named = " and ".join(str([int(state) + 1 for state in each]) for each in classes)
            yield FieldError(
                "demand.transitions",
                f"The chain has several closed classes of states, {named}, so it has no single "
                "long-run mean. Solve each class as its own model, or use a finite horizon.",
            )
