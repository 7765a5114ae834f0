"""Why each order is no larger."""

from solver.answers import Limit
from solver.chain import Stock
from solver.methods.solution import Decision, Solution
from solver.process import When


def limits_of(
    solution: Solution, stock: Stock, when: When, decision: Decision, build: bool
) -> tuple[Limit, ...]:
    """Where several bind at once, the first of target, capacity and supply is named."""
    chain, targets = solution.chain, decision.targets
    limits: list[Limit] = []
    position = shipped = 0
    for stage, order in enumerate(decision.orders):
        own = sum(stock[stage])
        position += own
        drained = stage + 1 < len(stock) and order == stock[stage + 1][0]
        # A stage that is itself a bottleneck has a use for more than the next can take.
        passable = (
            chain.flows[stage] if stage and chain.flows[stage] == chain.flows[stage - 1] else None
        )
        if targets is not None and position + order >= targets[stage]:
            limits.append("target")
        elif order == chain.capacities[stage]:
            limits.append("capacity")
        elif drained and (targets is not None or _wants_more(solution, stock, when, stage, build)):
            limits.append("supply")
        elif targets is not None or (
            passable is not None
            and (order == passable or own + order - shipped >= len(stock[stage]) * passable)
        ):
            limits.append("downstream_capacity")
        else:
            limits.append("target")
        shipped = order
    return tuple(limits)


def _wants_more(solution: Solution, stock: Stock, when: When, stage: int, build: bool) -> bool:
    """A table has no target to compare with, so ask it about one more unit upstream."""
    on_hand, *in_transit = stock[stage + 1]
    more = (*stock[: stage + 1], (on_hand + 1, *in_transit), *stock[stage + 2 :])
    return solution.orders(more, when, build).orders[stage] > on_hand
