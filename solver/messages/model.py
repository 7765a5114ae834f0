"""On the fields of a model."""

from solver.wording import Template

ROUNDED_TO_UNIT = Template(
    "rounded-to-unit",
    "{field} = {given:.15g} is not a multiple of the unit, {unit:g}, and was taken as {taken}.",
)
DEMAND_DIES_OUT = Template(
    "demand-dies-out",
    "Demand dies out for good, so the long-run cost depends on the stock left by chance. Use "
    "a discounted or finite horizon.",
)
OVERLOAD = Template(
    "overload",
    "The long-run mean demand, {mean:g}, is not below the smallest capacity, {capacity:g}, so"
    " the backlog would grow without end. Raise the capacity or use a finite horizon.",
)
HOLDING_COST_RISES = Template(
    "holding-cost-rises",
    "holding_cost must not rise upstream, but {upstream:g} follows {downstream:g}. Lower it, or "
    "list the stage that faces the customer first.",
)
CAPACITY_UNDER_ONE_UNIT = Template(
    "capacity-under-one-unit",
    "The capacity, {capacity:g}, is less than one unit of {unit:g}. Raise it, or give a "
    "smaller `{@unit}`.",
)
CAPACITY_TOO_LARGE = Template(
    "capacity-too-large", "That is more than {limit:g} units, the limit. Use null for no limit."
)
LEAD_TIMES_TOO_LONG = Template(
    "lead-times-too-long",
    "The lead times add up to more than {limit} periods, the limit. Use longer periods, such "
    "as weeks for days.",
)
NEVER_WORTH_ORDERING = Template(
    "never-worth-ordering",
    "Putting off a purchase saves more than the backorder costs, so nothing would ever be "
    "ordered. Give the `price`, or raise `backorder_cost`.",
)
COSTS_TOO_FAR_APART = Template(
    "costs-too-far-apart",
    "The backorder and holding costs span a ratio above {limit:g}, the limit. Bring them "
    "closer, and check that all are per unit and period.",
)
FORECAST_LENGTH = Template(
    "forecast-length",
    "The forecast has {forecast} periods and the horizon {horizon}. Give one distribution per"
    " period.",
)
TOO_MANY_LEVELS = Template(
    "too-many-levels",
    "Periods times demand states exceed {limit}, the limit. Use fewer periods, or the demand "
    "type forecast.",
)
FORECAST_NEEDS_FINITE_HORIZON = Template(
    "forecast-needs-finite-horizon",
    "A forecast needs a finite horizon of {periods} periods. For a cycle that repeats for "
    "ever, use the demand type seasonal.",
)
SEVERAL_CLOSED_CLASSES = Template(
    "several-closed-classes",
    "The chain has several closed classes of states, {classes}, so it has no single long-run "
    "mean. Solve each class as its own model, or use a finite horizon.",
)
TRANSITIONS_SHAPE = Template(
    "transitions-shape", "Give {states} rows of {states} probabilities: one per state."
)
PROBABILITIES_SUM = Template(
    "probabilities-sum", "These probabilities sum to {total:g}. Make them sum to 1, within {slack}."
)
STD_TOO_LARGE = Template(
    "std-too-large",
    "The std is more than {limit} times the mean, the limit. For so rare a demand, use the "
    "type discrete.",
)
PROBABILITIES_COUNT = Template(
    "probabilities-count",
    "There are {probabilities} probabilities for {values} values. Give one per value.",
)
VARIANCE_BELOW_MEAN = Template(
    "variance-below-mean",
    "The variance, {variance:g}, must exceed the mean, {mean:g}. Give a std above "
    "{least_std:g}, or use the type poisson or normal.",
)
DISCOUNT_TOO_HIGH = Template(
    "discount-too-high",
    "For ever, the discount must be below 1 (at most {limit}). For no discounting, use the "
    'horizon {{"type": "average"}}.',
)
MORE_WARNINGS = Template("more-warnings", "There are {count} more warnings like these.")
MEAN_MOVED = Template(
    "mean-moved",
    "Rounded to whole units and never below zero, the mean demand is {share:.1%} {direction} "
    "than given. A smaller `{@unit}`, or gamma in place of normal demand, keeps it closer.",
)
DISCOUNT_OUTWEIGHS_LEAD_TIME = Template(
    "discount-outweighs-lead-time",
    "An order takes {periods} periods to reach the customer, and costs then count for "
    "{worth:.1g} of today's. So many orders are about equally good, and the smallest is "
    "given. Check that the discount is per period.",
)
VALUES_ROUNDED = Template(
    "values-rounded",
    "Values of {field} were moved to the nearest multiple of the unit, {unit:g}: {given:.15g}"
    " to {taken}, for one.",
)
PROBABILITIES_RESCALED = Template(
    "probabilities-rescaled", "{field} summed to {total:.10g} and were rescaled to sum to 1."
)
OVERLOAD_IN_PACKS = Template(
    OVERLOAD.code,
    "The long-run mean demand, {mean:g}, is not below the largest order that the capacity and "
    "{@order_multiple} allow, {capacity:g}, so the backlog would grow without end. Raise the "
    "capacity or use a finite horizon.",
)
RULE_TOO_LARGE = Template(
    "rule-too-large", "That is more than {limit:g} units, the limit. Give a larger `{@unit}`."
)
MULTIPLE_OFF_UNIT = Template(
    "multiple-off-unit",
    "{multiple:.15g} is not a whole number of units of {unit:g}. Give a `{@unit}` that divides it.",
)
NO_ORDER_ALLOWED = Template(
    "no-order-allowed",
    "The smallest order that the rules allow, {least:.15g}, is above the capacity, "
    "{capacity:.15g}. Relax the rule, or raise the capacity.",
)
COARSE_UNIT = Template(
    "coarse-unit",
    "The unit rounds demand too, and moves its mean by {share:.1%}. So the orders and the cost "
    "are those of another demand, and only approximate for yours. For packs, leave `{@unit}` at 1 "
    "and give `{@order_multiple}`.",
)
SPREAD_MOVED = Template(
    "spread-moved",
    "Rounded to whole units and never below zero, the standard deviation of demand is "
    "{share:.1%} {direction} than given. A smaller `{@unit}` keeps it closer; for packs, give "
    "`{@order_multiple}`.",
)
