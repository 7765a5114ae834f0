"""The window that the lanes need, and their work on it."""

from solver.chain.chain import Chain, Window
from solver.methods import preconditioner as preconditioner
from solver.methods.budget import Work, periods_to_settle, recursion_work
from solver.methods.echelon.solution import is_paired
from solver.methods.echelon.sweep import is_direct, sweep_work
from solver.methods.fixed_point import copies_held
from solver.methods.lanes.layouts import SECONDS_PER_CHOICE
from solver.methods.lanes.recursion import floor_of, most_units

_BYTES_PER_CHOICE = 400
_FEWEST_TO_FOLLOW = 4  # slots above the gate


def applies(chain: Chain) -> bool:
    """The lowest capacity is the smallest, and a stage lies above it."""
    return chain.gate < chain.stages - 1 and not chain.narrows_above_gate


def capacity_of(chain: Chain) -> int:
    capacity = chain.least_capacity
    assert capacity is not None
    return capacity


def window_for(chain: Chain, low: int = 0, high: int = 0) -> Window:
    """A window on which the values are right from `low` to `high`."""
    capacity = capacity_of(chain)
    low = min(low, floor_of(chain, capacity)) - max(chain.depth(), chain.demand.most + 1)
    high = max(high, chain.likely_ceiling) + capacity
    return Window(low // capacity * capacity, -(-high // capacity) * capacity)


def window_following_top(chain: Chain) -> Window | None:
    """For the band alone. None where it would gain little, or where units may never move."""
    capacity, units = capacity_of(chain), most_units(chain)
    if chain.periods is not None or units < _FEWEST_TO_FOLLOW:
        return None
    low = -chain.tails.shortfall(capacity, chain.discount) - max(chain.demand.most, capacity)
    gate = chain.below(chain.gate + 1).likely_ceiling
    high = max(chain.likely_ceiling + capacity, gate + units * capacity)
    return Window(low // capacity * capacity, -(-high // capacity) * capacity)


def work_on(chain: Chain, window: Window, outside: int = 0, layers: int = 0) -> Work:
    """The work of the band, and of so many layouts outside it in so many layers."""
    demand, turns = chain.demand, chain.stages - chain.gate
    layouts = 2.0 ** min(most_units(chain), 100)
    total, weight = layouts + outside, 1 + turns / 4
    periods = periods_to_settle(chain, window, capacity_of(chain))
    if chain.periods is not None:
        seconds, memory = recursion_work(chain, window, total * weight, periods, 2)
    else:
        held = demand.phases + copies_held(layouts * demand.states * window.size)
        if is_direct(chain):
            ahead = preconditioner.STEPS + 2 * periods_to_settle(chain, window, None)
            periods = 8 if is_paired(chain) else min(periods, ahead)
        seconds, memory = recursion_work(chain, window, layouts * weight, periods, held / weight)
        if layers:
            periods = periods_to_settle(chain, window, None)
            layer = recursion_work(chain, window, outside / layers, periods, 16)
            seconds += layers * layer.seconds
            memory += layer.memory + 8 * outside * demand.phases * demand.states * window.size
    below = sweep_work(chain, window, None)
    choice_bytes = _BYTES_PER_CHOICE + 16 * demand.phases * demand.states
    return Work(
        seconds + below.seconds + total * turns * SECONDS_PER_CHOICE,
        memory + below.memory + total * turns * choice_bytes,
    )


def estimate(chain: Chain) -> Work:
    return work_on(chain, window_for(chain))
