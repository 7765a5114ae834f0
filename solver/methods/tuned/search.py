"""Pattern search over a rule's levels, caps and starting stock."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain
from solver.methods.solution import NEVER, Progress, unwatched
from solver.methods.tuned.guess import Guess
from solver.methods.tuned.rule import Rule
from solver.simulation.ordering import UNLIMITED

_SHIFT, _SHARE, _CAP, _START, _GAP, _LEAST, _PACE = range(_ROWS := 7)
_SHORT_SEARCH = 40  # trials per stage
_FINEST = 1 / 64  # of the first step


class _Family:
    """The rules near a guess.

    A point has a row each for the levels' shifts, their shares of the stock built ahead, the caps,
    the starting stock, the gaps, the least orders and the paces. All are in units, and 0 at the
    guess.
    """

    def __init__(self, chain: Chain, guess: Guess) -> None:
        self._chain, self._guess = chain, guess
        self._orders = guess.rule.levels != NEVER
        ahead = np.where(self._orders, guess.built_ahead, 0)
        self._ahead = ahead / np.maximum(np.abs(ahead).max(axis=0), 1)
        self._first_slots = list(chain.first_slots[:-1])

    def rule(self, point: Floats) -> Rule:
        levels, caps, start, gaps, sizes = self._guess.rule
        shifts = np.rint(point[_SHIFT] + point[_SHARE] * self._ahead).astype(np.int64)
        start = start.copy()
        start[self._first_slots] += point[_START].astype(np.int64)
        multiples, least, packs, paces = sizes.T
        raised = np.maximum(point[_LEAST].astype(np.int64), 0) // multiples * multiples
        return Rule(
            np.where(self._orders, np.maximum(levels + shifts, 0), NEVER),
            self._capped(caps, point[_CAP]),
            np.maximum(start, 0),
            np.maximum(gaps + point[_GAP].astype(np.int64), 1),
            np.stack(
                [multiples, least + raised, packs, paces + point[_PACE].astype(np.int64)], axis=1
            ),
        )

    def _capped(self, caps: Ints, changes: Floats) -> Ints:
        # A cap below one period's flow per slot would throttle the chain for good.
        least = np.add(self._chain.lead_times, 1) * float(self._chain.least_capacity or 0)
        tuned = np.maximum(caps + changes, least).astype(np.int64)
        return np.where(caps == UNLIMITED, UNLIMITED, tuned)

    def jumps(self) -> Iterator[Floats]:
        """Steps of a whole batch, which small steps would not find: the cost rises in between."""
        chain, (_, _, _, gaps, sizes) = self._chain, self._guess.rule
        for stage in range(chain.stages if chain.has_rules else 0):
            drawn = max(sizes[stage, 2], gaps[0, stage - 1]) if stage else gaps[0, 0]
            for row in (_SHIFT, _CAP) if chain.is_average else (_SHIFT, _CAP, _START):
                for size in (drawn, -drawn) if drawn > 1 else ():
                    jump = np.zeros((_ROWS, chain.stages))
                    jump[row, stage] = size
                    yield jump

    def directions(self) -> Iterator[Floats]:
        chain = self._chain
        for stage in range(chain.stages):
            alone = np.eye(chain.stages)[stage]
            upward = alone.cumsum()
            moves = [{_SHIFT: upward, _START: alone}]
            if stage + 1 < chain.stages:
                moves.append({_SHIFT: alone, _START: alone - np.roll(alone, 1)})
            if self._guess.rule.stock_caps[stage] != UNLIMITED:
                moves.append({_CAP: alone})
            if chain.has_rules:
                moves += [{_GAP: alone}, {_GAP: alone, _SHIFT: alone, _CAP: alone}]
                if stage + 1 < chain.stages:
                    moves.append({_GAP: upward, _SHIFT: upward, _CAP: upward})
            if chain.rules[stage].fixed_cost and stage + 1 < chain.stages:
                moves.append({_LEAST: alone})
            if self._guess.rule.sizes[stage, 3]:
                moves += [{_PACE: alone}, {_PACE: alone, _SHIFT: -alone}]
            if np.ptp(self._ahead[:, stage]) > 0:
                moves.append({_SHARE: alone})
            if not chain.is_average:
                moves += [{_START: move[_START]} for move in moves if _START in move]
                moves.append({_SHIFT: alone})
            for move in moves:
                direction = np.zeros((_ROWS, chain.stages))
                for row, change in move.items():
                    direction[row] = change
                yield direction


def tune_best(
    chain: Chain,
    guesses: Sequence[Guess],
    cost_of: Callable[[Rule], float],
    first_step: float,
    most_trials: int,
    progress: Progress,
) -> Rule:
    """With order rules, each guess gets a short search and the best of them a long one."""
    guess = guesses[0]
    if chain.has_rules:
        trials = min(most_trials // (2 * len(guesses)), _SHORT_SEARCH * chain.stages)
        found = [(*_tune(chain, g, cost_of, first_step, trials, unwatched), g) for g in guesses]
        _, rule, guess = min(found, key=lambda each: each[0])
        guess, most_trials = guess._replace(rule=rule), most_trials // 2
    return _tune(chain, guess, cost_of, first_step, most_trials, progress)[1]


def _tune(
    chain: Chain,
    guess: Guess,
    cost_of: Callable[[Rule], float],
    first_step: float,
    most_trials: int,
    progress: Progress,
) -> tuple[float, Rule]:
    """Each direction has its own step, which grows while it pays and shrinks when it does not.

    Gives the best cost, and its rule.
    """
    family = _Family(chain, guess)
    directions = list(family.directions())
    finest = max(round(first_step * _FINEST), 1)
    steps = [max(round(first_step), 1)] * len(directions)
    point = np.zeros((_ROWS, chain.stages))
    best, trials, settled = cost_of(family.rule(point)), 0, False
    while not settled and trials < most_trials:
        settled = True
        for index, direction in enumerate(directions):
            step = steps[index]
            for signed in (step, -step):
                cost, trials = cost_of(family.rule(point + signed * direction)), trials + 1
                if cost < best * (1 - 1e-6):
                    best, point = cost, point + signed * direction
                    steps[index], settled = signed + int(signed / 2), False
                    break
            else:
                steps[index] = max(abs(step) // 2, finest)
                settled = settled and abs(step) <= finest
            progress(trials / most_trials)
        for jump in family.jumps():
            cost, trials = cost_of(family.rule(point + jump)), trials + 1
            if cost < best * (1 - 1e-6):
                best, point, settled = cost, point + jump, False
    return best, family.rule(point)
