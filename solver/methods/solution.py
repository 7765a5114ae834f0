"""What every method returns, and the signals that pass between a method and its caller."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Arrays, Ints, nested, nested_under
from solver.chain.chain import Chain, Stock
from solver.chain.process import When
from solver.messages import methods as messages
from solver.simulation.ordering import UNLIMITED, in_whole_packs, order_up_to

MethodName = Literal["echelon", "lanes", "grid", "tuned", "rules", "rules_grid"]
Kind = Literal["mebs", "base_stock", "table"]
Progress = Callable[[float], None]

NEVER = -(2**62)  # the level of a stage that orders nothing, however low its stock


def unwatched(fraction: float) -> None:
    """Progress that nobody follows."""


class NotBuiltError(Exception):
    """The answer needs work that the caller does not want to wait for."""


class OutOfReachError(Exception):
    """The exact answer for this state needs more work than a look-up may take."""


class Decision(NamedTuple):
    """Orders in units, with the levels that they aim at if levels describe them."""

    orders: list[int]
    exact: bool = True
    targets: Sequence[int] | None = None


class Estimate(NamedTuple):
    """A cost; `error` is the 95% half-width of a simulated one."""

    cost: float
    error: float = 0.0
    exact: bool = True


class PositionTable(NamedTuple):
    """A stage's orders by phase, state and position, for `order_from_table`."""

    orders: NDArray[Any]
    floor: int
    stride: int


class Scope(NamedTuple):
    """The arguments of `orders_by_levels`, and the states in which it gives the orders."""

    levels: Ints
    gaps: Ints | None
    capacities: Sequence[int | None]
    stock_caps: Sequence[int | None]
    band: Sequence[int | None]  # by stage, the most in any one of its slots
    backlog: int | None = None  # the most
    table: PositionTable | None = None  # in place of the last level
    sizes: Ints | None = None  # where they are not the chain's
    packs: Sequence[int] = ()  # from stage 2 up: what the stage's stock must be a multiple of


class Summary(NamedTuple):
    """The cost from the best starting stock, and what is known of the optimum."""

    cost: float
    error: float
    lower_bound: float
    exact: bool

    @classmethod
    def computed(cls, chain: Chain, cost: float, error_bound: float) -> "Summary":
        """For a recursion whose cost per period is off by at most `error_bound`."""
        error_bound *= chain.annuity()
        precision = max(1e-6 * cost, chain.noise * chain.annuity())
        cost = cost if cost > precision else 0.0
        exact = error_bound <= precision
        if exact:
            return cls(cost, 0.0, cost, exact)
        return cls(cost, error_bound, max(cost - error_bound, 0.0), exact)

    def as_table(self) -> np.ndarray:
        return np.array(self, dtype=float)

    @classmethod
    def from_table(cls, table: np.ndarray) -> "Summary":
        cost, error, lower_bound, exact = table.tolist()
        return cls(cost, error, lower_bound, bool(exact))


class Solution(ABC):
    """Orders and costs in whole units. Only `orders` without `build` is safe to run unlocked."""

    method: MethodName
    kind: Kind = "table"
    levels: Ints | None = None  # by phase, state and stage
    gaps: Ints | None = None  # with order rules: each level less its reorder point
    stock_caps: Sequence[int | None] | None = None  # with levels: on each stage's own stock
    chain: Chain
    summary: Summary

    @abstractmethod
    def orders(self, stock: Stock, when: When, build: bool) -> Decision:
        """Raises NotBuiltError if that takes work and `build` is false."""

    @abstractmethod
    def cost(self, stock: Stock, when: When) -> Estimate:
        """For a discounted or finite horizon."""

    def long_run_cost(self, stock: Stock, when: When) -> Estimate:
        """For the average horizon."""
        return Estimate(self.summary.cost, self.summary.error)

    @abstractmethod
    def tables(self) -> Arrays:
        """What is worth storing."""

    def built(self) -> Arrays:
        """The orders that look-ups have added to the tables."""
        return {}

    def take_over(self, built: Arrays) -> None:
        """What another copy has built. A method that builds nothing is never given any."""
        raise NotImplementedError

    def stored(self) -> Arrays:
        return self.tables() | nested("built", self.built())

    def as_stored(self, arrays: Arrays) -> Self:
        """For one that was just restored from these arrays."""
        if built := nested_under("built", arrays):
            self.take_over(built)
        return self

    @abstractmethod
    def size(self) -> int:
        """Bytes held."""

    def notes(self) -> list[str]:
        """Warnings on how the answer was found."""
        if self.summary.exact:
            return []
        return [messages.NOT_CONVERGED()]

    def proven(self) -> Self:
        """Raises OutOfReachError if the iteration stopped short of its error bound."""
        if not self.summary.exact:
            raise OutOfReachError
        return self

    def scope(self) -> Scope | None:
        """Where the levels alone give the orders, if anywhere."""
        return None

    def needs_split(self, stage: int) -> bool:
        """Whether orders depend on when the goods in transit to `stage` arrive."""
        return not self.goes_by_position(stage)

    def goes_by_position(self, stage: int) -> bool:
        """Whether the best orders depend on this stage's stock only through its total."""
        return stage <= self.chain.gate


def orders_by_levels(
    levels: Sequence[int],
    stock: Stock,
    capacities: Sequence[int | None],
    stock_caps: Sequence[int | None],
    gaps: Sequence[int] | None = None,
    sizes: Sequence[Sequence[int]] | None = None,
) -> list[int]:
    """Echelon levels for the first stages, cut by capacity, supply and a cap on own stock."""
    orders: list[int] = []
    position = shipped = 0
    for stage, level in enumerate(levels):
        own = sum(stock[stage])
        gap, capacity = gaps[stage] if gaps else 1, capacities[stage] or UNLIMITED
        multiple, least, pack, pace = sizes[stage] if sizes else (1, 1, 1, 0)
        level = in_whole_packs(level, gap, position + shipped, pack, capacity, pace)
        position += own
        supply = stock[stage + 1][0] if stage + 1 < len(stock) else UNLIMITED
        room = (stock_caps[stage] or UNLIMITED) - own + shipped
        wanted, limit = min(level - position, room), min(capacity, supply)
        shipped = order_up_to(wanted, limit, gap, multiple, least)
        orders.append(shipped)
    return orders
