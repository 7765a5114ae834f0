"""The solver's answers as plain data, in the shapes that `schemas` describes."""

from typing import Any

from solver import CapacityPlan, Decomposition


def decomposition_reply(found: Decomposition) -> dict[str, Any]:
    return found._asdict() | {"echelons": [echelon._asdict() for echelon in found.echelons]}


def capacity_reply(found: CapacityPlan) -> dict[str, Any]:
    return found._asdict() | {"points": [point._asdict() for point in found.points]}
