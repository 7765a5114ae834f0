"""On the coming demand, and the orders for it."""

from solver.wording import Template

TOO_MANY_UNITS = Template(
    "too-many-units",
    "Demand or the order rules span too many steps of {unit:g}. Give a larger `{@unit}`.",
)
DEMAND_ABOVE_CAPACITY = Template(
    "demand-above-capacity",
    "The coming demand, {demand:,.4g} a period, is not below the capacity of {capacity:,.10g}. "
    "A backlog will grow until the capacity is raised.",
)
UNIT_ABOVE_SPREAD = Template(
    "unit-above-spread",
    "The {@unit}, {unit:g}, rounds demand and stock by more than demand varies. For packs, leave "
    "it out and give {@order_multiple}.",
)
DEMAND_ABOVE_SITE_CAPACITY = Template(DEMAND_ABOVE_CAPACITY.code, "{said}")
