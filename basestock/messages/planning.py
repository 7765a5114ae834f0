"""What is said while items are planned."""

from solver.hosting import Template

NOT_A_SHARE = Template(
    "not-a-share", "Give the share of demand to meet, such as 0.95, 95 or 95%, not {rate:g}."
)
NOT_READ = Template("not-read", "Give what `{reader}` returns.")
STOCK_NOT_GIVEN = Template("stock-not-given", "STOCK NOT GIVEN, so taken as 0. {reason}")
HOLDING_COST_ASSUMED = Template(
    "holding-cost-assumed", "The backorder cost is weighed against a holding cost that was assumed."
)
NOT_A_DATE = Template("not-a-date", "Give a date such as 2027-01-04, not {given}.")
ONE_OF = Template("one-of", "Give this or {other}, and leave the other out.")
SITE_REPEATED = Template("site-repeated", "Two sites have the name {name}. Give each its own.")
RESOURCE_WITH_SOURCE = Template(
    "resource-with-source",
    "Only orders from outside draw on a resource. Give it at the site that has no source.",
)
USE_WITHOUT_RESOURCE = Template(
    "use-without-resource", "Give the site's resource, or leave it out."
)
NO_RESOURCES = Template(
    "no-resources",
    "Its capacity is not given. List it in `resources`, or give an item file the column "
    "resource_capacity.",
)
RESOURCE_REPEATED = Template("resource-repeated", "{name} is given twice. Give it one capacity.")
RESOURCE_WITHOUT_DEMAND = Template(
    "resource-without-demand", "The site has no customers and feeds none that has. Leave it out."
)
ORDER_ABOVE_RESOURCE = Template(
    "order-above-resource",
    "The least order, {least:,.10g}, takes more than the capacity of {name}. Raise that, or ease "
    "the site's order rules.",
)
RESOURCE_LACKS_ITEMS = Template(
    "resource-lacks-items",
    "{name} was shared out without {items}, which could not be planned. Mend them and plan again.",
)
RESOURCE_OVERLOADED = Template(
    "resource-overloaded",
    "The coming demand takes {load:,.4g} of {name} a period, and its capacity is {capacity:,.10g}. "
    "The backlog will grow, first on the items whose shortage costs least.",
)
RESOURCE_LOAD = Template(
    "resource-load",
    "{name}: today's orders take {load:,} of {capacity:,}, and the coming demand "
    "{expected_load:,} a period.",
)
RATIONED = Template(
    "rationed",
    "It wants {wanted:,}{where}, gets less, and is expected to run out before the next order.",
)
SOURCES_IN_A_CIRCLE = Template(
    "sources-in-a-circle",
    "These sites order from each other. Leave out the source of the one that buys.",
)
NO_DEMAND_GIVEN = Template(
    "no-demand-given", "No site has customers. Give `sales`, `history` or `demand` where it sells."
)
NO_WHOLE_PERIOD = Template(
    "no-whole-period",
    "The sales cover no whole {period} before {@as_of}. Give more, or a later {@as_of}.",
)
TOO_MUCH_HISTORY = Template(
    "too-much-history",
    "Sites times periods of history is past the limit of {limit:,}. Leave out the oldest sales, or "
    "split the catalogue.",
)
LEAD_TIME_TOO_LONG = Template("lead-time-too-long", "Give at most {limit} {period}s, the limit.")
PLANNING_FAILED = Template(
    "planning-failed", "Planning failed with {cause}; the log has the cause."
)

AT_SITE = Template("at-site", " at {site}")
HISTORY_GAP = Template(
    "history-gap",
    "The sales end on {last}, and the plan is for {as_of}. Demand in between is unknown, and was "
    "not taken as 0. Give later sales, or set {@as_of}.",
)
FUTURE_SALES = Template(
    "future-sales",
    "Sales of {quantity:,.10g} are dated after {as_of}, and are not history. If they are promised "
    "to customers, count them as reserved.",
)
NET_RETURNS = Template(
    "net-returns",
    "Returns exceed sales in {periods} of the periods, by {most:,.10g} at most. Demand there is 0.",
)
STOCK_UNKNOWN = Template("stock-unknown", "The stock{where} was not given, and was taken as 0.")
SHORTFALL = Template(
    "shortfall",
    "The stock{where} is {quantity:,.10g} short of what is reserved. That is made up first.",
)
OVERDUE_RECEIPT = Template(
    "overdue-receipt",
    "{quantity:,.10g} were due{where} on {due}, and are counted as the next to arrive. Check that "
    "they are still coming.",
)
LATE_RECEIPT = Template(
    "late-receipt",
    "{quantity:,.10g} on order{where} come from {due} on, too late to stand in for today's "
    "order. Hurrying them may beat buying again.",
)
RECEIPT_AFTER_STOCK_OUT = Template(
    "receipt-after-stock-out",
    "{quantity:,.10g} due{where} on {due} were counted in place of ordering more, but the stock is "
    "expected to run out before. Hurry them, or order more today.",
)
SALES_NOT_COUNTED = Template(
    "sales-not-counted",
    "Its only sales, {quantity:,.10g}, fall outside the whole {period}s of the history, and were "
    "not counted. If it is a new item, give its expected `demand`.",
)
KEY_REPEATED = Template(
    "key-repeated",
    "Another item has this key. Each was planned alone, so the same goods may be ordered twice.",
)
DISTANT_RECEIPT = Template(
    "distant-receipt",
    "{quantity:,.10g} on order{where} come from {due} on, and are not needed before.",
)
CUT_BY_MAX_STOCK = Template(
    "cut-by-max-stock",
    "The order{where} was cut to keep {@max_stock}, {max_stock:,.10g}, so shortages are more "
    "likely.",
)
SOURCE_COST_AGAINST_ASSUMED = Template(
    "source-cost-against-assumed",
    "The holding cost{where} is weighed against one that was assumed where the item sells, so "
    "stock may be kept at the wrong site. Give both.",
)
FIXED_COST_AGAINST_ASSUMED = Template(
    "fixed-cost-against-assumed",
    "The fixed cost{where} is weighed against a holding cost that was assumed, so the order may be "
    "far too large or too small. Give the holding cost.",
)

NO_CUSTOMERS = Template("no-customers", "Order nothing: no customers draw on this site.")
INACTIVE = Template("inactive", "Order nothing: the item is inactive.")
MAKES_UP_SHORTFALL = Template(
    "makes-up-shortfall",
    "Order {quantity:,}: it also makes up {shortfall:,.10g} that are reserved and not in stock.",
)
LIMITED_BY_MAX_STOCK = Template(
    "limited-by-max-stock",
    "Order {quantity:,}: {wanted:,} would be best, but max_stock is {max_stock:,.10g}.",
)


def about_site(code: str) -> Template:
    """Another warning under its own code, with the site that it is about."""
    return Template(code, "For the sales{where}: {warning}")


TARGET_AT_SOURCE = Template(
    "target-at-source",
    "The fill rate or backorder cost{where} was not used: only a site with customers has one.",
)
ORDER_LASTS_YEARS = Template(
    "order-lasts-years", "The order{where} would last over two years. Check the order rules."
)
SHORTFALL_LEFT = Template(
    SHORTFALL.code, "{quantity:,.10g} more are reserved than on hand{where}, and none was ordered."
)
TARGET_OUT_OF_REACH = Template(
    "target-out-of-reach",
    "With these capacities and order rules, the fill rate{where} is expected to be "
    "{fill_rate:.0%}, below the target.",
)
