"""Why an order is what it is."""

from solver.wording import Template

ORDER = Template("order", "Order {quantity:,}")
NO_ORDER = Template("no-order", "Order nothing")
STOCK = Template("stock", "stock")
ECHELON_STOCK = Template("echelon-stock", "stock here and downstream")
WITH_TRANSIT = Template("with-transit", "{stock}, with goods in transit,")
SHORT_OF_LEVEL = Template("short-of-level", " That leaves {short:,.10g} short of the level.")

CAPACITY = Template("limited-by-capacity", "{order}: the capacity allows no more.{short}")
SUPPLY = Template("limited-by-supply", "{order}: {source} has no more to ship.{short}")
DOWNSTREAM_CAPACITY = Template(
    "limited-by-downstream-capacity",
    "{order}: more would only wait, as capacity downstream cannot move it on.{short}",
)
MORE_COSTS_MORE = Template(
    "more-costs-more",
    "{order}: {stock} is {before:,}, and more would cost more to hold than it saves.",
)
RAISED_TO_LEVEL = Template(
    "raised-to-level", "{order}: it raises {stock} from {before:,} to the level of {level:,}."
)
LEVEL_COVERED = Template(
    "level-covered", "{order}: {stock} is {before:,}, which covers the level of {level:,}."
)
