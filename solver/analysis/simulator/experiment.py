"""Which runs a scenario needs, and what they come to."""

import numpy as np

from solver.analysis.simulator.outcomes import Books, OutcomeBuilder
from solver.analysis.simulator.results import Simulation, Start
from solver.analysis.simulator.rules import (
    Oracle,
    cut_by_capacity,
    own_levels,
    uncapacitated_levels,
)
from solver.analysis.simulator.running import Ledger, run_all, stocked_up
from solver.analysis.simulator.scenario import DEFAULT_PERIODS, MAX_PATH, Scenario
from solver.analysis.simulator.schedule import Calendar, Schedule
from solver.messages import simulation as messages
from solver.model.horizon import Discounted, Finite
from solver.policy.policy import Policy
from solver.policy.query import Query
from solver.simulation.batches import STRETCHES, is_too_short
from solver.simulation.simulated_chain import SimulatedChain
from solver.units import is_multiple, quantity_of
from solver.wording import Name

_LEAST_WARM_UP = 1_000
_STREAM = 4  # keeps every seed's draws apart from those that a policy was tuned on


class Experiment:
    """`query` is the starting state; its stock counts only if `has_stock`."""

    def __init__(self, policy: Policy, scenario: Scenario, query: Query, has_stock: bool) -> None:
        model = policy.model
        self._policy, self._scenario, self._query = policy, scenario, query
        self._warnings = [*query.warnings, *_notes_on_rounding(scenario, model.unit)]
        self._chain = SimulatedChain.of(model)
        self._calendar = Calendar(model, query.period - 1, query.state - 1)
        self._rng = np.random.default_rng([scenario.seed, _STREAM])
        self._periods = scenario.periods or DEFAULT_PERIODS
        self._is_long_run = scenario.demand is None and not isinstance(model.horizon, Finite)
        self._warm_up = scenario.warm_up or 0
        if scenario.warm_up is None and self._is_long_run and not has_stock:
            self._warm_up = max(self._periods // 10, _LEAST_WARM_UP)

        free, is_exact = uncapacitated_levels(model)
        if not is_exact:
            self._warnings.append(messages.UNCAPACITATED_LEVELS_APPROXIMATE())
        self._rivals = [free]
        if scenario.base_stock is not None:
            self._rivals.append(own_levels(scenario.base_stock, model.unit, self._calendar.rows))
        self._oracle = Oracle(policy, self._chain)
        self._start = (
            np.concatenate(query.stock)
            if has_stock
            else stocked_up(self._chain, self._oracle, self._calendar)
        )

    def carry_out(self) -> Simulation:
        policy, row = self._policy, self._calendar.first_row
        schedule = self._schedule()
        means = self._run(schedule, self._path_length(schedule))
        totals, runs = self._totals(schedule, means)
        books = list(map(Books, means, totals))
        is_replay = self._scenario.demand is not None
        builder = OutcomeBuilder(self._chain, policy.model.unit, books[0], runs, is_replay)
        outcomes = []
        for each, levels in zip(books, [policy._solution.levels, *self._rivals], strict=True):
            first = None if levels is None else levels.reshape(-1, levels.shape[-1])[row].tolist()
            outcomes.append(builder.outcome(each, first and policy._in_user_units(first)))
        of_policy, uncapacitated, *own = outcomes
        lead = own[0] if own else of_policy
        return Simulation(
            lead.cost,
            lead.cost_error,
            lead.fill_rate,
            lead.mean_stock,
            lead.mean_backlog,
            of_policy,
            own[0] if own else None,
            uncapacitated,
            schedule.periods,
            self._warm_up,
            self._described_start(),
            (*self._warnings, *self._caveats(means)),
        )

    def _schedule(self) -> Schedule:
        scenario, calendar = self._scenario, self._calendar
        if scenario.demand is not None:
            return calendar.replay(scenario.demand, scenario.states, self._warm_up)
        if self._is_long_run:
            return calendar.long_run(self._periods, self._warm_up, self._rng)
        runs = -(-self._periods // calendar.periods_that_count())
        return calendar.repeated_runs(max(runs, STRETCHES), self._rng)

    def _totals(self, schedule: Schedule, means: list[Ledger]) -> tuple[list[Ledger | None], int]:
        """The ledgers that hold the discounted totals, and the number of runs in each."""
        if len(schedule.worth):
            return list(means), schedule.runs
        if isinstance(self._policy.model.horizon, Discounted):
            length = self._calendar.periods_that_count()
            if (runs := self._periods // length) >= STRETCHES:
                return list(self._run(self._calendar.repeated_runs(runs, self._rng), 0)), runs
            self._warnings.append(messages.NO_TOTAL_COST(periods=STRETCHES * length))
        return [None] * len(means), 0

    def _run(self, schedule: Schedule, path: int) -> list[Ledger]:
        chain, oracle = self._chain, self._oracle
        rules = [oracle.rule, *(cut_by_capacity(levels, chain) for levels in self._rivals)]
        return [each.ledger for each in run_all(chain, rules, oracle, schedule, self._start, path)]

    def _path_length(self, schedule: Schedule) -> int:
        length = schedule.periods // schedule.runs if self._scenario.path else 0
        if length > MAX_PATH:
            self._warnings.append(messages.PATH_CUT(limit=MAX_PATH))
        return min(length, MAX_PATH)

    def _described_start(self) -> Start:
        unit = self._policy.model.unit
        stock = [[quantity_of(n, unit) for n in each] for each in self._chain.by_stage(self._start)]
        in_transit = {j: tuple(each[1:]) for j, each in enumerate(stock, start=1) if each[1:]}
        on_hand = tuple(each[0] for each in stock)
        return Start(on_hand, in_transit, self._query.period, self._query.state)

    def _caveats(self, means: list[Ledger]) -> list[str]:
        caveats: list[str] = []
        if self._oracle.used_rule_of_thumb:
            caveats.append(messages.RUN_BY_RULE_OF_THUMB())
        names = zip(("policy", "uncapacitated_levels", "own_levels"), means, strict=False)
        short = [name for name, each in names if is_too_short(each.costs, each.edges)]
        if short and self._is_long_run:
            caveats.append(messages.RUN_TOO_SHORT(outcomes=" and ".join(short)))
        return caveats


def _notes_on_rounding(scenario: Scenario, unit: float) -> list[str]:
    return [
        messages.FIGURES_ROUNDED(field=Name(field), unit=unit)
        for field in ("demand", "base_stock")
        if not all(is_multiple(each or 0, unit) for each in set(getattr(scenario, field) or ()))
    ]
