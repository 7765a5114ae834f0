"""What is said while an item is planned."""

from solver.hosting import Template

NOT_A_SHARE = Template(
    "not-a-share", "Give the share of demand to meet, such as 0.95, 95 or 95%, not {rate:g}."
)
