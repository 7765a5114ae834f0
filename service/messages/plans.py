"""About posting and keeping plans."""

from basestock.hosting import Template

UNKNOWN_PLAN = Template(
    "unknown-plan",
    "No plan is kept under this id: it was deleted, has expired or was evicted. Post it again.",
)
TOO_MANY_PLANS = Template(
    "too-many-plans", "{limit} plans are under way, the limit. Post again when some have ended."
)
TOO_LARGE_TO_KEEP = Template(
    "plan-too-large",
    "The plan takes {size:,} bytes, more than the room for all plans. "
    "Split the catalogue, or raise BASESTOCK_PLAN_STORE_MB.",
)
CATALOGUE_TOO_LARGE = Template(
    "catalogue-memory-limit",
    "The catalogue does not fit the memory limit of {megabytes:,} MB. Send `history` in place "
    "of dated lines, split the catalogue, or raise BASESTOCK_SOLVE_MEMORY_MB.",
)
ONLY_WITH_FILES = Template(
    "only-with-files",
    "This parameter goes with the files of a multipart form. With JSON, all goes in the body.",
)
BAD_FORM = Template(
    "bad-plan-form",
    "Send a whole form with the file `sales`, and at most one other, `items`. "
    "Parameters go in the query string.",
)
NOT_AMOUNTS = Template(
    "not-amounts",
    "Give a number of 0 or more, or one for each stage with commas between, not {given}.",
)
