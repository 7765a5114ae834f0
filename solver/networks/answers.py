"""What a network's policy answers, in the user's units and by the sites' names."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from solver.policy.answers import Amount, Limit, Optimality

NetworkLimit = Limit | Literal["shared_capacity"]


class Summary(NamedTuple):
    cost: float
    error: float
    lower_bound: float
    is_exact: bool
    is_unsettled: bool = False


@dataclass(frozen=True)
class NetworkAction:
    """Today's orders, why each is no larger, and that in a sentence."""

    orders: dict[str, Amount]
    limited_by: dict[str, NetworkLimit]
    reasons: dict[str, str]
    optimality: Optimality
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class NetworkSimulation:
    """Means per period. `cost_error` is a 95% half-width."""

    cost: float
    cost_error: float
    fill_rate: dict[str, float]  # of the sites with customers
    mean_stock: dict[str, float]
    mean_backlog: dict[str, float]
    periods: int
    warnings: tuple[str, ...]
