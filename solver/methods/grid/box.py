"""The range of states that the grid covers, and the work that it takes."""

import math
from typing import NamedTuple

from solver.chain.chain import Chain, Stock, Window
from solver.methods.budget import Work, periods_to_settle, recursion_work
from solver.methods.echelon.sweep import sweep_work
from solver.methods.fixed_point import copies_held


class Room(NamedTuple):
    """The most that a stage above the gate may have."""

    total: int  # on hand and in transit together
    slot: int  # in one transit slot


def room_of(upstream: Stock) -> tuple[Room, ...]:
    """The room that this stock takes."""
    return tuple(Room(sum(slots), max(slots[1:], default=0)) for slots in upstream)


class Box(NamedTuple):
    """The states of one grid."""

    window: Window
    floor: int  # results hold from this position up; below lies the margin for backlog
    room: tuple[Room, ...]

    def upstream_shape(self, chain: Chain) -> tuple[int, ...]:
        stages = zip(self.room, chain.lead_times[chain.gate + 1 :], strict=True)
        return tuple(
            size + 1 for room, lead in stages for size in (room.total, *[room.slot] * lead)
        )

    def holds(self, upstream: Stock) -> bool:
        return self.with_room_for(upstream) == self.room

    def with_room_for(self, upstream: Stock) -> tuple[Room, ...]:
        """This box's room, with a quarter to spare wherever it had to grow."""
        return tuple(
            Room(
                *(
                    has if has >= needs else needs + needs // 4
                    for has, needs in zip(*pair, strict=True)
                )
            )
            for pair in zip(self.room, room_of(upstream), strict=True)
        )


def effective_capacities_of(chain: Chain) -> list[int]:
    """The most that the gate, and each stage above it, ever orders."""
    return [flow for flow in chain.effective_capacities if flow is not None]


def box_for(chain: Chain, high: int, floor: int = 0, least: tuple[Room, ...] = ()) -> Box:
    """A box with positions from `floor` to `high`, and at least this room above the gate."""
    effective_capacities, room = effective_capacities_of(chain), []
    for index, lead_time in enumerate(chain.lead_times[chain.gate + 1 :]):
        wanted = least[index] if least else Room(0, 0)
        slot_limit = max(effective_capacities[index + 1], wanted.slot)
        # More than the stage below can take while an order is on its way is of no use (Remark 2).
        stock_limit = (lead_time + 1) * effective_capacities[index]
        if effective_capacities[index + 1] < effective_capacities[index]:
            # A new bottleneck builds a buffer, but never past the ceiling of its echelon. Right
            # above the gate, a backlog draws it down faster than it fills.
            buffer = high - floor if index else high
            stock_limit = max(
                stock_limit, lead_time * slot_limit + effective_capacities[index], buffer
            )
        room.append(Room(max(stock_limit, wanted.total), slot_limit))
    return Box(Window(floor - chain.depth(), high), floor, tuple(room))


def periods_on(chain: Chain, box: Box) -> float:
    """The stock above the gate takes time to drain, as if it lay at the top of the window."""
    low, high = box.window
    drained = Window(low, high + sum(room.total for room in box.room) // 2)
    return periods_to_settle(chain, drained, chain.least_capacity)


def work_on(chain: Chain, box: Box) -> Work:
    demand, window, effective_capacities = chain.demand, box.window, effective_capacities_of(chain)
    curves = math.exp(min(sum(map(math.log, box.upstream_shape(chain))), 200))
    cells = curves * demand.states * window.size
    periods = periods_on(chain, box)
    passes = sum(flow.bit_length() for flow in effective_capacities)
    if chain.periods is None:
        weight, held = 1 + passes / 10, copies_held(cells) + 2
    else:
        weight, held = 1 + passes / 3, 6
    seconds = recursion_work(chain, window, curves * weight, periods, 0).seconds
    memory = recursion_work(chain, window, curves, 0, held).memory
    # Orders take at most two bytes each, and are copied twice on their way to a store.
    tables = (
        6
        * len(effective_capacities)
        * demand.phases
        * cells
        * (window.high - box.floor)
        / window.size
    )
    below = sweep_work(chain, window, None)
    return Work(seconds + below.seconds, memory + tables + below.memory)


def applies(chain: Chain) -> bool:
    return chain.gate < chain.stages - 1


def estimate(chain: Chain) -> Work:
    return work_on(chain, box_for(chain, chain.likely_ceiling))
