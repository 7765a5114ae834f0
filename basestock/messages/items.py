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
    "item-column-needed", "Name one column `item_code`. The header has {header}."
)
COLUMNS_UNUSED = Template(
    "columns-unused", "These columns of the item file were not used: {columns}."
)
USABLE_COLUMNS = Template(
    "usable-columns",
    "Those that can be used are item, site, source, description, supplier, unit_cost, active, "
    "stock, reserved, in_transit, expected, backlog, lead_time, capacity, max_stock, "
    "holding_cost, fill_rate, backorder_cost, order_multiple, min_order, fixed_cost and unit; "
    "for the stage that supplies the first, stock2, lead_time2 and so on.",
)
ITEM_REPEATED = Template(
    "item-repeated",
    "The item file lists it again on line {line}. Keep one row for each site; "
    "further rows may only add open orders with their dates.",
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
