"""Why each order is no larger."""

from solver.chain.chain import Stock, positions
from solver.chain.process import When
from solver.methods.solution import Decision, Solution
from solver.model.order_rules import OrderRules
from solver.policy.answers import Limit


def limits_of(
    solution: Solution, stock: Stock, when: When, decision: Decision, build: bool
) -> tuple[Limit, ...]:
    """Where several bind at once, the first of target, capacity and supply is named."""
    chain, targets = solution.chain, decision.targets
    limits: list[Limit] = []
    position = 0
    for stage, order in enumerate(decision.orders):
        position += sum(stock[stage])
        drained = stage + 1 < len(stock) and order == stock[stage + 1][0]
        if chain.has_rules:
            limits.append(_limit_with_rules(solution, stock, when, decision, stage, build))
        elif targets is not None and position + order >= targets[stage]:
            limits.append("target")
        elif order == chain.capacities[stage]:
            limits.append("capacity")
        elif targets is not None:
            limits.append("supply" if drained else "downstream_capacity")
        else:
            limits.append(_limit_in_table(solution, stock, when, decision.orders, stage, build))
    return tuple(limits)


def _limit_with_rules(
    solution: Solution, stock: Stock, when: When, decision: Decision, stage: int, build: bool
) -> Limit:
    chain, order, position = solution.chain, decision.orders[stage], positions(stock)[stage]
    rules, capacity = chain.rules[stage], chain.capacities[stage]
    level = decision.targets[stage] if decision.targets else None
    if level is not None and position + (order if rules.is_plain else 0) >= level:
        return "target"
    larger = order + rules.multiple if order else rules.least
    has_room = level is None or position + larger <= level
    if order and capacity and larger > capacity and has_room:
        return "capacity"
    if stage + 1 < len(stock) and (supply := stock[stage + 1])[0] < larger:
        # A batch may be worth ordering only in full, so offer it the whole of one.
        ample = (
            larger
            if rules.is_multiple_only
            else max(larger, (level or 0) - position, capacity or 0)
        )
        changed = (*stock[: stage + 1], (ample, *supply[1:]), *stock[stage + 2 :])
        if solution.orders(changed, when, build).orders[stage] > order:
            return "supply"
    if solution.stock_caps and (cap := solution.stock_caps[stage]) and level is not None:
        kept = sum(stock[stage]) - decision.orders[stage - 1]
        gap = 1 if solution.gaps is None else solution.gaps[when][stage]
        if cap - kept < level - position >= gap and has_room:
            return "downstream_capacity"
    return rule_behind(rules, order)


def rule_behind(rules: OrderRules, order: int) -> Limit:
    """The rule that decided an order, where no limit did."""
    if rules.fixed_cost and not (order and rules.multiple > 1):
        return "fixed_cost" if order != rules.least or order == 1 else "min_order"
    if rules.least > rules.multiple and order <= rules.least:
        return "min_order"
    return "order_multiple" if rules.multiple > 1 else "target"


def _limit_in_table(
    solution: Solution, stock: Stock, when: When, orders: list[int], stage: int, build: bool
) -> Limit:
    """A table has no target to compare with, so ask it what it would order without each limit."""
    order, effective_capacities, changed = (
        orders[stage],
        solution.chain.effective_capacities,
        list(stock),
    )

    def orders_more() -> bool:
        return solution.orders(tuple(changed), when, build).orders[stage] > order

    if stage + 1 < len(stock) and order == stock[stage + 1][0]:
        changed[stage + 1] = (order + 1, *stock[stage + 1][1:])
        if orders_more():
            return "supply"
    # A stage that is itself a bottleneck has a use for more than the next can take.
    flow = effective_capacities[stage]
    if stage == 0 or flow is None or solution.chain.narrows_at(stage):
        return "target"
    if order == flow:
        return "downstream_capacity"
    own = stock[stage]
    if sum(own) + order - orders[stage - 1] < len(own) * flow:
        return "target"
    changed[stage], changed[0] = (0,) * len(own), (stock[0][0] + sum(own), *stock[0][1:])
    return "downstream_capacity" if orders_more() else "target"
