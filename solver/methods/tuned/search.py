"""Pattern search over a rule's levels, caps and starting stock."""

from collections.abc import Callable, Iterator

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain
from solver.methods.solution import NEVER, Progress
from solver.methods.tuned.guess import Guess
from solver.methods.tuned.rule import Rule
from solver.simulation.ordering import UNLIMITED

_SHIFT, _SHARE, _CAP, _START = range(4)
_FINEST = 1 / 64  # of the first step


class _Family:
    """The rules near a guess.

    A point has a row each for the levels' shifts, their shares of the stock built ahead, the caps
    and the starting stock. All are in units, and 0 at the guess.
    """

    def __init__(self, chain: Chain, guess: Guess) -> None:
        self._chain, self._guess = chain, guess
        self._orders = guess.rule.levels != NEVER
        ahead = np.where(self._orders, guess.built_ahead, 0)
        self._ahead = ahead / np.maximum(np.abs(ahead).max(axis=0), 1)
        self._first_slots = list(chain.first_slots[:-1])

    def rule(self, point: Floats) -> Rule:
        levels, caps, start = self._guess.rule
        shifts = np.rint(point[_SHIFT] + point[_SHARE] * self._ahead).astype(np.int64)
        start = start.copy()
        start[self._first_slots] += point[_START].astype(np.int64)
        return Rule(
            np.where(self._orders, np.maximum(levels + shifts, 0), NEVER),
            self._capped(caps, point[_CAP]),
            np.maximum(start, 0),
        )

    def _capped(self, caps: Ints, changes: Floats) -> Ints:
        # A cap below one period's flow per slot would throttle the chain for good.
        least = np.add(self._chain.lead_times, 1) * float(self._chain.least_capacity or 0)
        tuned = np.maximum(caps + changes, least).astype(np.int64)
        return np.where(caps == UNLIMITED, UNLIMITED, tuned)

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
            if np.ptp(self._ahead[:, stage]) > 0:
                moves.append({_SHARE: alone})
            if not chain.is_average:
                moves += [{_START: move[_START]} for move in moves if _START in move]
                moves.append({_SHIFT: alone})
            for move in moves:
                direction = np.zeros((4, chain.stages))
                for row, change in move.items():
                    direction[row] = change
                yield direction


def tune(
    chain: Chain,
    guess: Guess,
    cost_of: Callable[[Rule], float],
    first_step: float,
    most_trials: int,
    progress: Progress,
) -> Rule:
    """Each direction has its own step, which grows while it pays and shrinks when it does not."""
    family = _Family(chain, guess)
    directions = list(family.directions())
    finest = max(round(first_step * _FINEST), 1)
    steps = [max(round(first_step), 1)] * len(directions)
    point = np.zeros((4, chain.stages))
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
    return family.rule(point)
