"""Reproduces Tables 1 and 2 of Parker and Kapuscinski (2004), with our own Table 3 and Figure 4.

The paper does not print the distributions behind the last two. Ours are gamma, rounded to whole
units, with its mean and coefficients of variation.
"""

import argparse
import json
import math
from pathlib import Path

from solver import CapacityPlan, plan_capacity, solve

HERE = Path(__file__).parent
TABLES = {
    "Table 1": ("table1.json", [*range(5, 9), *range(15, 21)], 8),
    "Table 2": ("table2.json", [*range(10, 19), *range(24, 33)], 15),
}
CAPACITIES = (10, 11, 12, 15, 20)
MEAN = 9.8
COLOURS = {0.1: "#0072b2", 0.2: "#00875f", 0.4: "#c44e00"}  # by coefficient of variation
WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 760, 480, 70, 670, 84, 420


def print_row(*cells: object) -> None:
    print("".join(f"{cell:>9}" for cell in cells))


def print_orders(title: str, file: str, stage_one: list[int], x2: int) -> None:
    policy = solve(json.loads((HERE / file).read_text(encoding="utf-8")))
    print(f"{title}: " + (f"levels {policy.base_stock}" if policy.base_stock else "no levels"))
    print_row("x1", "x2", "X1", "X2", "a1", "a2", "Y1", "Y2")
    for x1 in stage_one:
        action = policy.action((x1, x2))
        print_row(x1, x2, *action.echelon_before, *action.orders, *action.echelon_after)
    print()


def study(variation: float) -> CapacityPlan:
    model = {
        "stages": [{"holding_cost": 1}, {"holding_cost": 0.5}],
        "backorder_cost": 5,
        "demand": {"type": "gamma", "mean": MEAN, "std": variation * MEAN},
        "horizon": {"type": "discounted", "discount": 0.9},
    }
    return plan_capacity(model, CAPACITIES, settling=True)


def text(x: float, y: float, words: object, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}>{words}</text>'


def rule(y: float, style: str) -> str:
    return f'<path d="M{LEFT} {y:.1f}H{RIGHT}" {style}/>'


def figure(plans: dict[float, CapacityPlan]) -> str:
    """The cost against capacity, as SVG."""
    low = 25 * math.floor(min(plan.uncapacitated_cost for plan in plans.values()) / 25)
    high = 25 * math.ceil(max(plan.points[0].cost for plan in plans.values()) / 25 + 0.25)

    def across(capacity: float) -> float:
        share = (capacity - CAPACITIES[0]) / (CAPACITIES[-1] - CAPACITIES[0])
        return LEFT + 24 + share * (RIGHT - LEFT - 48)

    def up(cost: float) -> float:
        return BOTTOM - (cost - low) / (high - low) * (BOTTOM - TOP)

    heading = "Capacity is worth more when demand varies more"
    key = "Labels: the cost above that with no limit (dashed). Gamma demand of mean 9.8."
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" '
        'font-family="Helvetica, Arial, DejaVu Sans, sans-serif" font-size="13" fill="#333">',
        f"<title>{heading}</title>",
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        text(LEFT, 34, heading, "start", 'font-size="18" font-weight="bold"'),
        text(LEFT, 57, key, "start"),
        text((LEFT + RIGHT) / 2, BOTTOM + 46, "Capacity at stage 1"),
        text(-(TOP + BOTTOM) / 2, 24, "Cost from the best stock", style='transform="rotate(-90)"'),
        *(text(across(capacity), BOTTOM + 21, capacity) for capacity in CAPACITIES),
    ]
    for cost in range(low, high + 1, 25):
        parts += [rule(up(cost), 'stroke="#e6e6e6"'), text(LEFT - 8, up(cost) + 4, cost, "end")]
    for variation, plan in plans.items():
        stroke, fill = (f'{paint}="{COLOURS[variation]}"' for paint in ("stroke", "fill"))
        spots = [(across(point.capacity), up(point.cost)) for point in plan.points]
        line = " ".join(f"{x:.1f},{y:.1f}" for x, y in spots)
        floor = up(plan.uncapacitated_cost)
        parts += [
            rule(floor, f'{stroke} stroke-dasharray="4 4" opacity="0.6"'),
            f'<polyline points="{line}" fill="none" {stroke} stroke-width="2"/>',
            text(RIGHT + 10, floor + 4, f"cv = {variation}", "start", f'{fill} font-weight="bold"'),
        ]
        for (x, y), point in zip(spots, plan.points, strict=True):
            parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4" {fill}/>')
            label = f"{point.above_uncapacitated:.1%}"
            parts.append(text(x + 2, y - 9, label, "start", f'{fill} font-size="12"'))
    return "\n".join([*parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", nargs="?", type=Path, default="figure4.svg", help="where to draw")
    path = parser.parse_args().figure
    for title, table in TABLES.items():
        print_orders(title, *table)
    plans = {variation: study(variation) for variation in COLOURS}
    print("Table 3: periods until the levels settle")
    print_row("Capacity", *(f"cv {variation}" for variation in plans))
    for points in zip(*(plan.points for plan in plans.values()), strict=True):
        print_row(points[0].capacity, *(point.periods_to_settle for point in points))
    try:
        path.write_text(figure(plans), encoding="utf-8")
    except OSError as error:
        parser.error(f"cannot write {path}: {error.strerror}")
    print(f"\nFigure 4 is in {path}")


if __name__ == "__main__":
    main()
