"""On capacity studies, the decomposition and fill-rate searches."""

from solver.wording import Template

STUDY_TOO_LONG = Template(
    "study-too-long",
    "Together these would take about {factor:.2g} times the time allowed. Give fewer at once,"
    " or a larger `{@unit}`.",
)
UNCAPACITATED_COST_APPROXIMATE = Template(
    "uncapacitated-cost-approximate", "The uncapacitated cost is approximate."
)
SOME_CAPACITIES_UNSOLVED = Template(
    "some-capacities-unsolved",
    "Some capacities could not be solved, and one of them may be the best.",
)
EVERY_CAPACITY_TOO_SMALL = Template(
    "every-capacity-too-small", "Every capacity is too small for the demand. Try larger ones."
)
CAPACITY_BELOW_UNIT = Template("capacity-below-unit", "Less than one unit of {unit:g}.")
NO_PERIODS_TO_SETTLE = Template("no-periods-to-settle", "There is no periods_to_settle. {cause}")
CURVES_OF_FLAT_CHAIN = Template(
    "curves-of-flat-chain",
    "Stock costs the same from the bottleneck up, so these are the curves of the chain with "
    "its capacity at the last stage, which costs the same within the band (Corollary 2).",
)
NO_VALUE_FUNCTIONS = Template(
    "no-value-functions",
    "With no demand, surplus stock is held for ever, so the average horizon has no value "
    "functions. Use a discounted or finite horizon.",
)
NO_DECOMPOSITION = Template(
    "no-decomposition",
    "This policy does not decompose by echelon. That takes an exact solve of a chain with no "
    "capacity below its last two stages and, if the lower of those has one, neither a smaller"
    " capacity nor a lead time at the last. Ask for its orders and cost by state instead.",
)
RANGE_REVERSED = Template("range-reversed", "Give a `high` that is at least `low`.")
STEP_BELOW_UNIT = Template("step-below-unit", "Give a step of at least the model's `{@unit}`.")
TOO_MANY_POSITIONS = Template(
    "too-many-positions",
    "That is more than {limit:,} positions, the limit for this chain. Narrow the range or "
    "give a larger step.",
)
RANGE_TOO_FAR = Template(
    "range-too-far",
    "The range reaches too far out to compute exactly. Bring it closer to the levels.",
)
TARGET_NOT_A_SHARE = Template(
    "target-not-a-share", "Give a share above 0 and below 1, as 0.95 for 95%, not {given:g}."
)
SEARCH_TOO_LONG = Template(
    "search-too-long",
    "The search would take about {factor:.2g} times the time allowed. Give a larger `{@unit}`.",
)
TARGET_OUT_OF_REACH = Template(
    "target-out-of-reach",
    "A fill rate of {target:.10g} needs a backorder cost beyond the limits: the highest, "
    "{backorder_cost:g}, gives {fill_rate:.9g}. Lower the target, or give more capacity, "
    "shorter lead times or a longer horizon.",
)
SEARCH_APPROXIMATE = Template(
    "search-approximate",
    "Exact solves would take too long to search on, so the method is approximate.",
)
LOWEST_COST_MEETS_TARGET = Template(
    "lowest-cost-meets-target", "Even the lowest backorder cost that is tried meets the target."
)
FILL_RATE_JUMPS = Template(
    "fill-rate-jumps",
    "Stock comes in whole units, so the fill rate jumps from {below:.1%} to {above:.1%} at "
    "this cost.",
)
FILL_RATE_SIMULATED = Template(
    "fill-rate-simulated",
    "The fill rate is simulated: {fill_rate:.2%} ± {error:.2%}. The true rate may miss the "
    "target by that much; a longer simulation tells.",
)
FILL_RATE_OF_HORIZON = Template(
    "fill-rate-of-horizon",
    "The fill rate is that of the whole horizon, from a chain that starts fully stocked.",
)
CAPACITY_PREVENTS_TARGET = Template(
    "capacity-prevents-target", "Capacity makes the target impossible. {cause}"
)
HORIZON_ALREADY_FINITE = Template(
    "horizon-already-finite",
    "Levels settle towards an infinite horizon. Use a discounted or average one.",
)
SETTLING_TOO_LONG = Template(
    "settling-too-long",
    "Following the levels until they settle takes too long. Give a larger `{@unit}`.",
)
LEVELS_NOT_SETTLED = Template(
    "levels-not-settled",
    "The levels had not settled for good after {periods:,} periods; two of them may be all "
    "but equally good. Solve the finite horizons of interest and compare their levels.",
)
RULES_DO_NOT_DECOMPOSE = Template(
    "rules-do-not-decompose",
    "A policy with {field} has no decomposition into convex curves. Solve the model without it, "
    "or ask for orders and cost by state.",
)
