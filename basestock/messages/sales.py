"""What is said of a file of past sales."""

from solver.hosting import Template

ITEM_CODE_TOO_LONG = Template(
    "item-code-too-long", "The item on line {line} is past the limit of {limit} characters."
)
TOO_MANY_ITEMS = Template(
    "too-many-items", "The limit is {limit:,} items. Split the file, or name another column."
)
SIMILAR_CODES = Template(
    "similar-codes",
    "The codes {codes} differ only in letter case or leading zeros. They were kept as separate "
    "items.",
)
TOTAL_LINES_SKIPPED = Template(
    "total-lines-skipped", "Totals, openings and headings were left out: {lines}."
)
ITEMLESS_LINES_SKIPPED = Template(
    "itemless-lines-skipped", "Quantities with no item were left out: {lines}."
)
NOT_A_DATE = Template(
    "not-a-date",
    "{text} on line {line} is not a date. Write the date like 2024-03-15, or name another column.",
)
BLANK_DATE = Template(
    "blank-date",
    "The blank on line {line} is not a date. Write the date like 2024-03-15, or name another "
    "column.",
)
LINES_WITHOUT_ITEM = Template(
    "lines-without-item", "There is no item on {lines}. Fill it in on every line."
)
NO_SALES_LINES = Template(
    "no-sales-lines", "No line below the header (line {header_line}) is a sale."
)
BLANK_QUANTITY_COLUMN = Template(
    "blank-quantity-column", "The column {column} is blank. Name another."
)
BLANK_QUANTITIES = Template("blank-quantities", "A blank quantity counts as 0: {lines}.")
QUANTITY_MAY_BE_MONEY = Template(
    "quantity-may-be-money", "{column} was taken as the quantity. Check that it is not money."
)
ALL_OUTFLOWS_COUNTED = Template(
    "all-outflows-counted", "Everything in {column} counts as demand, transfers too."
)
SITES_ADDED = Template("sites-added", "The demand of {sites} was added together.")
SAME_COLUMN_TWICE = Template(
    "same-column-twice", "Name a different column for each of item, date and quantity."
)
MOVEMENT_TYPES_SKIPPED = Template(
    "movement-types-skipped", "Demand is {counted}; {others} were left out."
)
MOVES_TO_CUSTOMERS = Template(
    "moves-to-customers", "Demand is what moved to {places}, less what came back."
)
MOVEMENT_COLUMN_NEEDED = Template(
    "movement-column-needed", "Name the column that holds the values given in `sales`."
)
STATUSES_SKIPPED = Template("statuses-skipped", "Lines marked {statuses} were left out.")
MIXED_UNITS = Template(
    "mixed-units", "Quantities in {units} were added as if they were of one unit."
)
PART_PERIODS = Template(
    "part-periods",
    "The file runs from {first} to {last}, so it covers only part of its {ends} {period}. Part "
    "{period}s are in the history, but not in the fit.",
)
ONLY_PART_PERIODS = Template(
    "only-part-periods",
    "The file runs from {first} to {last}, so it covers only part of its {ends} {period}. Part "
    "{period}s are in the history, and, with no whole one, in the fit too.",
)
TOO_MANY_PERIODS = Template(
    "too-many-periods",
    "The history has {buckets:,} periods, and the limit is {limit:,}. Give a longer bucket, or "
    "split the file.",
)
HISTORY_TOO_LARGE = Template(
    "history-too-large",
    "Items times periods is past the limit of {limit:,}. Give a longer bucket, or split the file.",
)
LONGER_PERIOD_SUGGESTED = Template(
    "longer-period-suggested",
    "The dates are whole {own}s apart, so {@bucket}={own} may suit better.",
)
PERIOD_FIXED_BY_FILE = Template(
    "period-fixed-by-file", "The file has one figure per {own}. Give {@bucket}={own}."
)
MIXED_DATE_SPANS = Template(
    "mixed-date-spans", "The dates are a mix of {spans}s. Write them in one way."
)
GAP = Template(
    "gap", "The file has nothing between {before} ({before_at}) and {after} ({after_at})"
)
GAP_TOO_LONG = Template(
    "gap-too-long", "{gap}, past the limit of {limit} days. Mend or remove the stray date."
)
DATES_WITHOUT_YEAR = Template(
    "dates-without-year", "{gap}. If these are days that lack their year, as `Jan 15` does, add it."
)
IMPOSSIBLE_DATE = Template("impossible-date", "{day} ({where}) is no day of sale. Mend it.")
LONG_GAP = Template("long-gap", "{gap}. That time counts as no demand: check the dates.")
PERIOD_COLUMNS_MISSING = Template(
    "period-columns-missing", "The periods jump from {before} to {after}. Add the columns between."
)
UNEVEN_PERIOD_COLUMNS = Template(
    "uneven-period-columns", "The columns are not days, weeks or months apart. Check their dates."
)
NO_SUCH_COLUMN = Template("no-such-column", "No column is named {asked}. There are {columns}.")
AMBIGUOUS_COLUMN = Template(
    "ambiguous-column", "Any of {columns} could be the {role}. Give {answers}."
)
COLUMN_NOT_FOUND = Template(
    "column-not-found",
    "No column has a usual name for the {role}. The header, on line {line}, has {columns}. Name "
    "the column, as in {option}=NAME.{otherwise}",
)
OTHERWISE = Template("otherwise", " Or give {answers}.")
IF = Template("answer-if", "{name}={value} ({meaning})")
LINE_PER_UNIT = Template("line-per-unit", "Each line is one unit")
ONE_ITEM = Template("one-item", "The file is of one item")
COLUMN_PER_ITEM = Template("column-per-item", "Each column is an item")
OPTION_NEEDS_LINES = Template(
    "option-needs-lines", "This file has a column per period. Leave it out."
)
ROW_WITHOUT_ITEM = Template(
    "row-without-item", "Line {unnamed} has figures but no item. Fill it in."
)
NO_SALES_ROWS = Template("no-sales-rows", "No row below the header (line {header_line}) has sales.")
TOTAL_ROWS_SKIPPED = Template(
    "total-rows-skipped", "Totals and rows with no figures were left out: {lines}."
)
EMPTY_PERIODS_SKIPPED = Template(
    "empty-periods-skipped", "The empty periods {columns} were left out."
)
COLUMNS_AMONG_PERIODS = Template(
    "columns-among-periods", "The columns {columns} stand among the periods, and were left out."
)
SECOND_RUN_OF_PERIODS = Template(
    "second-run-of-periods", "Of two runs of periods the longer was used, and not {columns}."
)
ROWS_ADDED = Template("rows-added", "Its {n} rows were added together.")
ITEM_COLUMN_GUESSED = Template("item-column-guessed", "The column {column} was taken as the items.")
PERIOD_REPEATED = Template("period-repeated", "The period {period} has several columns. Keep one.")
ALL_BLANKS_ARE_ZERO = Template(
    "all-blanks-are-zero", "The file has blanks and no zeros, so every blank counts as 0."
)
INNER_BLANKS_ARE_ZERO = Template(
    "inner-blanks-are-zero", "Blanks between an item's figures count as 0; there are {count:,}."
)
NET_RETURNS_ONCE = Template(
    "net-returns-once",
    "Returns exceed sales by {amount} for {when}. Demand there is 0, and no earlier sale is "
    "reduced.",
)
NET_RETURNS_OFTEN = Template(
    "net-returns-often",
    "Returns exceed sales in {count} {period}s, most of all by {amount} for {when}. Demand there "
    "is 0, and no earlier sale is reduced.",
)
BAD_RECENT = Template(
    "bad-recent", "Give a whole number of periods from 1 up, as in {@recent}=13, not {given}."
)
ITEMS_WITH_NET_RETURNS = Template(
    "items-with-net-returns", "Returns exceed sales in some {period}s of {items}. Those count as 0."
)
HISTORY_STARTS_LATE = Template(
    "history-starts-late", "It is blank before {when}, so the fit starts there."
)
HISTORY_ENDS_EARLY = Template(
    "history-ends-early",
    "It is blank after {when}, so the fit ends there. If it is no longer sold, order none.",
)
SIGN_COUNTS = Template(
    "sign-counts", "The quantities are {positive:,} positive and {negative:,} negative"
)
RECEIPTS_ADVICE = Template(
    "receipts-advice",
    "If they are receipts, name the column of movement types, or export sales alone.",
)
AMBIGUOUS_SALES_SIGN = Template(
    "ambiguous-sales-sign",
    "{counts}, too evenly to tell the sales. Give {@sales_sign}=negative or "
    "{@sales_sign}=positive, and the others are netted as returns. {advice}",
)
HEAVY_RETURNS = Template(
    "heavy-returns",
    "{counts}. The {other} ones were netted as returns, though they are over half as much as the "
    "{word} ones. {advice} If they are the sales, give {@sales_sign}={other}.",
)
SALES_ARE_NEGATIVE = Template(
    "sales-are-negative", "Sales are negative in this file. Positive quantities count as returns."
)
NO_CUSTOMER_PLACE = Template(
    "no-customer-place",
    "None of the places {places} is named for customers. Name those that are, as in "
    "{@sales}=PLACE, or give {@movement}=none to count every line.",
)
NO_SUCH_MOVEMENT_TYPE = Template(
    "no-such-movement-type", "No line has {absent}. The file has {types}."
)
AMBIGUOUS_MOVEMENT_TYPES = Template(
    "ambiguous-movement-types",
    "It is not clear whether the movement types {types} are demand. List those that are, as in "
    "{answers}, or give {@movement}=none to count every line.",
)
PERIODS_OUT_OF_ORDER = Template(
    "periods-out-of-order",
    "The periods {columns} do not plainly follow one another. Number them 1, 2, 3 from the "
    "earliest, with none missing, or head them with dates.",
)
NO_HEADER = Template(
    "no-header",
    "The file has figures on line {line}, and no line above that names the columns. Add one.",
)
DATES_BY_CONTENT = Template("dates-by-content", "{column} was taken as the date, by what it holds.")
QUANTITY_BY_PRODUCT = Template(
    "quantity-by-product", "{column} was taken as the quantity, as times the price it is the total."
)
ITEMS_BY_SHARED_CODES = Template(
    "items-by-shared-codes", "{column} was taken as the items, as the other file has its codes."
)
COLUMNS_ARE_ITEMS = Template("columns-are-items", "Each of {count:,} columns was taken as an item.")
HEADINGS_ARE_ITEMS = Template(
    "headings-are-items", "The heading above each group of lines was taken as their item."
)
FILLED_DOWN = Template("filled-down", "Blanks in {columns} were filled from the line above.")
COMMAS_ARE_THOUSANDS = Template(
    "commas-are-thousands",
    "A comma in a quantity was taken to mark thousands, as the other quantities are whole.",
)
CANCELLED_SKIPPED = Template(
    "cancelled-skipped", "Lines with an entry in {column} were left out; there are {count:,}."
)
COUNT_ONLY = Template("count-only", "Count only {values}")
NO_BEARING = Template("no-bearing", "{column} has no bearing")
_SETTLE = "List the values that are demand, as in {answers}, or give {ignore} to count every line."
UNCLEAR_VALUES = Template(
    "unclear-values",
    "It is not clear whether lines with {values} in {column} are demand. " + _SETTLE,
)
UNLIKE_LINES = Template(
    "unlike-lines",
    "Lines with {values} in {column} are far larger than the others or have the other sign, so "
    "they may be another kind of movement. " + _SETTLE,
)
UNCLEAR_ROWS = Template(
    "unclear-rows",
    "An item has several rows, which {column} tells apart as {values}, and they may not add up. "
    + _SETTLE,
)
BAD_COUNT = Template(
    "bad-keep", "Give a column and its values, as in {@keep}=Status=Shipped,Paid, not {given}."
)
NO_SUCH_VALUE = Template("no-such-value", "No line has those values. {column} has {values}.")
CANNOT_COUNT_BY = Template(
    "cannot-keep-by", "Lines cannot be chosen by {column}. Name a column with a few values."
)
LIKELY_SALES_SKIPPED = Template(
    "likely-sales-skipped",
    "Its lines marked {values} look like sales, but {@keep} does not list them, so they were "
    "left out.",
)
_IF_RIGHT = " If that is right, give {ignore}."
SECOND_QUANTITY = Template(
    "second-quantity",
    "Its lines have other quantities in {column}, which were not used." + _IF_RIGHT,
)
MARKED_LINES_COUNTED = Template(
    "marked-lines-counted",
    "Its lines with an entry in {column} may be returned or cancelled, but count as sales."
    + _IF_RIGHT,
)
BLANK_STATUS_COUNTED = Template(
    "blank-status-counted", "Some of its lines have no {column}, but count as sales." + _IF_RIGHT
)
UNKNOWN_KINDS_COUNTED = Template(
    "unknown-kinds-counted",
    "{column} sets some of its lines apart, in words that are not known. All of them count."
    + _IF_RIGHT,
)
CREDIT_NOTES_NETTED = Template(
    "credit-notes-netted",
    "Its lines whose {column} begins with {letters} were taken as credit notes, and subtracted. If "
    "they are sales, give {ignore}.",
)
DUPLICATE_LINES = Template(
    "duplicate-lines",
    "Some of its lines are exact duplicates, and all of them count. Give {@duplicates}=drop if "
    "they were exported twice, or {@duplicates}=keep if each is a sale.",
)
DUPLICATES_DROPPED = Template(
    "duplicates-dropped", "Lines that repeat an earlier one were left out; there are {count:,}."
)
USE_BESIDE_SALES = Template(
    "use-beside-sales",
    "Goods also move to {places}. Say whether that use is demand too: give {answers}.",
)
FISCAL_YEARS = Template(
    "fiscal-years",
    "The months do not begin with January, so {column} does not settle their years. Head each "
    "column with its month and year.",
)
