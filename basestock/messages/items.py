"""What is said of an item file."""

from solver.hosting import Template

MISSPELT_COLUMN = Template(
    "misspelt-column",
    "The column {column} is not known. Did you mean '{nearest}'? Rename it or remove it.",
)
PERCENTAGE_COLUMN = Template(
    "percentage-column", "Give {column} as an amount, not as a percentage."
)
COLUMN_REPEATED = Template(
    "column-repeated", "{first} and {second} both give {field}. Keep one, or number their stages."
)
ITEM_COLUMN_NEEDED = Template(
    "item-column-needed",
    "It is not clear which of {columns} holds the item codes. Name it `item`, or give "
    "{@columns}=NAME=item.",
)
COLUMNS_UNUSED = Template(
    "columns-unused", "These columns of the item file were not used: {columns}."
)
USABLE_COLUMNS = Template(
    "usable-columns",
    "Those that can be used are item, site, source, description, supplier, unit_cost, active, "
    "stock, reserved, blocked, on_order, in_transit, expected, backlog, lead_time, capacity, "
    "max_stock, "
    "holding_cost, fill_rate, backorder_cost, order_multiple, min_order, fixed_cost and unit; "
    "for the stage that supplies the first, stock2, lead_time2 and so on. Say what any other "
    "column is with {@columns}, as in NAME=stock or NAME=none.",
)
ITEM_REPEATED = Template(
    "item-repeated",
    "The item file lists it again on line {line}. Keep one row for each site; "
    "further rows may only add bins or lots on the same terms, or open orders with their dates.",
)
FIGURES_UNUSED = Template("figures-unused", "The order takes no account of {columns}.")
NO_ITEM_ROWS = Template("no-item-rows", "No row below the header (line {header_line}) has an item.")
ITEM_ROWS_SKIPPED = Template(
    "item-rows-skipped", "Totals and rows with no item were left out of the item file: {lines}."
)
PERIOD_LENGTH_NEEDED = Template(
    "period-length-needed", "{column} needs the length of the history's periods. Give {@bucket}."
)
CAPACITY_NOT_PER_PERIOD = Template(
    "capacity-not-per-period", "Give {column} per {bucket}: only you know the working days."
)
LEAD_TIME_IN_PERIODS = Template(
    "lead-time-in-periods", "{column} counts in {bucket}s. For days, add `(days)` to its name."
)
BAD_DELIVERIES = Template("bad-deliveries", "{fault} Put `;` between deliveries.")
NOT_YES_OR_NO = Template("not-yes-or-no", "{text} on line {line} is unclear. Write yes or no.")
FORECAST_MAY_BE_STOCK = Template(
    "forecast-may-be-stock",
    "{column} has one figure an item, so it was taken as projected stock, and only compared. If it "
    "is demand, head it `Demand forecast`.",
)
BAD_MEANING = Template(
    "bad-meaning",
    "Give a column and what it is, as in Physical=stock, No.=item or Min=none, not {given}.",
)
NO_ONE_COLUMN = Template(
    "no-one-column", "{asked} is not the name of one column. There are {header}; #3 is the third."
)
CALL_IT = Template("call-it", "Read {column} as {field}")
ON_ORDER_AND_IN_TRANSIT = Template(
    "on-order-and-in-transit",
    "What is on order and what is in transit were added. If one includes the other, leave a column "
    "out.",
)
BLOCKED_SUBTRACTED = Template(
    "blocked-subtracted",
    "{quantity:,.10g} are blocked, damaged or expired, and were taken off the stock. If the stock "
    "is without them already, leave that column out.",
)
SAME_ON_EACH_ROW = Template(
    "same-on-each-row",
    "Its rows have the same figure for {field}, which was counted once. If each is its own, give "
    "the total on one row.",
)
