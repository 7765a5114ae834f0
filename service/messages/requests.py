"""What is wrong with a request's address, query or body, or with a look-up in it."""

from basestock.hosting import Template

# The request as a whole
NO_SUCH_ROUTE = Template("unknown-route", "There is no such route. /docs lists them all.")
WRONG_METHOD = Template("wrong-method", "This route takes {allowed}, not {method}.")
KEY_REQUIRED = Template(
    "key-required",
    "The key is missing or wrong. Send one of the service's keys in the header X-API-Key, or as "
    "Authorization: Bearer KEY.",
)
NO_SUCH_POLICY = Template(
    "unknown-policy",
    "No model is stored under this id. Post the model to /solve again: the same model always "
    "gets the same id.",
)
NO_SUCH_NETWORK = Template(
    "unknown-network",
    "No network is stored under this id. Post the network to /networks again: the same network "
    "always gets the same id.",
)
NETWORK_AS_MODEL = Template(
    "network-as-model", "A model has stages. Post a network of sites to /networks."
)
BODY_TOO_LARGE = Template("body-too-large", "The limit is {limit:,} bytes. Send less in each call.")
BODY_CUT_SHORT = Template("body-cut-short", "The connection closed before the body ended.")
MORE_FAULTS = Template("more-faults", "{shown} There are more faults.")

# Parameters
REPEATED_PARAMETER = Template("repeated-parameter", "This is given more than once. Send it once.")
MISSING_PARAMETER = Template("missing-parameter", "Required: add {meaning}.")
NOT_A_NUMBER = Template(
    "parameter-not-a-number", "Give a finite number such as 12, -3 or 0.5, not {given}."
)
NOT_WHOLE = Template("parameter-not-whole", "Give a whole number, not {given}.")
NOT_A_CHOICE = Template("parameter-not-a-choice", "Give {choices}, not {given}.")
WAIT_OUT_OF_RANGE = Template(
    "wait-out-of-range", "Give between 0 and {limit} seconds, not {given}."
)
FIRST_STOCK = Template("first-stock", "the stock at stage 1, less its backlog")
UPSTREAM_STOCK = Template("upstream-stock", "the stock at stage {stage} that can ship now")
NOT_A_PIPELINE = Template(
    "unreadable-pipeline", "Give one total, or one figure per period such as 4,6, not {given}."
)

# JSON
EMPTY_DOCUMENT = Template("empty-document", "The document is empty. Send a JSON object.")
NOT_JSON = Template(
    "not-json",
    "Not valid JSON at line {line}, column {column}, near {near!r}: {cause}. "
    "JSON has no comments, trailing commas or decimal commas.",
)
NOT_UNICODE = Template("not-unicode", "Byte {position} is not Unicode text. Save as UTF-8.")
HALF_A_CHARACTER = Template(
    "half-a-character", "Some text has half of a surrogate pair. Cut text between characters."
)
TOO_MANY_DIGITS = Template("too-many-digits", "A number has thousands of digits. Shorten it.")
NOT_AN_OBJECT = Template(
    "document-not-an-object", "Send one JSON object, in braces, not a list or a single value."
)
NOT_FINITE = Template("json-not-finite", "Give a finite number, not NaN or infinity.")
REPEATED_FIELD = Template(
    "repeated-field", "This is given more than once. Keep the one that is meant."
)
TOO_DEEP = Template("nested-too-deep", "Nest the JSON at most {limit} levels deep, the limit.")
TOO_MANY_FIELDS = Template("too-many-fields", "Give at most {limit} fields, the limit.")
TOO_MANY_VALUES = Template(
    "too-many-json-values", "Send at most {limit:,} values in all, the limit."
)
TOO_MANY_CONTAINERS = Template(
    "too-many-containers", "Send at most {limit:,} objects and lists, the limit."
)
TOO_MANY_LISTED = Template(
    "too-many-listed-objects", "This is past the limit on any list, {limit:,} objects."
)

# Batches
NO_ITEMS = Template("missing-items", 'Required: send {{"items": [...]}}, a list of objects.')
TOO_MANY_ITEMS = Template(
    "batch-too-large", "Give at most {limit:,} items, the limit. Split the batch."
)
ITEM_NOT_AN_OBJECT = Template("item-not-an-object", "Give each item as an object, in braces.")
BAD_ITEM_KEY = Template(
    "bad-item-key", "Give a number, or text of at most {limit} characters, the limit."
)
NO_POLICY_ID = Template("missing-policy-id", "Required: give the id that /solve answered, as text.")
ITEM_NOT_READY = Template(
    "item-not-ready", "The policy is being loaded or solved. Send this item again."
)
LOOKUP_FAILED = Template(
    "lookup-failed", "This item's look-up failed; the service's log has the cause."
)

# Tables of orders
NOT_A_RANGE = Template(
    "unreadable-range", "Give a value, low..high or low..high:step, such as 0..100:5, not {given}."
)
EMPTY_RANGE = Template("empty-range", "Give the low end first, and a step above 0, not {given}.")
TOO_MANY_ROWS = Template(
    "too-many-table-rows",
    "The table would have more than {limit:,} rows, the limit. Narrow the range or add a step, "
    "as in 0..1000:50.",
)
TABLE_TOO_SLOW = Template(
    "table-too-slow",
    "The table was stopped at the time limit of {limit} seconds. Narrow the range or add a step, "
    "as in 0..1000:50, and ask for one table of a policy at a time.",
)
FOREIGN_HOST = Template(
    "foreign-host",
    "This service has no keys, and does not answer to the name {host}. Add the name to "
    "BASESTOCK_ALLOWED_HOSTS, or set BASESTOCK_API_KEYS.",
)
FOREIGN_ORIGIN = Template(
    "foreign-origin",
    "This service has no keys, and takes no calls from a page at {origin}. If that is its own "
    "address behind a proxy, add the name to BASESTOCK_ALLOWED_HOSTS.",
)
SILENT_SENDER = Template(
    "silent-sender", "No more of the body came for {seconds:g} seconds. Send the request again."
)
BAD_GZIP = Template("bad-gzip", "The body is not one whole gzip stream. Compress it again.")
