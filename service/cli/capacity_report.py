"""A capacity plan as text for a terminal."""

from basestock import CapacityPlan, CapacityPoint
from service.cli.terminal import columns, level_text


def capacity_report(plan: CapacityPlan, settling: bool) -> str:
    heads = ["Capacity", "Cost", "With its price", "Above no limit", "Levels", "Settled after"]
    rows = [heads, *map(_row, plan.points)]
    notes = [f"Capacity {p.capacity}: {warning}" for p in plan.points for warning in p.warnings]
    blocks = [
        columns([row if settling else row[:-1] for row in rows]),
        f"Best capacity: {plan.best_capacity or 'none'}\n"
        f"Cost with no limit: {plan.uncapacitated_cost:,.4f}",
        "\n".join([*notes, *(f"Warning: {warning}" for warning in plan.warnings)]),
    ]
    return "\n\n".join(filter(None, blocks))


def _row(point: CapacityPoint) -> list[str]:
    if point.status != "solved":
        return [str(point.capacity), point.status.replace("_", " "), "", "", "", ""]
    about = "" if point.optimality == "exact" else "about "
    return [
        str(point.capacity),
        f"{about}{point.cost:,.4f}",
        f"{point.total_cost:,.4f}",
        "" if point.above_uncapacitated is None else f"{point.above_uncapacitated:.1%}",
        ", ".join(map(level_text, point.base_stock)) if point.base_stock else "table",
        f"{point.periods_to_settle} periods" if point.periods_to_settle else "",
    ]
