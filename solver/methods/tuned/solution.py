"""A tuned rule, with its simulated cost and its bound."""

import math
from typing import TYPE_CHECKING, Self

import numpy as np

from solver.arrays import Arrays
from solver.chain.chain import Chain, Stock
from solver.chain.process import When
from solver.messages import methods as messages
from solver.methods.budget import SolveExactly, Work, spend
from solver.methods.rules.remainders import (
    cost_of_remainders,
    packs_of,
    start_notes,
    without_remainders,
)
from solver.methods.solution import (
    Decision,
    Estimate,
    Progress,
    Scope,
    Solution,
    Summary,
    orders_by_levels,
)
from solver.methods.tuned.batches import guesses_and_bound, least_fixed_costs
from solver.methods.tuned.bounds import bound_work, lower_bounds
from solver.methods.tuned.grain import Coarse, buffer_cost, coarse_for
from solver.methods.tuned.guess import guess_from_means, guess_from_relaxations, guess_work
from solver.methods.tuned.rule import Rule, limits_for
from solver.methods.tuned.search import tune_best
from solver.simulation.ordering import UNLIMITED
from solver.simulation.simulated_chain import sizes_of

if TYPE_CHECKING:
    from solver.methods.tuned.trial import Trial

_TUNING_SEED, _COSTING_SEED = 1, 2
_TUNING_PERIODS, _LONGEST_TUNING = 100_000, 1_000_000
_COSTING_PERIODS, _LONGEST_COSTING = 1_000_000, 6_000_000
_STAGE_PERIODS = 8e8  # the most that tuning simulates, which takes about three seconds
_SECONDS_PER_PERIOD, _BYTES_PER_PERIOD = 2e-7, 64  # of a simulation, with its draws
_BUSY_SPELLS = 1_000  # a tuning run should see so many


def estimate(chain: Chain) -> Work:
    relaxed = [each.work for each in _relaxed_chains(chain) if each]
    works = [Work(min(1 + chain.stages / 2, 6), 0), *relaxed, *[Work(1, 0)] * chain.has_rules]
    return Work(sum(each.seconds for each in works), max(each.memory for each in works) + 2**28)


def _relaxed_chains(chain: Chain) -> tuple[Coarse | None, Coarse | None]:
    """Those from which the guess and the bound come, where they are affordable."""
    chain = chain.without_rules()
    for_guess = coarse_for(chain, guess_work, for_bound=False)
    return for_guess, coarse_for(chain, bound_work, for_bound=True)


