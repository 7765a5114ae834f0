"""On the state that a policy is asked about."""

from solver.wording import Template

NOT_FINITE = Template("not-finite", "Give a finite number within ±{limit:g}, the limit.")
ORDERS_BY_RULE_OF_THUMB = Template(
    "orders-by-rule-of-thumb",
    "This stock lies too far out to solve exactly. The orders follow a rule of thumb.",
)
COST_ON_MEAN_DEMAND = Template(
    "cost-on-mean-demand",
    "This stock lies too far out to solve exactly. The cost assumes mean demand.",
)
NO_SUCH_STOCK = Template("no-such-stock", "The chain ends at stage {stages}. Leave it out.")
NO_SUCH_STAGE = Template("no-such-stage", "The stages are 1 to {stages}.")
STOCK_REQUIRED = Template(
    "stock-required", "Required: give the stock at this stage, 0 if there is none."
)
NEGATIVE_STOCK = Template(
    "negative-stock", "Give 0 or more, not {given:g}. Only {@x1} can be negative, for a backlog."
)
PERIOD_NEEDS_FINITE_HORIZON = Template(
    "period-needs-finite-horizon",
    "Only a finite horizon has periods. Leave it out; a season goes in `state`.",
)
PERIOD_OUT_OF_RANGE = Template("period-out-of-range", "Give a whole number from 1 to {periods}.")
STATE_NOT_USED = Template(
    "state-not-used", "Only seasonal and markov demand have states. Leave it out."
)
STATE_OUT_OF_RANGE = Template(
    "state-out-of-range", "Give the season or demand state, a whole number from 1 to {states}."
)
FIGURE_PER_PERIOD = Template(
    "figure-per-period", "{periods} figure{plural}, one per period, next arrival first"
)
OR_ONE_TOTAL = Template("or-one-total", "{listed}, or one total")
IN_TRANSIT_REQUIRED = Template(
    "in-transit-required", "Required, or goods on their way would be ordered twice. Give {wanted}."
)
IN_TRANSIT_COUNT = Template("in-transit-count", "There are {figures} figures. Give {wanted}.")
IN_TRANSIT_NEEDS_SPLIT = Template(
    "in-transit-needs-split",
    "This answer depends on when the goods arrive, so a total will not do. Give {wanted}.",
)
PIPELINE_TOO_LONG = Template("pipeline-too-long", "Give at most {limit:,} figures, the limit.")
PAST_LEAD_TIME = Template(
    "past-lead-time",
    "Goods that arrive after the lead time can be weighed in an order, but not in a total cost or "
    "a simulation. Give one figure per period of the lead time.",
)
LATE_RECEIPT = Template(
    "late-receipt",
    "{quantity:,} of {field} arrive after today's order would, so they cannot stand in for it and "
    "were not counted. Hurrying them may be better than ordering more.",
)
COUNTED_EARLY = Template(
    "counted-early",
    "{quantity:,} of {field} arrive together with today's order, and were counted as coming a "
    "period sooner.",
)
