"""On how a model is solved."""

from solver.wording import Template

EQUALLY_GOOD_ORDERS = Template(
    "equally-good-orders",
    "Stock costs the same from the bottleneck up, so many orders are equally good. The levels"
    " give one of them; a look-up may return a smaller one.",
)
DEMAND_TOO_LARGE = Template(
    "demand-too-large", "A period's demand can pass {limit:g} units, the limit."
)
EXACT_TOO_LONG = Template(
    "exact-too-long",
    "An exact solve would take about {factor:.2g} times the time or memory allowed.",
)
OR_APPROXIMATE = Template("or-approximate", 'or the `method` "auto", which approximates')
FIELD_NOT_SUPPORTED = Template(
    "field-not-supported", "No method takes this field into account. Leave it out."
)
UNIT_EXAMPLE = Template("unit-example", " (such as {unit:g})")
LARGER_UNIT = Template("larger-unit", "Give a larger `{@unit}`{example}")
NOT_CONVERGED = Template(
    "not-converged", "The iteration stopped before its error bound reached 1e-6 of the cost."
)
NO_LOWER_BOUND = Template("no-lower-bound", "No useful lower bound was found.")
GAP_TO_BOUND = Template(
    "gap-to-bound", "Its simulated cost is {gap:.2%} above the proven lower bound."
)
TUNED_POLICY = Template(
    "tuned-policy", "This policy is approximate: its levels were tuned by simulation. {gap}"
)
BACKLOG_OUTLASTS_SIMULATION = Template(
    "backlog-outlasts-simulation",
    "At this load a backlog lasts too long for the simulation, so the cost may be higher than"
    " its error says.",
)
TOO_LARGE = Template("too-large", "{why} {cures}.")
COST_DEPENDS_ON_START = Template(
    "cost-depends-on-start",
    "With these multiples the long-run cost depends on the stock at the start, since no order can "
    "change what is left over from whole packs. `cost` is from an empty chain.",
)
