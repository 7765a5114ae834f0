"""What is said while items are planned."""

from solver.hosting import Template

NOT_A_SHARE = Template(
    "not-a-share", "Give the share of demand to meet, such as 0.95, 95 or 95%, not {rate:g}."
)
NOT_READ = Template("not-read", "Give what `{reader}` returns.")
BAD_DEFAULT = Template("bad-default", "Give a number from 0 up, not {given}.")
SPELT_DIFFERENTLY = Template(
    "spelt-differently", "The item file has {other}. Spell it alike in both files."
)
NOT_IN_ITEM_FILE = Template("not-in-item-file", "It is not in the item file.")
NO_HISTORY = Template("no-history", "The history has no such item, so its demand is unknown.")
STOCK_NOT_GIVEN = Template("stock-not-given", "STOCK NOT GIVEN, so taken as 0. {reason}")
STAGE_STOCK_NOT_GIVEN = Template(
    "stage-stock-not-given", "STOCK NOT GIVEN at stage {stages}, so taken as 0. {reason}"
)
TWO_TARGETS = Template("two-targets", "Give this or {@backorder_cost}, and leave the other blank.")
NEGATIVE_IN_TRANSIT = Template("negative-in-transit", "Give 0 or more.")
TRANSIT_WITHOUT_LEAD_TIME = Template(
    "transit-without-lead-time",
    "Stage {stage} has no lead time, so goods in transit count as here.",
)
HOLDING_COST_ASSUMED = Template(
    "holding-cost-assumed", "The backorder cost is weighed against a holding cost that was assumed."
)
FIXED_COST_AGAINST_ASSUMED = Template(
    "fixed-cost-against-assumed",
    "The fixed cost at stage {stage} is weighed against a holding cost that was assumed, so the "
    "order may be far too large or too small. Give holding_cost{stage}.",
)
MULTIPLES_DISAGREE = Template(
    "multiples-disagree", "Give a multiple of {@unit}, which is {unit:g}, or leave one blank."
)
BACKLOG_GIVEN_TWICE = Template(
    "backlog-given-twice", "Give it once: here as 0 or more, or as negative stock."
)