class TunedSolution(Solution):
    method = "tuned"

    def __init__(self, chain: Chain, rule: Rule, summary: Summary, spell: float) -> None:
        self.chain, self.summary, self._spell, self._rule = chain, summary, spell, rule
        shape = chain.demand.phases, chain.demand.states, chain.stages
        self._levels, self._gaps = rule.levels.reshape(shape), rule.gaps.reshape(shape)
        self._caps = [None if cap == UNLIMITED else cap for cap in rule.stock_caps.tolist()]
        self._sizes = rule.sizes.tolist()
        self._packs = packs_of(multiple for multiple, *_ in self._sizes)
        if np.array_equal(rule.sizes, sizes_of(chain.rules)):  # or the levels do not tell it all
            self.levels, self.stock_caps = self._levels, self._caps
            self.gaps = self._gaps if chain.has_rules else None
            self.kind = "mebs" if any(self._caps) else "base_stock"

    @classmethod
    def solve(cls, chain: Chain, solve_relaxed: SolveExactly, progress: Progress) -> Self:
        from solver.methods.tuned.trial import mean_and_error

        coarse, for_bound = _relaxed_chains(chain)
        grain = coarse.grain if coarse else 1
        trial = _trial(chain, When(0, 0), _TUNING_PERIODS, _TUNING_SEED)
        std, spell = trial.demand_std, _busy_spell(chain, coarse, trial)
        periods = int(min(max(_BUSY_SPELLS * spell, _TUNING_PERIODS), _LONGEST_TUNING))
        if periods > _TUNING_PERIODS:
            trial = _trial(chain, When(0, 0), periods, _TUNING_SEED)
        plain = chain.without_rules()
        if coarse is None:
            guess = guess_from_means(plain, std)
        else:
            guess = guess_from_relaxations(plain, coarse.chain, grain)
        progress(0.1)
        bound = 0.0
        if for_bound:
            best = max(lower_bounds(for_bound.chain, solve_relaxed), default=0.0)
            bound = max(best - buffer_cost(chain, for_bound.grain), 0.0)
        guesses, step = [guess], max(std / 2, grain, float(guess.built_ahead.max()) / 8)
        if chain.has_rules:
            guesses, with_rules = guesses_and_bound(
                chain, guess, trial.demand_mean, grain == 1 and coarse is not None
            )
            fixed = least_fixed_costs(chain) if grain == 1 and coarse else 0.0
            bound = max(bound + fixed, with_rules)
            step = max(step, float(np.median(guesses[0].rule.gaps[:, -1])) / 4)
        rule = tune_best(
            chain,
            guesses,
            lambda rule: float(trial.batches(rule).mean()),
            step,
            int(_STAGE_PERIODS / (periods * (chain.stages + 1))),
            lambda fraction: progress(0.3 + 0.6 * fraction),
        )
        fresh = _trial(chain, When(0, 0), _costing_periods(spell), _COSTING_SEED)
        batches = fresh.batches(rule)
        cost, error = mean_and_error(batches)
        if grain == 1 and not chain.has_rules and guess.relaxed and guess.relaxed.summary.exact:
            # The relaxed optimum shares most of the noise, and its true cost is known.
            capacities, optimal, summary = guess.relaxed
            steadied = mean_and_error(batches - fresh.batches(optimal, capacities) + summary.cost)
            cost, error = steadied if steadied[1] < error else (cost, error)
        summary = Summary(max(cost, bound), error, bound, exact=False)
        return cls(chain, rule, summary, spell)

    @classmethod
    def restore(cls, chain: Chain, tables: Arrays) -> Self:
        summary, spell = Summary.from_table(tables["summary"]), tables["spell"].item()
        return cls(chain, Rule(*(tables[name] for name in Rule._fields)), summary, spell)

    def tables(self) -> Arrays:
        return {
            "summary": self.summary.as_table(),
            **self._rule._asdict(),
            "spell": np.array([self._spell]),
        }

    def size(self) -> int:
        return sum(each.nbytes for each in self._rule)

    def scope(self) -> Scope:
        capacities, anywhere = limits_for(self.chain), [None] * self.chain.stages
        return Scope(
            self._levels,
            self._gaps,
            capacities,
            self._caps,
            anywhere,
            None,
            None,
            self._rule.sizes,
            self._packs,
        )

    def goes_by_position(self, stage: int) -> bool:
        return True

    def notes(self) -> list[str]:
        cost, _, bound, _ = self.summary
        gap = messages.NO_LOWER_BOUND()
        if bound:
            gap = messages.GAP_TO_BOUND(gap=cost / bound - 1)
        notes: list[str] = [messages.TUNED_POLICY(gap=gap)]
        if 400 * self._spell > _LONGEST_COSTING:
            notes.append(messages.BACKLOG_OUTLASTS_SIMULATION())
        return notes + start_notes(self.chain, [])

    def orders(self, stock: Stock, when: When, build: bool) -> Decision:
        levels, gaps = self._levels[when].tolist(), self._gaps[when].tolist()
        moving = without_remainders(stock, self._packs) if self.chain.has_rules else stock
        orders = orders_by_levels(
            levels, moving, limits_for(self.chain), self._caps, gaps, self._sizes
        )
        return Decision(orders, False, levels)

    def cost(self, stock: Stock, when: When) -> Estimate:
        from solver.methods.tuned.trial import mean_and_error

        rule = self._rule._replace(start=np.concatenate(without_remainders(stock, self._packs)))
        periods = _costing_periods(self._spell)
        spend(Work(periods * _SECONDS_PER_PERIOD, periods * _BYTES_PER_PERIOD))
        trial = _trial(self.chain, when, periods, _COSTING_SEED)
        cost, error = mean_and_error(trial.batches(rule))
        return Estimate(
            cost + cost_of_remainders(self.chain, stock, when, self._packs), error, False
        )

    def long_run_cost(self, stock: Stock, when: When) -> Estimate:
        idle = cost_of_remainders(self.chain, stock, when, self._packs)
        return Estimate(self.summary.cost + idle, self.summary.error)


def _trial(chain: Chain, when: When, periods: int, seed: int) -> "Trial":
    from solver.methods.tuned.trial import Trial  # Numba takes a second to load.

    return Trial(chain, when, periods, seed)


def _costing_periods(spell: float) -> int:
    return int(min(max(10 * _BUSY_SPELLS * spell, _COSTING_PERIODS), _LONGEST_COSTING))


def _busy_spell(chain: Chain, coarse: Coarse | None, trial: "Trial") -> float:
    """Roughly the periods over which the chain remembers a run of high demand."""
    spell = float(chain.slots)
    if chain.least_capacity is not None:
        slack = max(chain.least_capacity - trial.demand_mean, 1e-9)
        if coarse is None or coarse.grain > slack / 10:
            spell += 2 * (trial.demand_std / slack) ** 2
        else:
            spell += coarse.chain.tails.memory(coarse.chain.least_capacity, chain.discount)
    return min(spell, math.inf if chain.is_average else chain.annuity())
