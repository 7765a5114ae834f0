"""The states that the grid covers, and the work that it takes."""

import math
from typing import NamedTuple

from solver.chain.chain import Chain, Stock, Window, positions
from solver.methods.budget import Work, periods_to_settle, recursion_work
from solver.methods.echelon.sweep import sweep_work
from solver.methods.fixed_point import copies_held
from solver.methods.rules.sizing import (
    backlog_allowed,
    batch_of,
    common_stride,
    cycle_periods,
    headroom,
)

_RARE = 20.0  # odds of an order so large that the box has to spread it over two periods


class Room(NamedTuple):
    """The most that a stage above the gate may have."""

    total: int  # on hand and in transit together
    order: int  # and so in one transit slot
    step: int  # of a transit slot
    margin: int  # Orders that come closer than this to either limit may have been cut short.


class Box(NamedTuple):
    """Results hold from the gate's position `floor` up to the last stage's position `top`."""

    window: Window
    floor: int
    top: int
    gate_order: int
    room: tuple[Room, ...]

    def upstream_shape(self, chain: Chain) -> tuple[int, ...]:
        stages = zip(self.room, chain.lead_times[chain.gate + 1 :], strict=True)
        return tuple(
            size + 1
            for room, lead in stages
            for size in (room.total, *[room.order // room.step] * lead)
        )

    def steps(self, chain: Chain) -> list[int]:
        """Of each upstream axis."""
        stages = zip(self.room, chain.lead_times[chain.gate + 1 :], strict=True)
        return [step for room, lead in stages for step in (1, *[room.step] * lead)]

    def holds(self, chain: Chain, stock: Stock) -> bool:
        totals = positions(stock)
        return self.floor <= totals[chain.gate] <= totals[-1] <= self.top and all(
            sum(slots) <= room.total
            and all(each <= room.order and each % room.step == 0 for each in slots[1:])
            for slots, room in zip(stock[chain.gate + 1 :], self.room, strict=True)
        )


def applies(chain: Chain) -> bool:
    return chain.gate < chain.stages - 1


def box_for(chain: Chain, stretch: float = 1, holding: list[Stock] | None = None) -> Box:
    """With a quarter to spare wherever it has to grow to hold these states."""
    gate, stride, states = chain.gate, common_stride(chain), holding or []
    batches = [batch_of(chain, stage) for stage in range(chain.stages)]
    floor = min([-headroom(chain), *(positions(each)[gate] * 5 // 4 for each in states)])
    top = int(stretch * (chain.likely_ceiling + sum(batches[gate:])))
    top = max([top, *(positions(each)[-1] * 5 // 4 for each in states)])
    waiting = backlog_allowed(chain)
    span = top - min(floor, -waiting) + chain.tails.total(chain.slots, _RARE)
    gate_order = drawn = min(chain.capacities[gate] or span, span)
    rooms = []
    for stage in range(gate + 1, chain.stages):
        rules, lead_time = chain.rules[stage], chain.lead_times[stage]
        margin = rules.multiple + chain.rules[stage - 1].least - 1
        margin += drawn if rules.fixed_cost else 0
        extra = int(stretch * batches[stage]) + margin + int((stretch - 1) * drawn)
        most = min(chain.capacities[stage] or span, drawn + extra, span)
        total = span if most < drawn else min((lead_time + 1) * drawn + extra, span)
        drawn = most
        coming = [quantity for each in states for quantity in each[stage][1:]]
        step = math.gcd(chain.strides[stage], *coming)
        total = max([total, stride, *(sum(each[stage]) * 5 // 4 for each in states)])
        rooms.append(Room(total, max([most, *coming]), step, 0 if total >= span else margin))
    low = min(floor, -waiting) - chain.depth() - stride
    return Box(Window(low, top + headroom(chain)), floor, top, gate_order, tuple(rooms))


def periods_on(chain: Chain, box: Box) -> float:
    return periods_to_settle(chain, box.window, chain.least_capacity) + cycle_periods(chain)


def work_on(chain: Chain, box: Box) -> Work:
    demand, window = chain.demand, box.window
    curves = math.exp(min(sum(map(math.log, box.upstream_shape(chain))), 200))
    cells = curves * demand.states * window.size
    passes = sum(each.bit_length() + 2 for each in (box.gate_order, *(r.order for r in box.room)))
    weight = 1 + passes / (10 if chain.periods is None else 3)
    seconds = recursion_work(chain, window, curves * weight, periods_on(chain, box), 0).seconds
    memory = recursion_work(chain, window, curves, 0, copies_held(cells) + 4).memory
    # Orders take at most two bytes each, and are copied twice on their way to a store.
    tables = 6 * (len(box.room) + 1) * demand.phases * cells
    below = sweep_work(chain, window, None)
    return Work(seconds + below.seconds, memory + tables + below.memory)


def estimate(chain: Chain) -> Work:
    return work_on(chain, box_for(chain))
