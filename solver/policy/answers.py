"""What a policy answers, in the user's units."""

from typing import Any, Literal, NamedTuple, cast

from solver.policy.sentences import StageFacts, reason_for

Amount = int | float
Optimality = Literal["exact", "approximate"]
Limit = Literal[
    "target",
    "capacity",
    "supply",
    "downstream_capacity",
    "order_multiple",
    "min_order",
    "fixed_cost",
]


class _LevelsFields(NamedTuple):
    period: int
    state: int
    base_stock: tuple[Amount | None, ...]


class Levels(_LevelsFields):
    """The echelon levels of one period and demand state; None where a stage orders nothing."""

    _reorder_points = cast(tuple[Amount | None, ...] | None, None)  # beside the tuple, as in Action

    @property
    def reorder_points(self) -> tuple[Amount | None, ...] | None:
        """As those of the policy."""
        return self._reorder_points


class _ActionFields(NamedTuple):
    orders: tuple[Amount, ...]
    echelon_before: tuple[Amount, ...]
    echelon_after: tuple[Amount, ...]
    limited_by: tuple[Limit, ...]
    optimality: Optimality
    warnings: tuple[str, ...]


class Action(_ActionFields):
    """Today's orders, stage 1 first, and why each is no larger."""

    # Beside the tuple, whose length programs may rely on: the rest of each stage's facts.
    _background = cast(list[tuple[Any, ...]] | None, None)

    @property
    def reasons(self) -> tuple[str, ...]:
        """A sentence on each stage's order."""
        figures = zip(
            self.orders, self.echelon_before, self.echelon_after, self.limited_by, strict=True
        )
        background = self._background or [()] * len(self.orders)
        return tuple(
            reason_for(StageFacts(stage, *each, *background[stage]))
            for stage, each in enumerate(figures)
        )


class Cost(NamedTuple):
    """The expected cost from a state; `cost_error` is the 95% half-width of a simulated one."""

    cost: float
    cost_error: float
    optimality: Optimality
    warnings: tuple[str, ...]


def optimality_of(exact: bool) -> Optimality:
    return "exact" if exact else "approximate"


def tidy(cost: float) -> float:
    """Without the digits that are only rounding."""
    return float(f"{cost:.11g}")
