"""The replies of the analyses. Each shape gives both the JSON and its schema."""

from basestock import (
    CapacityPlan,
    CapacityPoint,
    Decomposition,
    Echelon,
    Outcome,
    Simulation,
    Start,
    Step,
)
from service.http.shapes import Part, Shape

_ECHELON = Shape(
    Echelon,
    {
        "stage": "Counting from 1.",
        "base_stock": "Its level; null where it orders nothing.",
        "value": "Its value function, taken at the stock on hand here plus all stock below.",
        "value_in_transit": "One more curve per period of lead time, taken at that stock plus the "
        "next arrival, the next two, and so on.",
        "penalty": "The induced penalty: what it costs if the stage can order only up to here.",
    },
)
DECOMPOSITION = Shape(
    Decomposition,
    {
        "positions": "Echelon stock; every curve has a figure for each.",
        "band": "The most that a stage above the bottleneck may hold for the values to add up to "
        "the cost; null for any amount.",
    },
    parts=[_ECHELON],
)

_POINT = Shape(
    CapacityPoint,
    {
        "status": "Too small for the demand, or too large a model to solve: then the figures are "
        "null and `warnings` says why.",
        "cost": "As from `POST /solve`.",
        "total_cost": "`cost` + `fixed_cost` + `unit_cost` × capacity.",
        "above_uncapacitated": "The excess over `uncapacitated_cost`, as a fraction of it; null "
        "if only that is 0.",
        "base_stock": "The levels of period 1, state 1.",
        "reorder_points": "As from `POST /solve`.",
        "periods_to_settle": "With `settling`: the least horizon from which on period 1's levels "
        "are those of the infinite horizon.",
    },
)
CAPACITY_PLAN = Shape(
    CapacityPlan,
    {
        "points": "In the order of `capacities`.",
        "best_capacity": "The smallest with the least `total_cost`; null if none was solved.",
        "uncapacitated_cost": "With no limit at any stage.",
    },
    parts=[_POINT],
)


def _start_as_parameters(start: Start) -> dict[str, object]:
    return {
        **{f"x{stage}": each for stage, each in enumerate(start.stock, start=1)},
        **{f"in_transit{stage}": each for stage, each in start.in_transit.items()},
        "period": start.period,
        "state": start.state,
    }


_ERROR = "Its 95% half-width; 0 in a replay."
_FIGURES = {
    "cost": "The mean per period.",
    "cost_error": _ERROR,
    "fill_rate": "The share of demand that is met in its own period.",
    "mean_stock": "On hand at each stage at the end of a period.",
}
_STEP = Shape(
    Step,
    {
        "state": "The season or Markov state in which the orders were placed.",
        "stock": "At the end of the period; stage 1's less its backlog.",
        "in_transit": "The total on its way to each stage.",
    },
)
_OUTCOME = Shape(
    Outcome,
    {
        **_FIGURES,
        "base_stock": "The levels of the starting period and state; null for a table.",
        "extra_cost": "`cost` less the policy's, on the same demand.",
        "extra_cost_error": _ERROR,
        "total_cost": "The discounted total from `start`, as `/cost` computes it; null for the "
        "average horizon.",
        "total_cost_error": _ERROR,
        "extra_total_cost": "`total_cost` less the policy's.",
        "extra_total_cost_error": _ERROR,
        "mean_in_transit": "On its way to each stage.",
        "path": "With `path`: the first periods that count.",
    },
    parts=[_STEP],
)
SIMULATION = Shape(
    Simulation,
    {
        **_FIGURES,
        "policy": "The first five figures repeat these, unless there are `own_levels`.",
        "own_levels": "The `base_stock` that was sent. The first five figures repeat these.",
        "uncapacitated_levels": "The best levels if no stage had a limit, cut by the real "
        "capacities.",
        "periods": "How many were counted.",
        "warm_up": "How many were run before those.",
        "start": "The starting state, under the names of a look-up: `x1`, `in_transit1`, …",
    },
    parts=[_OUTCOME, Part(Start, dict[str, float | list[float]], _start_as_parameters)],
)

decomposition_reply = DECOMPOSITION.data
capacity_reply = CAPACITY_PLAN.data
simulation_reply = SIMULATION.data
