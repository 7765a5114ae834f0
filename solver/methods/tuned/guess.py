"""The rule that tuning starts from."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain, Window
from solver.methods import budget
from solver.methods.echelon.costs import Decomposed, window_for, work_on
from solver.methods.echelon.curves import best_cost, best_start, least_by_total, starting_limits
from solver.methods.solution import NEVER, Summary
from solver.methods.tuned.rule import Rule, plain_rule
from solver.model.demand import parts_of
from solver.model.distributions import stated_mean
from solver.simulation.ordering import UNLIMITED


class Relaxed(NamedTuple):
    """The optimum of a chain whose only capacity is at its top."""

    capacities: tuple[int | None, ...]
    rule: Rule
    summary: Summary


class Guess(NamedTuple):
    rule: Rule
    built_ahead: Floats  # the part of each level that is there because of a capacity
    relaxed: Relaxed | None  # the whole chain with its smallest capacity moved to the top


def relaxations(chain: Chain) -> dict[int, Chain]:
    """Under −1 the chain without capacities. Under the top stage, and each whose capacity is below
    all before it, the chain up to there with only that capacity."""
    top = chain.stages - 1
    drops = filter(chain.narrows_at, range(top))
    chains = {stage: chain.below(stage + 1).limited_at(stage) for stage in (*drops, top)}
    return {-1: chain.limited_at(-1), **chains}


def guess_work(chain: Chain) -> budget.Work:
    works = [work_on(each, window_for(each)) for each in relaxations(chain).values()]
    return budget.Work(sum(work.seconds for work in works), max(work.memory for work in works))


def guess_from_relaxations(chain: Chain, coarse: Chain, grain: int) -> Guess:
    """Each level is the uncapacitated one, plus what the nearest bottleneck below builds ahead."""
    limits = _useful_limits(coarse)
    solved = {key: _solve(each, limits) for key, each in relaxations(coarse).items()}
    free = solved.pop(-1).rule.levels
    ahead = np.zeros(free.shape)
    for stage, relaxed in solved.items():
        level = relaxed.rule.levels[:, stage]
        both_order = np.minimum(level, free[:, stage]) != NEVER
        ahead[:, stage:] = np.where(both_order, level - free[:, stage], 0)[:, None]
    # The coarse demand was rounded up, by half a grain a period on average.
    rounding = np.array(chain.first_slots[1:]) * (grain - 1) / 2
    levels = np.where(free == NEVER, NEVER, np.maximum((free + ahead) * grain - rounding, 0))
    whole = solved[chain.stages - 1]
    start = np.minimum(
        whole.rule.start * grain, [each or UNLIMITED for each in starting_limits(chain)]
    )
    return Guess(_capped(chain, levels.astype(np.int64), start), ahead * grain, whole)


def guess_from_means(chain: Chain, std: float) -> Guess:
    """Mean demand over the lead time and a normal safety stock, where even relaxing is too dear."""
    demand = chain.demand
    means = (
        np.array([stated_mean(part) for part in parts_of(demand.described).values()]) / chain.unit
    )
    means = demand.moves @ means if demand.moves_first else means
    each = np.resize(means, (demand.phases, demand.states))
    total, totals = np.zeros(each.shape), []
    for _ in range(chain.slots):
        later = np.roll(total, -1, axis=0) @ demand.moves.T
        if chain.periods is not None:
            later[-1] = 0
        totals.append((total := each + later).ravel())
    periods = np.array(chain.first_slots[1:])
    safety = np.broadcast_to(1.5 * std * np.sqrt(periods), (each.size, chain.stages))
    levels = (np.array(totals)[periods - 1].T + safety).astype(np.int64)
    if chain.periods is not None:
        phases = np.arange(each.size) // demand.states
        levels[phases[:, None] + periods > chain.periods] = NEVER
    start = np.diff([int(by_row[0]) for by_row in totals], prepend=0)
    start = np.minimum(start, [limit or UNLIMITED for limit in starting_limits(chain)])
    start[0] += int(safety[0, 0])
    return Guess(_capped(chain, levels, start), safety, None)


def _useful_limits(chain: Chain) -> list[int | None]:
    """For the starting stock: no slot holds more than the real chain could move on at once."""
    limits = starting_limits(chain)
    for stage in range(1, chain.stages):
        if not chain.narrows_at(stage):
            first, end = chain.first_slots[stage : stage + 2]
            limits[first:end] = [chain.effective_capacities[stage]] * (end - first)
    return limits


def _capped(chain: Chain, levels: Ints, start: Ints) -> Rule:
    """A stage holds no more than the one below can take while an order is on its way (Remark 2).
    A new bottleneck needs a buffer on top of that."""
    caps = np.full(chain.stages, UNLIMITED)
    for stage in range(1, chain.stages):
        flow = chain.effective_capacities[stage]
        if flow is not None and not chain.narrows_at(stage):
            caps[stage] = (chain.lead_times[stage] + 1) * flow
    return plain_rule(levels, caps, start)


def _solve(chain: Chain, limits: list[int | None]) -> Relaxed:
    def attempt(window: Window) -> Relaxed:
        run = Decomposed.run(chain, window, (0,))
        least = least_by_total(run.kept[0].slopes[:, 0], window, limits[: chain.slots])
        rise, start = (
            best_cost(least, chain.tie),
            best_start(least, limits[: chain.slots], chain.tie),
        )
        cost = run.from_empty[0, 0] + (0 if chain.is_average else rise)
        rule = plain_rule(
            run.levels.reshape(-1, chain.stages), np.full(chain.stages, UNLIMITED), start
        )
        return Relaxed(
            chain.capacities, rule, Summary.computed(chain, float(cost), run.error_bound)
        )

    return budget.widening(
        window_for(chain), attempt, lambda window: work_on(chain, window), budget.SOLVE
    )
