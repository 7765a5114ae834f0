"""A policy as text for a terminal."""

from collections.abc import Sequence
from itertools import groupby

from basestock import Average, Finite, Levels, Markov, Policy, Seasonal
from service.cli.terminal import columns, level_texts
from service.policies.ranges import default_ranges
from service.policies.state_params import Context

_ORDERS_SHOWN = 81
_KINDS = {
    "mebs": "modified echelon base stock",
    "base_stock": "echelon base stock",
    "table": "a table of orders; no one level per stage describes it",
}


def report(policy_id: str, policy: Policy) -> str:
    per_period = isinstance(policy.model.horizon, Average)
    cost = f"{policy.cost:,.4f}" + (f" +/- {policy.cost_error:,.4f}" if policy.cost_error else "")
    facts = {
        "Id": policy_id,
        "Policy": f"{_KINDS[policy.kind]} ({policy.optimality})",
        "Cost": f"{cost} {'per period' if per_period else 'in all, from the best starting stock'}",
    }
    if policy.optimality != "exact":
        facts["Bound"] = f"no policy costs less than {policy.lower_bound:,.4f}"
    blocks = ["\n".join(f"{name:<8}{fact}" for name, fact in facts.items())]
    blocks.append(_levels(policy, policy.levels) if policy.levels else _orders(policy))
    if policy.warnings:
        blocks.append("\n".join(f"Warning: {warning}" for warning in policy.warnings))
    return "\n\n".join(blocks)


def _levels(policy: Policy, levels: Sequence[Levels]) -> str:
    """Periods in a row that have the same levels share their lines."""
    is_finite, state_name = isinstance(policy.model.horizon, Finite), _state_name(policy)
    periods = [list(rows) for _, rows in groupby(levels, lambda row: row.period)]
    stages = [f"Stage {number}" for number in range(1, len(policy.model.stages) + 1)]
    lines = [["Period"] * is_finite + [state_name] * bool(state_name) + stages]
    for _, alike in groupby(periods, lambda rows: [_cells(row) for row in rows]):
        first, *rest = alike
        span = str(first[0].period) + (f"-{rest[-1][0].period}" if rest else "")
        for row in first:
            when = [span] * is_finite + [str(row.state)] * bool(state_name)
            lines.append([*when, *_cells(row)])
    return "Echelon levels\n" + columns(lines)


def _cells(row: Levels) -> list[str]:
    return level_texts(row.base_stock, row.reorder_points)


def _orders(policy: Policy) -> str:
    """A sample of the table, over the stock at the first two stages."""
    stages, state_name = policy.model.stages, _state_name(policy)
    empty = {number: 0.0 for number, stage in enumerate(stages, 1) if stage.lead_time}
    context = Context(in_transit={**empty}, period=1, state=1 if state_name else None)
    held = default_ranges(policy, context, [None] * len(stages), 1)[2:]
    given = [None] * (len(stages) - len(held)) + held
    down, *across = default_ranges(policy, context, given, _ORDERS_SHOWN)
    rest = [axis.values()[0] for axis in held]
    upstream = [[x2, *rest] for x2 in across[0].values()] if across else [[]]
    lines = [["x1", *(f"x2={stock[0]}" if stock else "Order" for stock in upstream)]]
    for x1 in down.values():
        actions = [policy.action([x1, *stock], **context) for stock in upstream]
        marks = ["" if each.optimality == policy.optimality else "~" for each in actions]
        cells = ["/".join(map(str, each.orders)) for each in actions]
        lines.append([str(x1), *map(str.__add__, marks, cells)])
    conditions = [
        "Orders, stage 1 first",
        *["in period 1"] * isinstance(policy.model.horizon, Finite),
        *[f"in {state_name.lower()} 1"] * bool(state_name),
        *(f"x{number}={stock}" for number, stock in enumerate(rest, 3)),
        *["nothing in transit"] * bool(empty),
    ]
    table = columns(lines)
    legend = " (~ is approximate)" if "~" in table else ""
    return f"{', '.join(conditions)}{legend}\n{table}\nGET /policy/{{id}}/table gives any others."


def _state_name(policy: Policy) -> str:
    demand = policy.model.demand
    return "Season" if isinstance(demand, Seasonal) else "State" * isinstance(demand, Markov)
