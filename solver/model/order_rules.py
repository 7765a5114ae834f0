"""Which orders a stage may place, in whole units."""

from typing import NamedTuple, Protocol

from solver.units import units_down, units_nearest

RULE_FIELDS = ("order_multiple", "min_order", "fixed_cost")


class _Stage(Protocol):
    @property
    def capacity(self) -> float | None: ...
    @property
    def order_multiple(self) -> float | None: ...
    @property
    def min_order(self) -> float: ...
    @property
    def fixed_cost(self) -> float: ...


class OrderRules(NamedTuple):
    """An order is 0, or a multiple from `least` up."""

    multiple: int = 1
    least: int = 1  # a multiple too
    fixed_cost: float = 0.0

    @property
    def is_plain(self) -> bool:
        return self.least == 1 and not self.fixed_cost

    @property
    def is_multiple_only(self) -> bool:
        return self.least == self.multiple and not self.fixed_cost

    @property
    def fields(self) -> list[str]:
        """Those of the stage that make a difference."""
        in_force = (self.multiple > 1, self.least > self.multiple, self.fixed_cost > 0)
        return [name for name, is_so in zip(RULE_FIELDS, in_force, strict=True) if is_so]

    def largest_within(self, limit: int) -> int:
        order = limit - limit % self.multiple
        return order if order >= self.least else 0


NO_RULES = OrderRules()


def rules_of(stage: _Stage, unit: float) -> OrderRules:
    multiple = max(units_nearest(stage.order_multiple or unit, unit), 1)
    packs = -(units_down(-stage.min_order, unit) // multiple)
    return OrderRules(multiple, max(packs, 1) * multiple, stage.fixed_cost)


def largest_order(stage: _Stage, unit: float) -> int | None:
    """The capacity that can be used; 0 if the rules allow no order."""
    if stage.capacity is None:
        return None
    return rules_of(stage, unit).largest_within(units_down(stage.capacity, unit))
