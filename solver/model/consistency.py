"""The checks on a model that span several fields."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from solver import limits
from solver.errors import FieldError, InputError
from solver.messages import model as messages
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
from solver.model.order_rules import largest_order, rules_of
from solver.units import is_multiple, units_down

if TYPE_CHECKING:
    from solver.model.model import Model, Stage


def check(model: "Model") -> None:
    """Raise InputError if the fields of `model` contradict each other."""
    faults = [
        *_stage_faults(model),
        *_cost_faults(model),
        *_horizon_faults(model),
    ]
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
                messages.DEMAND_DIES_OUT(),
            )
    else:
        mean = sum(means) / len(means)
    usable = [
        (largest * model.unit, index)
        for index, stage in enumerate(model.stages)
        if (largest := largest_order(stage, model.unit))
    ]
    if usable and mean >= min(usable)[0] * (1 - 1e-9):
        capacity, index = min(usable)
        is_cut = rules_of(model.stages[index], model.unit).multiple > 1
        template = messages.OVERLOAD_IN_PACKS if is_cut else messages.OVERLOAD
        raise InputError.at(
            f"stages.{index}.capacity",
            template(mean=mean, capacity=capacity),
        )


def _stage_faults(model: "Model") -> Iterator[FieldError]:
    for index, (lower, upper) in enumerate(pairwise(model.stages), start=1):
        if upper.holding_cost > lower.holding_cost:
            yield FieldError(
                f"stages.{index}.holding_cost",
                messages.HOLDING_COST_RISES(
                    upstream=upper.holding_cost, downstream=lower.holding_cost
                ),
            )
    for index, stage in enumerate(model.stages):
        yield from stage_faults(stage, model.unit, f"stages.{index}")
    if sum(stage.lead_time for stage in model.stages) > limits.MAX_TOTAL_LEAD_TIME:
        yield FieldError(
            "stages",
            messages.LEAD_TIMES_TOO_LONG(limit=limits.MAX_TOTAL_LEAD_TIME),
        )


def stage_faults(stage: "Stage", unit: float, path: str) -> Iterator[FieldError]:
    """Of its capacity and its order rules. `path` is where the stage stands in the request."""
    multiple, capacity = stage.order_multiple or unit, stage.capacity
    if capacity is not None and units_down(capacity, unit) < 1:
        message = messages.CAPACITY_UNDER_ONE_UNIT(capacity=capacity, unit=unit)
        yield FieldError(f"{path}.capacity", message)
    elif capacity is not None and capacity / unit > limits.MAX_UNITS:
        yield FieldError(f"{path}.capacity", messages.CAPACITY_TOO_LARGE(limit=limits.MAX_UNITS))
    if stage.order_multiple is None and not stage.min_order:
        return
    field = f"{path}.{'min_order' if stage.min_order > multiple else 'order_multiple'}"
    if max(multiple, stage.min_order) / unit > limits.MAX_DEMAND_UNITS:
        yield FieldError(field, messages.RULE_TOO_LARGE(limit=limits.MAX_DEMAND_UNITS))
    elif units_down(multiple, unit) < 1 or not is_multiple(multiple, unit):
        message = messages.MULTIPLE_OFF_UNIT(multiple=multiple, unit=unit)
        yield FieldError(f"{path}.order_multiple", message)
    elif capacity and units_down(capacity, unit) and not largest_order(stage, unit):
        least = rules_of(stage, unit).least * unit
        yield FieldError(field, messages.NO_ORDER_ALLOWED(least=least, capacity=capacity))


def _cost_faults(model: "Model") -> Iterator[FieldError]:
    holding, backorder = adjusted_costs(model)
    if backorder <= 0:
        yield FieldError(
            "purchase_cost",
            messages.NEVER_WORTH_ORDERING(),
        )
    elif max(backorder, *holding) > limits.MAX_COST_RATIO * min(backorder, *holding):
        yield FieldError(
            "backorder_cost",
            messages.COSTS_TOO_FAR_APART(limit=limits.MAX_COST_RATIO),
        )


def _horizon_faults(model: "Model") -> Iterator[FieldError]:
    demand, horizon = model.demand, model.horizon
    if isinstance(horizon, Finite):
        if isinstance(demand, Forecast) and len(demand.periods) != horizon.periods:
            yield FieldError(
                "demand.periods",
                messages.FORECAST_LENGTH(forecast=len(demand.periods), horizon=horizon.periods),
            )
        if horizon.periods * state_count(demand) > limits.MAX_LEVEL_ROWS:
            yield FieldError(
                "horizon.periods",
                messages.TOO_MANY_LEVELS(limit=limits.MAX_LEVEL_ROWS),
            )
    elif isinstance(demand, Forecast):
        yield FieldError(
            "horizon.type",
            messages.FORECAST_NEEDS_FINITE_HORIZON(periods=len(demand.periods)),
        )
    elif isinstance(demand, Markov):
        classes = closed_classes(transition_matrix(demand))
        if len(classes) > 1:
            named = " and ".join(str([int(state) + 1 for state in each]) for each in classes)
            yield FieldError(
                "demand.transitions",
                messages.SEVERAL_CLOSED_CLASSES(classes=named),
            )
