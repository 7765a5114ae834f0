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

RULES = {
    "order_multiple": Template("in-multiples", "multiples of {amount:,.10g}"),
    "min_order": Template("at-least", "a minimum order of {amount:,.10g}"),
    "fixed_cost": Template("at-a-fixed-cost", "a cost of {amount:,.10g} per order"),
}
AT_REORDER_POINT = Template(
    "at-reorder-point",
    "{order}: {stock} is {before:,}, at or below the reorder point of {reorder_point:,}, and this "
    "quantity costs least with {rule}.",
)
ABOVE_REORDER_POINT = Template(
    "above-reorder-point",
    "{order}: {stock} is {before:,}, above the reorder point of {reorder_point:,}. With {rule}, "
    "waiting costs less.",
)
BEST_BATCH = Template(
    "best-batch", "{order}: {stock} is {before:,}, and this quantity costs least with {rule}."
)
BATCH_NOT_WORTH_IT = Template(
    "batch-not-worth-it", "{order}: {stock} is {before:,}. With {rule}, waiting costs less."
)
