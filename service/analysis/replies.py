"""The solver's answers as plain data, in the shapes that `schemas` describes."""

from typing import Any

from solver import CapacityPlan, Decomposition, Outcome, Simulation


def decomposition_reply(found: Decomposition) -> dict[str, Any]:
    return found._asdict() | {"echelons": [echelon._asdict() for echelon in found.echelons]}


def capacity_reply(found: CapacityPlan) -> dict[str, Any]:
    return found._asdict() | {"points": [point._asdict() for point in found.points]}


def simulation_reply(found: Simulation) -> dict[str, Any]:
    stock, in_transit, period, state = found.start
    start = {
        **{f"x{stage}": each for stage, each in enumerate(stock, start=1)},
        **{f"in_transit{stage}": each for stage, each in in_transit.items()},
        "period": period,
        "state": state,
    }
    fields = found._asdict()
    outcomes = {name: _outcome(each) for name, each in fields.items() if isinstance(each, Outcome)}
    return fields | outcomes | {"start": start}


def _outcome(outcome: Outcome) -> dict[str, Any]:
    return outcome._asdict() | {"path": outcome.path and [each._asdict() for each in outcome.path]}
