"""Where a lane's units stand above the gate, and how they move.

A layout has one bit mask per stage. Bit e is set if a unit can leave that stage in e periods at
the earliest. Units leave one at a time, so a unit that waits behind another counts as still on
its way, which halves the layouts or better. The holding cost that this hides does not depend on
any order, and the echelon recursion counts it.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import pairwise, product

import numpy as np

from solver.arrays import Ints
from solver.chain.chain import Stock
from solver.methods.budget import Work, spend

Layout = tuple[int, ...]

SECONDS_PER_CHOICE = 1e-5  # listing one layout's moves at one turn


def band(lead_times: Sequence[int]) -> list[Layout]:
    """The layouts that an optimal policy can reach from an empty chain, which comes first."""
    return list(product(*(range(2 << lead_time) for lead_time in lead_times)))


def units_in(layouts: Iterable[Layout]) -> Ints:
    return np.array([sum(map(int.bit_count, layout)) for layout in layouts], dtype=np.int64)


def slots_of(layout: Layout, lead_times: Sequence[int]) -> list[int]:
    """For a layout of the band: the units, 0 or 1, in each slot above the gate."""
    pairs = zip(layout, lead_times, strict=True)
    return [mask >> wait & 1 for mask, lead_time in pairs for wait in range(lead_time + 1)]


def excess(layout: Layout, lead_times: Sequence[int]) -> int:
    """How far a layout lies outside the band. No move raises it."""
    return sum(
        max(mask.bit_length() - lead_time - 1, 0)
        for mask, lead_time in zip(layout, lead_times, strict=True)
    )


def lanes_of(upstream: Stock, capacity: int) -> Iterator[tuple[int, int, Layout]]:
    """Runs of lanes with one layout, as (first, end, layout); lanes count from 0."""
    total, edges = 0, {0, capacity}
    for slots in upstream:
        for quantity in slots:
            total += quantity
            edges.add(total % capacity)
    for first, end in pairwise(sorted(edges)):
        masks, total, counted = [], 0, 0
        for slots in upstream:
            mask = 0
            for wait, quantity in enumerate(slots):
                total += quantity
                if units := -((first - total) // capacity) - counted:
                    mask |= ((1 << units) - 1) << max(wait, mask.bit_length())
                    counted += units
            masks.append(mask)
        yield first, end, tuple(masks)


def choices(layout: Layout, turn: int, lead_times: Sequence[int]) -> tuple[Layout, Layout | None]:
    """The layout after a stage waits, and after it moves a unit if that can be worth doing.

    Stages take turns from the gate (turn 0) up. A turn draws on mask `turn`, whose clock moves on
    a period, and orders into mask `turn − 1`.
    """
    waiting, moving = list(layout), list(layout)
    can_move = turn == 0 or _could_flow(layout, turn - 1, lead_times)
    if turn < len(layout):
        source = layout[turn]
        queue = (source ^ (source + 1)) >> 1  # the units that are ready, or right behind those
        waiting[turn], moving[turn] = queue | source >> 1, source >> 1
        can_move = can_move and bool(source & 1)
    if turn:
        moving[turn - 1] |= 1 << lead_times[turn - 1]
    return tuple(waiting), tuple(moving) if can_move else None


def _could_flow(layout: Layout, index: int, lead_times: Sequence[int]) -> bool:
    """Whether a unit ordered now might pass every stage without waiting for those ahead.

    If not, ordering it a period later is as fast and no dearer (Lemma 1).
    """
    ahead = journey = 0
    for stage in range(index, -1, -1):
        ahead += layout[stage].bit_count()
        journey += lead_times[stage] + 1
        if ahead >= journey:
            return False
    return layout[index] >> lead_times[index] == 0


def reachable(
    starts: Iterable[Layout], lead_times: Sequence[int], known: Container[Layout], most: int
) -> list[Layout]:
    """The starts and all that they lead to, less the known; it gives up after `most`."""
    found = [layout for layout in dict.fromkeys(starts) if layout not in known]
    seen, done = set(found), 0
    while done < len(found) <= most:
        spend(Work((len(found) - done) * (len(lead_times) + 1) * SECONDS_PER_CHOICE, 0))
        ends, done = Moves(found[done:], lead_times).ends, len(found)
        fresh = [layout for layout in ends if layout not in seen and layout not in known]
        seen.update(fresh)
        found += fresh
    return found


class Turn:
    """One stage's choices from a list of layouts, as indices into the list that results."""

    def __init__(self, layouts: Sequence[Layout], turn: int, lead_times: Sequence[int]) -> None:
        results: dict[Layout, int] = {}
        waits, movers, moves = [], [], []
        for index, layout in enumerate(layouts):
            waiting, moving = choices(layout, turn, lead_times)
            waits.append(results.setdefault(waiting, len(results)))
            if moving is not None:
                movers.append(index)
                moves.append(results.setdefault(moving, len(results)))
        self.deciding = [layouts[index] for index in movers]
        self.results = list(results)
        self.waits, self.movers, self.moves = (
            np.array(indices, dtype=np.intp) for indices in (waits, movers, moves)
        )


class Moves:
    """A period's turns from some layouts, and the layouts at its end."""

    def __init__(self, starts: Sequence[Layout], lead_times: Sequence[int]) -> None:
        self.starts = self.ends = list(starts)
        self.turns = []
        for turn in range(len(lead_times) + 1):
            self.turns.append(Turn(self.ends, turn, lead_times))
            self.ends = self.turns[-1].results
