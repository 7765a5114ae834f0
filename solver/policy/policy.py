"""What is answered: orders and cost from any state, in the user's units."""

import threading
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from operator import or_

from solver.chain.chain import Stock, positions
from solver.chain.process import When
from solver.messages import queries as messages
from solver.methods import far_costs
from solver.methods.selection import MethodChoice
from solver.methods.solution import NEVER, Estimate, Kind, MethodName, Solution
from solver.model.demand import state_count
from solver.model.horizon import Average
from solver.model.model import Model
from solver.policy.answers import Action, Amount, Cost, Levels, Optimality, optimality_of, tidy
from solver.policy.notes import note_on_shift, notes_on
from solver.policy.query import InTransit, QueryReader
from solver.policy.reasons import limits_of
from solver.units import quantity_of

_FAR_ORDERS = messages.ORDERS_BY_RULE_OF_THUMB()
_FAR_COST = messages.COST_ON_MEAN_DEMAND()


class Policy:
    """A solved model, as returned by `solve`. It may be shared between threads."""

    def __init__(self, model: Model, choice: MethodChoice, solution: Solution) -> None:
        self._model, self._choice, self._solution = model, choice, solution
        self._reader, self._unit = QueryReader(model), model.unit
        self._building = threading.Lock()

    def __repr__(self) -> str:
        return f"<Policy {self.kind}, {self.optimality}: {self.base_stock}, cost {self.cost:g}>"

    @property
    def model(self) -> Model:
        return self._model

    @property
    def kind(self) -> Kind:
        """`mebs`, `base_stock`, or `table` where no one level per stage describes the orders."""
        return self._solution.kind

    @property
    def method(self) -> MethodName:
        """The method that solved it."""
        return self._solution.method

    @property
    def optimality(self) -> Optimality:
        return optimality_of(self._solution.summary.exact)

    @property
    def cost(self) -> float:
        """Per period for the average horizon; otherwise the total from the best starting stock."""
        return tidy(self._solution.summary.cost)

    @property
    def lower_bound(self) -> float:
        """No policy costs less."""
        return tidy(self._solution.summary.lower_bound)

    @property
    def cost_error(self) -> float:
        """The 95% half-width of a simulated cost, else 0."""
        return tidy(self._solution.summary.error)

    @property
    def base_stock(self) -> tuple[Amount | None, ...] | None:
        """The echelon levels of period 1 and state 1; None for a table."""
        levels = self._solution.levels
        return None if levels is None else self._in_user_units(levels[0, 0].tolist())

    @property
    def levels(self) -> tuple[Levels, ...] | None:
        """The echelon levels of every period and demand state; None for a table."""
        levels, demand = self._solution.levels, self._solution.chain.demand
        if levels is None:
            return None
        return tuple(
            Levels(period, state, self._in_user_units(levels[demand.when(period, state)].tolist()))
            for period in range(1, (demand.periods or 1) + 1)
            for state in range(1, state_count(self._model.demand) + 1)
        )

    @property
    def stock_caps(self) -> tuple[Amount | None, ...] | None:
        """The most that each stage lets itself have, on hand and in transit; None for a table."""
        caps, unit = self._solution.stock_caps, self._model.unit
        return None if caps is None else tuple(cap and quantity_of(cap, unit) for cap in caps)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What was rounded, rescaled or approximated."""
        shift = note_on_shift(self._choice.mean_shift)
        return (*notes_on(self._model), *shift, *self._solution.notes())

    def action(
        self,
        stock: Sequence[float],
        *,
        in_transit: InTransit | None = None,
        period: int = 1,
        state: int | None = None,
    ) -> Action:
        """Today's orders.

        `stock` is the stock at each stage, stage 1's less its backlog. `in_transit` maps the
        number of each stage with a lead time to its goods on the way, next arrival first, or to
        their total. `state` is the season or Markov state. Everything counts from 1.
        """
        with self._building:
            return self._action(stock, in_transit, period, state, build=True)

    def cost_from(
        self,
        stock: Sequence[float],
        *,
        in_transit: InTransit | None = None,
        period: int = 1,
        state: int | None = None,
    ) -> Cost:
        """The expected cost from a state to the end, or per period for the average horizon."""
        is_average = isinstance(self._model.horizon, Average)
        query = self._reader.read(stock, in_transit, period, state, lambda _: not is_average)
        solution, summary = self._solution, self._solution.summary
        if is_average and self._choice.has_no_demand:
            estimate = Estimate(far_costs.cost_without_demand(solution.chain, query.stock))
        elif is_average:
            estimate = Estimate(summary.cost, summary.error)
        else:
            when = solution.chain.demand.when(query.period, query.state)
            with self._building:
                estimate = solution.cost(query.stock, when)
        if summary.exact and not estimate.exact:
            query.warnings.append(_FAR_COST)
        return Cost(
            tidy(estimate.cost),
            tidy(estimate.error),
            optimality_of(summary.exact and estimate.exact),
            tuple(query.warnings),
        )

    def _action(
        self,
        stock: Sequence[float],
        in_transit: InTransit | None,
        period: int,
        state: int | None,
        build: bool,
    ) -> Action:
        solution = self._solution
        query = self._reader.read(stock, in_transit, period, state, solution.needs_split)
        when = solution.chain.demand.when(query.period, query.state)
        decision = solution.orders(query.stock, when, build)
        if not decision.exact and solution.summary.exact:
            query.warnings.append(_FAR_ORDERS)
        before = positions(query.stock)
        orders, after = decision.orders, list(map(int.__add__, before, decision.orders))
        action = Action(
            self._quantities(orders),
            self._quantities(before),
            self._quantities(after),
            limits_of(solution, query.stock, when, decision, build),
            "exact" if decision.exact and solution.summary.exact else "approximate",
            tuple(query.warnings),
        )
        action._background = self._background(query.stock, when)
        return action

    def _background(self, stock: Stock, when: When) -> list[tuple[Amount | None, bool]]:
        levels = self._solution.levels
        shown = (
            [None] * len(stock) if levels is None else self._in_user_units(levels[when].tolist())
        )
        has_transit = accumulate((any(slots[1:]) for slots in stock), or_)
        return list(zip(shown, has_transit, strict=True))

    def _quantities(self, units: list[int]) -> tuple[Amount, ...]:
        unit = self._unit
        return tuple(units) if unit == 1 else tuple(quantity_of(each, unit) for each in units)

    def _in_user_units(self, levels: list[int]) -> tuple[Amount | None, ...]:
        unit = self._model.unit
        return tuple(None if level == NEVER else quantity_of(level, unit) for level in levels)
