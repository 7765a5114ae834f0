"""Goods in transit that arrive with today's order, or after it."""

from solver.chain.chain import Stock
from solver.messages import queries as messages
from solver.methods.solution import Decision, Solution
from solver.policy.query import Query
from solver.units import quantity_of
from solver.wording import Name


def stock_that_counts(query: Query, periods: int = 1) -> Stock:
    """What comes with today's order is part of the position, as if it came a period sooner."""
    stock = list(query.stock)
    for stage, later in query.past_lead_time.items():
        stock[stage] = (*stock[stage][:-1], stock[stage][-1] + sum(later[:periods]))
    return tuple(stock)


def with_late_receipts(solution: Solution, query: Query, decision: Decision) -> Decision:
    """The decision on `stock_that_counts`, held to the real stock. Adds the query's warnings."""
    chain, orders, exact = solution.chain, list(decision.orders), decision.exact
    for stage, (with_order, *later) in query.past_lead_time.items():
        field = Name(f"in_transit{stage + 1}")
        if stage:
            supply = min(orders[stage - 1], query.stock[stage][0])
            orders[stage - 1] = chain.rules[stage - 1].largest_within(supply)
        if with_order and not solution.goes_by_position(stage):
            quantity, exact = quantity_of(with_order, chain.unit), False
            query.warnings.append(messages.COUNTED_EARLY(quantity=quantity, field=field))
        if any(later):
            quantity = quantity_of(sum(later), chain.unit)
            query.warnings.append(messages.LATE_RECEIPT(quantity=quantity, field=field))
            # With convex costs, more to come never calls for a larger order.
            exact = exact and chain.stages == 1 and not chain.has_rules and not orders[0]
    return decision._replace(orders=orders, exact=exact)
