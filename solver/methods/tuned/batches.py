"""With order rules: the rules that tuning starts from, and a bound that knows of them.

Batches make the cost uneven, so several starts are tried: the policies of the chain without its
lower capacities, under the rules as given and with all batches nested; and the guess without
rules, with an economic batch laid over it.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.chain.chain import Chain
from solver.methods.budget import Work
from solver.methods.echelon.curves import starting_limits
from solver.methods.rules.levels import levels_of
from solver.methods.rules.program import ChainProgram
from solver.methods.rules.sizing import Range, range_for, stretching, work_on
from solver.methods.solution import NEVER, OutOfReachError, Summary
from solver.methods.tuned.guess import Guess
from solver.methods.tuned.rule import Rule
from solver.model.order_rules import OrderRules
from solver.simulation.ordering import UNLIMITED
from solver.simulation.simulated_chain import sizes_of

AFFORDABLE = Work(2.5, 2**29)


def guesses_and_bound(
    chain: Chain, plain: Guess, mean: float, can_solve: bool
) -> tuple[list[Guess], float]:
    """`plain` is the guess without rules, and `mean` that of demand."""
    batches = _economic_batches(chain, mean)
    found, bound = [_laid_over(chain, plain, batches)], 0.0
    for rules in dict.fromkeys([chain.rules, _nested(chain, batches)] * can_solve):
        # The last capacity stays where it still lets these batches keep up.
        most = rules[-1].largest_within(chain.capacities[-1] or 0)
        keeps_up = most == chain.capacities[-1] or most > (mean + (chain.capacities[-1] or 0)) / 2
        capacities = (*[None] * (chain.stages - 1), most if keeps_up else None)
        if solved := _solve(replace(chain, rules=rules, capacities=capacities)):
            program, summary = solved
            found += _from_program(chain, plain, program, mean)
            bound = summary.lower_bound if rules == chain.rules else bound
    return [plain._replace(rule=rule, relaxed=None) for rule in found], bound


def least_fixed_costs(chain: Chain) -> float:
    """To add to a bound without rules: in the long run all demand passes each stage, in orders of
    at most its capacity."""
    pairs, mean = zip(chain.rules, chain.capacities, strict=True), chain.mean_demand
    return chain.is_average * sum(rules.fixed_cost * mean / most for rules, most in pairs if most)


def _solve(chain: Chain) -> tuple[ChainProgram, Summary] | None:
    def attempt(covered: Range) -> tuple[ChainProgram, Summary]:
        program = ChainProgram(chain, covered, (0,))
        return program, Summary.computed(chain, program.cost(), program.error_bound)

    with suppress(OutOfReachError):
        return stretching(
            lambda stretch: range_for(chain, stretch=stretch),
            attempt,
            lambda covered: work_on(chain, covered),
            AFFORDABLE,
        )
    return None


def _economic_batches(chain: Chain, mean: float) -> list[int]:
    batches = []
    for rules, holding, most in zip(
        chain.rules, chain.echelon_holding, chain.capacities, strict=True
    ):
        holding = max(holding, sum(chain.echelon_holding) / 20)
        packs = round(math.sqrt(2 * rules.fixed_cost * mean / holding) / rules.multiple)
        batches.append(min(max(packs * rules.multiple, rules.least), most or UNLIMITED))
    return batches


def _nested(chain: Chain, batches: list[int]) -> tuple[OrderRules, ...]:
    """Rules that the exact method can solve: each stage orders whole batches of the one below."""
    nested, below = [], 1
    for batch in batches[:-1]:
        below = below * max(round(batch / below), 1)
        nested.append(OrderRules(below, below))
    last = chain.rules[-1]
    multiple = below * max(round(last.multiple / below), 1)
    return *nested, last._replace(multiple=multiple, least=-(-last.least // multiple) * multiple)


def _laid_over(chain: Chain, plain: Guess, batches: list[int]) -> Rule:
    levels, gaps = plain.rule.levels, np.maximum.accumulate(batches)
    share = chain.backorder / chain.shortage
    raised = np.where(levels == NEVER, NEVER, levels + (share * (gaps - 1)).astype(np.int64))
    all_gaps = np.broadcast_to(gaps, levels.shape)
    return _completed(chain, plain, raised, all_gaps, sizes_of(chain.rules), plain.rule.start)


def _from_program(chain: Chain, plain: Guess, program: ChainProgram, mean: float) -> Iterator[Rule]:
    rules, floor = program.chain.rules, program.covered.floor
    pairs = [levels_of(*each, floor) for each in zip(program.orders, rules, strict=True)]
    levels, gaps = (
        np.stack(each, axis=-1).reshape(-1, chain.stages) for each in zip(*pairs, strict=True)
    )
    limits = [most or UNLIMITED for most in chain.capacities]
    ahead = plain.built_ahead.astype(np.int64)
    if program.chain.capacities[-1] and chain.capacities[-1] == chain.least_capacity:
        ahead[:, -1] = 0  # The program knew of this capacity.
    start = plain.rule.start if chain.is_average else program.best_starts()[1]

    def rule(sizes: Ints, own_gaps: Ints) -> Rule:
        """With the program's reorder points."""
        shifted = levels - gaps + own_gaps + ahead + sizes[:, 2] - 1
        return _completed(
            chain, plain, np.where(levels == NEVER, NEVER, shifted), own_gaps, sizes, start
        )

    # A batch that the capacity cuts comes more often, from the same reorder point.
    own, cut = sizes_of(chain.rules), np.minimum(gaps, limits)
    yield rule(own, cut)
    packs = np.array([1, *(each.multiple for each in rules[:-1])])
    if packs.max() == 1:
        return
    # Or a stage gathers each whole batch of the one below, over several orders if it must.
    paces = np.where(packs > limits, max(round(mean), 1), 0)
    yield rule(np.c_[own[:, :2], packs, paces], np.clip(gaps - packs + 1, own[:, 0], limits))
    stricter = sizes_of(rules)
    is_allowed = (stricter[:, 0] % own[:, 0] == 0) & (stricter[:, 1] >= own[:, 1])
    is_allowed &= [
        each.largest_within(most) > mean for each, most in zip(rules, limits, strict=True)
    ]
    if is_allowed.all() and rules != chain.rules:
        yield rule(stricter, cut)


def _completed(
    chain: Chain, plain: Guess, levels: Ints, gaps: Ints, sizes: Ints, start: Ints
) -> Rule:
    batches = np.median(gaps, axis=0).astype(np.int64) + sizes[:, 2] - 1
    caps = plain.rule.stock_caps
    caps = np.where(caps == UNLIMITED, UNLIMITED, caps + batches - 1)
    if chain.is_average:  # No remainder, which would stay for ever.
        steps = np.full(chain.slots, math.lcm(*chain.strides, *sizes[:, 0].tolist()))
    else:
        steps = np.repeat([each.multiple for each in chain.rules], np.add(chain.lead_times, 1))
        steps[list(chain.first_slots[:-1])] = [1, *sizes[:-1, 0]]
    start = np.minimum(start, [most or UNLIMITED for most in starting_limits(chain)])
    return Rule(levels, caps, start - start % steps, np.ascontiguousarray(gaps), sizes)
