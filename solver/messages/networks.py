"""On a network, its state and its orders."""

from solver.wording import Template

NAME_REPEATED = Template("site-name-repeated", "Another site is named {name}. Give each its own.")
NO_CUSTOMERS = Template("network-without-demand", "No site has any. Give it where customers buy.")
SOURCES_CIRCLE = Template(
    "sources-circle",
    "The sources lead in a circle, or through more than {limit} sites. Leave `source` out where a "
    "site buys from outside.",
)
USE_WITHOUT_CAPACITY = Template(
    "use-without-capacity",
    "Only orders from outside take of {@shared_capacity}, and only if that is given. Leave it out.",
)
ORDER_ABOVE_SHARED = Template(
    "order-above-shared-capacity",
    "The least order of {name}, {least:g}, takes more than this. Raise it, or ease the rule.",
)
BACKORDER_COST_NEEDED = Template("backorder-cost-needed", "Required at a site with demand.")
COST_WITHOUT_DEMAND = Template(
    "cost-without-demand", "The site has no customers. Leave it out, or give the site's demand."
)
MARKOV_NOT_SUPPORTED = Template(
    "markov-in-network",
    "A network does not support markov demand. Give steady, seasonal or forecast demand.",
)
DEMANDS_OUT_OF_STEP = Template(
    "demands-out-of-step",
    "Another site has {kind} demand of {count} periods. Give the same here, or steady demand.",
)
SHARED_OVERLOAD = Template(
    "shared-overload",
    "Mean demand takes {load:g} a period, which is not below the {capacity:g} that whole orders "
    "can take, so the backlog would grow for ever. Raise it, or give the demand as a forecast.",
)
TOO_MANY_UNITS = Template(
    "network-too-fine", "The network's demand spans too many units. Give a larger {@unit}."
)
TOO_MANY_PERIODS = Template(
    "network-run-too-long", "For this many sites the limit is {limit:,}. Give fewer."
)
COST_UNSETTLED = Template(
    "network-cost-unsettled",
    "The simulated cost had not settled, as happens near full load. It may be well above `cost` "
    "and its error.",
)
AT_SITE = Template("at-network-site", "At {name}: {note}")

BY_NAME = Template("by-name", "Give an object with an entry for each site's name, not {given}.")
BACKLOG_WITHOUT_CUSTOMERS = Template(
    "backlog-without-customers",
    "Give 0 or more, not {given:g}. Only a site with demand can have a backlog.",
)
PERIOD_NEEDS_FORECAST = Template(
    "period-needs-forecast", "Only a forecast has periods. Leave it out; a season goes in `state`."
)
LATE_GOODS = Template(
    "late-goods",
    "{quantity:,} for {name} arrive after today's order would, so they do not stand in for it.",
)

CUT = Template("order-cut", "{order}, of {wanted:,} wanted: {why}")
STOCK_SHORT = Template("stock-short", "{name} has {has:,}, and its sites want {asked:,}.{who}")
CAPACITY_SHORT = Template(
    "capacity-short",
    "the shared capacity is {has:,.10g}, and the orders wanted take {asked:,.10g}.{who}",
)
WENT_TO = Template("went-to", " It goes where it saves the most shortage cost: {shares}.")
GOT = Template("got", "{quantity:,} to {name}")
OWN_CUSTOMERS = Template("own-customers", "its own customers")
OTHERS_GOT = Template("others-got", "and the rest to {count:,} more")
