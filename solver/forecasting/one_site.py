"""Today's order at a single site."""

import math

import numpy as np

from solver.arrays import Floats
from solver.forecasting.buying import Buyer, Buying
from solver.forecasting.long_run import positions_of
from solver.forecasting.outlook import Outlook
from solver.forecasting.stretch import Stretch, over_pack
from solver.forecasting.terms import Advice, Terms, advice_of, periods_ahead
from solver.model.order_rules import largest_order, rules_of
from solver.units import units_nearest


class OneSite:
    """Quantities are in units."""

    def __init__(
        self, outlook: Outlook, terms: Terms, unit: float, is_long_run: bool = False
    ) -> None:
        (stage,), self._terms, self._unit = terms.stages, terms, unit
        self._buyer = Buyer(
            rules_of(stage, unit), largest_order(stage, unit), stage.holding_cost * unit
        )
        self.has_formula = self._buyer.rules.is_multiple_only and not stage.capacity
        periods = periods_ahead(outlook, terms, is_long_run)
        if outlook.is_steady and self.has_formula:
            periods = 1  # The next level is the same, and can be reached from this one.
        self._stretch = Stretch(outlook, unit, terms.cover, periods, is_long_run)

    def cost_for(self, fill_rate: float) -> float:
        """The backorder cost at which today's level just meets the target, if `has_formula`: the
        position after ordering is then even over a pack."""
        size = self._stretch.top(-math.log1p(-fill_rate) + 4) + self._buyer.rules.multiple
        rates, enough = map(self._by_highest, self._stretch.service(self._stretch.checked(size)))
        first = min(int(np.searchsorted(rates, fill_rate - 1e-9)), len(rates) - 1)
        chance = (enough[first] + (enough[first - 1] if first else 0)) / 2
        odds = np.clip(chance / max(1 - chance, 1e-7), 1e-3, 1e6)
        return float(self._terms.stages[0].holding_cost * odds)

    def long_run_rate(self, backorder_cost: float) -> float:
        chances = positions_of(self._buying(backorder_cost, 0))
        return float(chances @ self._stretch.service(len(chances))[0])

    def advice(self, backorder_cost: float, fill_rate: float | None) -> Advice:
        """`fill_rate` is the one expected, where that is known already."""
        terms, pack = self._terms, self._buyer.rules.multiple
        position = units_nearest(terms.stock[0] + sum(terms.in_transit[0]), self._unit)
        choice = self._buying(backorder_cost, position).choice(position)
        if choice.reorder_point is not None and self.has_formula:
            top = max(choice.reorder_point + pack, 0)
            fill_rate = float(self._by_highest(self._stretch.service(max(top, pack) + 1)[0])[top])
        return advice_of([choice], [position], terms, self._unit, backorder_cost, fill_rate)

    def _by_highest(self, figures: Floats) -> Floats:
        """The mean over a pack of positions, by the highest of them. Below 0 the figures are 0."""
        pack = self._buyer.rules.multiple
        return over_pack(np.append(np.zeros(pack - 1), figures), pack)[: len(figures)]

    def _buying(self, backorder_cost: float, position: int) -> Buying:
        holding, backorder = self._buyer.holding, backorder_cost * self._unit
        buying = Buying(self._buyer, self._stretch, backorder, position)
        low, size = buying.window.low, buying.window.size
        buying.solve(self._stretch.slopes(0, holding + backorder, low, size))
        return buying
