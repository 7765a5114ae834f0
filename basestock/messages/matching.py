"""What is said while the sales, the item file and the defaults are put together."""

from solver.hosting import Template

BAD_DEFAULT = Template("bad-default", "Give a number from 0 up, not {given}.")
SPELT_DIFFERENTLY = Template(
    "spelt-differently", "The item file has {other}. Spell it alike in both files."
)
NOT_IN_ITEM_FILE = Template("not-in-item-file", "It is not in the item file.")
NO_HISTORY = Template("no-history", "The history has no such item, so its demand is unknown.")
TWO_TARGETS = Template("two-targets", "Give this or {@backorder_cost}, and leave the other blank.")
TRANSIT_WITHOUT_LEAD_TIME = Template(
    "transit-without-lead-time",
    "Stage {stage} has no lead time, so goods in transit count as here.",
)
MULTIPLES_DISAGREE = Template(
    "multiples-disagree", "Give a multiple of {@unit}, which is {unit:g}, or leave one blank."
)
BACKLOG_GIVEN_TWICE = Template(
    "backlog-given-twice", "Give it once: here as 0 or more, or as negative stock."
)
SITE_NOT_IN_ITEM_FILE = Template(
    "site-not-in-item-file", "It sells at {sites}, for which the item file has no row."
)
STOCK_OF_SITES_ADDED = Template(
    "stock-of-sites-added", "The sales name no sites, so the stock of {sites} was added together."
)
SITES_DISAGREE = Template(
    "sites-disagree",
    "Its sites were added together, but differ in {fields}. The figures of {site} come first. Name "
    "the sites in the sales too.",
)
UNDATED_ORDERS = Template(
    "undated-orders", "{quantity:,.10g} on order have no date, and count as the next to arrive."
)
UNDATED_HISTORY = Template(
    "undated-history",
    "The periods have no dates. They were taken as {period}s, the last of which ends just before "
    "{as_of}. If it does not, set {@as_of}.",
)
PARTLY_ACTIVE = Template(
    "partly-active",
    "It is active at some sites only. Mark all alike, and leave out the sites that no longer sell.",
)
MEASURES_DIFFER = Template(
    "measures-differ",
    "Its stock and its sales are in different units ({units}), and were not converted. Export both "
    "in one unit.",
)
STOCK_IN_PACKS = Template(
    "stock-in-packs",
    "Its stock is counted in {units}, and the sales name no unit. If they are in pieces, export "
    "the stock in pieces too.",
)
BAD_RESOURCE_CAPACITY = Template(
    "bad-resource-capacity", "Give resource_capacity above 0, and on a row that names its resource."
)
RESOURCE_CAPACITIES_DIFFER = Template(
    "resource-capacities-differ", "The rows of {name} differ in resource_capacity. Give it once."
)
