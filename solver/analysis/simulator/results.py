"""What a simulation answers, in the user's units."""

from typing import NamedTuple

from solver.policy.answers import Amount


class Start(NamedTuple):
    """The state that every run began in, as `Policy.cost_from` takes it."""

    stock: tuple[Amount, ...]
    in_transit: dict[int, tuple[Amount, ...]]
    period: int
    state: int


class Step(NamedTuple):
    """One period. Stock is as it stands at the end, stage 1's less its backlog."""

    state: int
    orders: tuple[Amount, ...]
    demand: Amount
    stock: tuple[Amount, ...]
    in_transit: tuple[Amount, ...]
    cost: float


class Outcome(NamedTuple):
    """How one way of ordering fared. An error is a 95% half-width; `extra` is over the policy."""

    base_stock: tuple[Amount | None, ...] | None  # of the starting period and state
    cost: float  # mean per period
    cost_error: float
    extra_cost: float
    extra_cost_error: float
    total_cost: float | None  # discounted, from the start; None for the average horizon
    total_cost_error: float | None
    extra_total_cost: float | None
    extra_total_cost_error: float | None
    fill_rate: float  # the share of demand that is met in its own period
    mean_stock: tuple[float, ...]  # on hand at the end of a period
    mean_in_transit: tuple[float, ...]
    mean_backlog: float
    path: tuple[Step, ...] | None


class Simulation(NamedTuple):
    """The first five figures are those of `own_levels` if there are any, else of `policy`."""

    cost: float
    cost_error: float
    fill_rate: float
    mean_stock: tuple[float, ...]
    mean_backlog: float
    policy: Outcome
    own_levels: Outcome | None
    uncapacitated_levels: Outcome
    periods: int  # that were counted
    warm_up: int
    start: Start
    warnings: tuple[str, ...]
