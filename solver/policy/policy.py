"""What is answered: orders and cost from any state, in the user's units."""

import threading
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from solver.chain.chain import positions
from solver.chain.process import When
from solver.limits import MAX_PIPELINE
from solver.messages import queries as messages
from solver.messages.model import COARSE_UNIT
from solver.methods import far_costs
from solver.methods.selection import MethodChoice
from solver.methods.solution import NEVER, Estimate, Kind, MethodName, Solution
from solver.model.demand import state_count
from solver.model.horizon import Average
from solver.model.model import Model
from solver.policy.answers import Action, Amount, Cost, Levels, Optimality, optimality_of, tidy
from solver.policy.late_receipts import stock_that_counts, with_late_receipts
from solver.policy.notes import notes_on, notes_on_rounding
from solver.policy.query import InTransit, Query, QueryReader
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
        self._caveats = [COARSE_UNIT(share=choice.distortion)] if choice.distortion else []
        self._is_exact = solution.summary.exact and not choice.distortion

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
        return optimality_of(self._is_exact)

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
        return self._levels_at(When(0, 0))

    @property
    def reorder_points(self) -> tuple[Amount | None, ...] | None:
        """With order rules: a stage orders when its echelon position is at or below this."""
        return self._reorder_points(When(0, 0))

    @property
    def levels(self) -> tuple[Levels, ...] | None:
        """The echelon levels of every period and demand state; None for a table."""
        levels, demand = self._solution.levels, self._solution.chain.demand
        if levels is None:
            return None
        rows = []
        for period in range(1, (demand.periods or 1) + 1):
            for state in range(1, state_count(self._model.demand) + 1):
                when = demand.when(period, state)
                rows.append(
                    row := Levels(period, state, self._in_user_units(levels[when].tolist()))
                )
                row._reorder_points = self._reorder_points(when)
        return tuple(rows)

    @property
    def stock_caps(self) -> tuple[Amount | None, ...] | None:
        """The most that each stage lets itself have, on hand and in transit; None for a table."""
        caps, unit = self._solution.stock_caps, self._model.unit
        return None if caps is None else tuple(cap and quantity_of(cap, unit) for cap in caps)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What was rounded, rescaled or approximated."""
        rounding = notes_on_rounding(self._choice.rounding)
        return (*notes_on(self._model), *rounding, *self._solution.notes())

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
        when = solution.chain.demand.when(query.period, query.state)
        if not is_average:
            query.refuse_past_lead_time()
            with self._building:
                estimate = solution.cost(query.stock, when)
        elif self._choice.has_no_demand:
            cost = far_costs.cost_without_demand(
                solution.chain, stock_that_counts(query, MAX_PIPELINE)
            )
            estimate = Estimate(cost, exact=query.stock[0][0] >= 0 or not solution.chain.has_rules)
        else:
            estimate = solution.long_run_cost(stock_that_counts(query, MAX_PIPELINE), when)
        if summary.exact and not estimate.exact:
            query.warnings.append(_FAR_COST)
        return Cost(
            tidy(estimate.cost),
            tidy(estimate.error),
            optimality_of(self._is_exact and estimate.exact),
            (*query.warnings, *self._caveats),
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
        counted = stock_that_counts(query) if query.past_lead_time else query.stock
        decision = solution.orders(counted, when, build)
        if not decision.exact and solution.summary.exact:
            query.warnings.append(_FAR_ORDERS)
        limits = limits_of(solution, counted, when, decision, build)
        if query.past_lead_time:
            wanted, decision = decision.orders, with_late_receipts(solution, query, decision)
            pairs = zip(wanted, decision.orders, limits, strict=True)
            limits = tuple(limit if one == other else "supply" for one, other, limit in pairs)
        before = positions(counted)
        orders, after = decision.orders, list(map(int.__add__, before, decision.orders))
        action = Action(
            self._quantities(orders),
            self._quantities(before),
            self._quantities(after),
            limits,
            optimality_of(self._is_exact and decision.exact),
            (*query.warnings, *self._caveats),
        )
        action._background = self._background(query, when)
        return action

    def _background(self, query: Query, when: When) -> list[tuple[Any, ...]]:
        levels, points = self._levels_at(when), self._reorder_points(when)
        facts: list[tuple[Any, ...]] = []
        is_coming = False
        for at, stage in enumerate(self._model.stages):
            later = query.past_lead_time.get(at)
            is_coming = is_coming or any(query.stock[at][1:]) or bool(later and later[0])
            facts.append((levels and levels[at], is_coming, points and points[at], stage))
        return facts

    def _levels_at(self, when: When) -> tuple[Amount | None, ...] | None:
        levels = self._solution.levels
        return None if levels is None else self._in_user_units(levels[when].tolist())

    def _reorder_points(self, when: When) -> tuple[Amount | None, ...] | None:
        levels, gaps = self._solution.levels, self._solution.gaps
        if levels is None or gaps is None:
            return None
        pairs = zip(levels[when].tolist(), gaps[when].tolist(), strict=True)
        return self._in_user_units(
            [NEVER if level == NEVER else level - gap for level, gap in pairs]
        )

    def _quantities(self, units: list[int]) -> tuple[Amount, ...]:
        unit = self._unit
        return tuple(units) if unit == 1 else tuple(quantity_of(each, unit) for each in units)

    def _in_user_units(self, levels: list[int]) -> tuple[Amount | None, ...]:
        if NEVER not in levels:
            return self._quantities(levels)
        return tuple(None if level == NEVER else quantity_of(level, self._unit) for level in levels)
