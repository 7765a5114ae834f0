"""What is said of a planner's changes to a plan."""

from solver.hosting import Template

SHARES_A_RESOURCE = Template(
    "shares-a-resource",
    "Its orders depend on the other items of its resource. Change the data and plan again.",
)
NO_SUCH_PLANNED_ITEM = Template(
    "no-such-planned-item", "Give the place of a planned item in `items`, counting from 0."
)
ORDER_GIVEN_TWICE = Template("order-given-twice", "This site is listed earlier. Give it once.")

NOT_A_MULTIPLE = Template(
    "not-a-multiple", "It comes in packs of {multiple:,}: order {lower:,} or {upper:,}."
)
BELOW_MINIMUM = Template("below-minimum", "The minimum order is {min_order:,}.")
ABOVE_CAPACITY = Template("above-capacity", "At most {capacity:,} can be ordered in a period.")
ABOVE_MAX_STOCK = Template(
    "above-max-stock", "It takes the stock past its maximum of {max_stock:,}."
)
ITEM_INACTIVE = Template("item-inactive", "The item is marked as no longer bought.")
ABOVE_SUPPLY = Template("above-supply", "{name} has {has:,}, and its sites order {asked:,}.")
ABOVE_RESOURCE = Template(
    "above-resource", "The orders take {load:,} of {name}, whose capacity is {capacity:,}."
)
STOCK_WAS_NOT_GIVEN = Template("stock-was-not-given", "Its stock was not given, and counts as 0.")
FROM_SITE = Template("from-site", "From {site}")
NO_SUPPLIER = Template("no-supplier", "No supplier")
