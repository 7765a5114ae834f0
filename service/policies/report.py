"""A policy as text for a terminal."""

from solver import Average, Policy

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
    if policy.levels:
        stages = [f"Stage {number}" for number in range(1, len(policy.model.stages) + 1)]
        rows = [
            [str(row.period), str(row.state), *map(_level, row.base_stock)] for row in policy.levels
        ]
        blocks.append("Echelon levels\n" + _columns([["Period", "State", *stages], *rows]))
    if policy.warnings:
        blocks.append("\n".join(f"Warning: {warning}" for warning in policy.warnings))
    return "\n\n".join(blocks)


def _level(level: float | None) -> str:
    return "no order" if level is None else str(level)


def _columns(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)
