"""A capacity plan as text for a terminal."""

from basestock import CapacityPlan, CapacityPoint, solve
from basestock.hosting import CapacityStudy, parse
from service.cli.terminal import columns, level_texts


def capacity_report(asked: object, plan: CapacityPlan, settling: bool) -> str:
    study = parse(CapacityStudy, {"model": asked, "capacities": [p.capacity for p in plan.points]})
    heads = ["Capacity", "Cost", "With its price", "Above no limit", "Levels", "Settled after"]
    rows = [heads, *(_row(study, point) for point in plan.points)]
    notes = [f"Capacity {p.capacity}: {warning}" for p in plan.points for warning in p.warnings]
    blocks = [
        columns([row if settling else row[:-1] for row in rows]),
        f"Best capacity: {plan.best_capacity or 'none'}\n"
        f"Cost with no limit: {plan.uncapacitated_cost:,.4f}",
        "\n".join([*notes, *(f"Warning: {warning}" for warning in plan.warnings)]),
    ]
    return "\n\n".join(filter(None, blocks))


def _levels(study: CapacityStudy, point: CapacityPoint) -> str:
    if not point.base_stock:
        return "table"
    model, points = study.model, None
    if any(each.order_multiple or each.min_order or each.fixed_cost for each in model.stages):
        points = solve(model.with_capacity(point.capacity)).reorder_points  # A point has none.
    return ", ".join(level_texts(point.base_stock, points))


def _row(study: CapacityStudy, point: CapacityPoint) -> list[str]:
    if point.status != "solved":
        return [str(point.capacity), point.status.replace("_", " "), "", "", "", ""]
    about = "" if point.optimality == "exact" else "about "
    return [
        str(point.capacity),
        f"{about}{point.cost:,.4f}",
        f"{point.total_cost:,.4f}",
        "" if point.above_uncapacitated is None else f"{point.above_uncapacitated:.1%}",
        _levels(study, point),
        f"{point.periods_to_settle} periods" if point.periods_to_settle else "",
    ]
