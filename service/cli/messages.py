"""The command's own errors and notes."""

from basestock.hosting import Template

WROTE = Template("wrote", "Wrote {output}.")
NOTHING_PLANNED = Template("nothing-planned", "No item could be planned. The first error: {error}")
BAD_OUTPUT_NAME = Template("bad-output-name", "Give a name that ends in .xlsx or .csv.")
NO_OUTPUT_FOLDER = Template("no-output-folder", "There is no folder {folder}.")
OUTPUT_IS_INPUT = Template(
    "output-is-input", "That would overwrite an input file. Give another name."
)
CANNOT_WRITE = Template("cannot-write", "Cannot write the file: {cause}.")
SEE_FLAG = Template("see-flag", "See {flag}.")
FILES_MAY_BE_SWAPPED = Template(
    "files-may-be-swapped", "If this is the item file, name the past sales first."
)
HOW_READ = Template("how-read", "Read {items:,} items, {first} to {last} ({settings}).")
PLANNED_PERIOD = Template("planned-period", "The orders are for the {period} {first} to {last}.")
NOT_FOR_A_REQUEST = Template(
    "not-for-a-request", "A request in JSON holds its own items and defaults. Leave this out."
)
NOT_A_REQUEST = Template(
    "not-a-request", "Give a JSON object with `items`, as for POST /plans. Found: {cause}."
)
PLAN_SUMMARY = Template(
    "plan-summary",
    "Planned {planned:,} of {items:,} items: {ordering:,} with an order, {marked:,} to check.",
)
NOT_PLANNED = Template("not-planned", "Not planned: {items}. The `error` column says why.")
VALUES_ASSUMED = Template(
    "values-assumed", "Assumed where not given: {values}. See the `assumed` column."
)
ITEMS_WITHOUT_STOCK = Template(
    "items-without-stock",
    "STOCK NOT GIVEN for {count:,} of them, so their orders start from 0. Before you order, give "
    "an item file with the columns `item` and `stock`, or --stock 0 if they have none.",
)
BAD_AMOUNT = Template("bad-amount", "give a number from 0 up, such as 0.5, not {text!r}")
FILE_AFTER_FLAG = Template("file-after-flag", "{fault}; name the files before the flags")
BAD_COUNT = Template("bad-count", "give a whole number from 1 up, not {text!r}")
REPLAY_TERMS = Template("replay-terms", "With {terms}. Cost and stock are per item and period.")
NOT_ANSWERS = Template(
    "not-answers", "This is not a file that --answers wrote. Name another, or a new one."
)
ITS_COLUMNS = Template("its-columns", "Its columns are {columns}.")
