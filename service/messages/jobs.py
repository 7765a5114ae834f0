"""About long work, its queues and stores, and the start of the service."""

from basestock.hosting import Template

OUT_OF_TIME = Template(
    "time-limit",
    "The work was stopped at the time limit of {seconds:g} seconds. Post it again "
    "with a larger `unit`, or raise BASESTOCK_SOLVE_SECONDS.",
)
OUT_OF_MEMORY = Template(
    "memory-limit",
    "The work was stopped at the memory limit of {megabytes:,} MB. Post it again "
    "with a larger `unit`, or raise BASESTOCK_SOLVE_MEMORY_MB.",
)
PROCESS_DIED = Template(
    "process-died",
    "The solving process died {times} times, probably for lack of memory. "
    "Post the model again, with a larger `unit` if this repeats.",
)
SOLVER_CRASHED = Template(
    "solver-crashed", "The solver failed with {exception}; the log has the cause."
)
SOLVE_FAILED = Template(
    "solve-failed", "The solve failed; the service's log has the cause. Post the model again."
)
TABLES_LOST = Template("tables-lost", "The policy's tables were lost on their way. Ask again.")
BEING_SOLVED = Template(
    "being-solved", "The policy is being solved ({progress:.0%} done). Ask again."
)
POOL_STARTING = Template("pool-starting", "The solve processes are starting. Ask again.")
POLICY_QUEUED = Template(
    "policy-queued", "The cost is found, and its policy is queued. Ask at /policy/{id}."
)
REQUEST_FAILED = Template(
    "request-failed", "The request failed. The service's log has the cause, by X-Request-ID."
)

UNKNOWN_JOB = Template(
    "unknown-job", "No job is kept under this id: it was cancelled or has expired. Post it again."
)
JOB_FAILED = Template("job-failed", "The job failed; the service's log has the cause.")
JOB_LOST = Template("job-lost", "The job was interrupted, and its input is gone. Post it again.")
RESULT_TOO_LARGE = Template(
    "result-too-large",
    "The result is past {limit:,} bytes, the most that is kept. Post it again without `wait`.",
)

TOO_MANY_SOLVES = Template(
    "too-many-solves",
    "The queue is at its limit of {limit:,} unfinished solves or {mebibytes} MiB of their models. "
    "Post again after Retry-After.",
)
TOO_MANY_ANALYSES = Template(
    "too-many-analyses",
    "{limit} simulations, studies and searches are under way, the limit. "
    "Ask again when some have ended.",
)
TOO_MANY_BATCHES = Template(
    "too-many-batches", "{limit} batches are being read, the limit. Post again shortly."
)
TOO_MANY_BATCH_BYTES = Template(
    "too-many-batch-bytes",
    "The batches in hand would pass {limit:,} bytes, the limit. "
    "Post again shortly, with fewer calls at once.",
)
TOO_MANY_UPLOADS = Template(
    "too-many-uploads", "{limit} files are being read, the limit. Send it again shortly."
)

_ONE_FILE = "Send one form field, `file`. Parameters go in the query string."
EXTRA_FORM_FIELD = Template("extra-form-field", _ONE_FILE)
UNREADABLE_FORM = Template("unreadable-form", f"The form cannot be used. {_ONE_FILE}")
FORM_WITHOUT_FILE = Template("form-without-file", f"The form has no whole file. {_ONE_FILE}")
NO_ROOM_FOR_UPLOAD = Template(
    "no-room-for-upload", "The file cannot be held in the temporary folder: {cause}."
)
FIT_FAILED = Template("fit-crashed", "The fit failed; the service's log has the cause.")
ITEMS_LEFT_OUT = Template(
    "items-not-fitted", "Left out, as no demand could be fitted: {items}. Item {first}: {cause}"
)

STORE_SILENT = Template("store-silent", "The store is not answering. Try again shortly.")
REDIS_FAILED = Template(
    "redis-failed", "Redis is unreachable, full or refusing requests. Try again shortly."
)
SQLITE_FAILED = Template(
    "embedded-store-failed",
    "The embedded store cannot be used; its disk may be full. Try again shortly.",
)
BAD_DATA_DIR = Template(
    "bad-data-dir",
    "The store in {folder} cannot be opened ({cause}). "
    "Set BASESTOCK_DATA_DIR to a folder that can be written.",
)
BAD_REDIS_URL = Template(
    "bad-redis-url",
    "BASESTOCK_REDIS_URL cannot be read. Write it as redis://:password@host:6379/0, "
    "with special characters in the password percent-encoded.",
)
BAD_REDIS_SCHEME = Template("bad-redis-scheme", "must start with redis://, rediss:// or unix://")
BAD_KEYS = Template(
    "bad-api-keys", "give keys of ASCII letters, digits and signs, with commas between"
)
BAD_SETTING = Template("bad-setting", "{cause}.")
MISSPELT_SETTING = Template(
    "misspelt-setting", "This is not a setting. Did you mean {nearest}? If not, unset it."
)
WORKER_NEEDS_REDIS = Template(
    "worker-needs-redis", "Required: a worker needs the Redis that the service uses."
)
NO_KEYS = Template(
    "no-api-keys",
    "With no key, anyone who reaches this address could use the service and delete its models. "
    "Set BASESTOCK_API_KEYS, or add --allow-no-keys if something else guards it.",
)
CANNOT_LISTEN = Template(
    "cannot-listen", "Cannot listen on {host}:{port} ({cause}). Choose another --port or --host."
)
BAD_REDIS_OPTION = Template(
    "bad-redis-option",
    "BASESTOCK_REDIS_URL has an option that the service cannot work with. Remove "
    "`decode_responses` and any that redis-py does not know. For TLS, begin with rediss://.",
)
STOPPING = Template("stopping", "The service stopped before this was done. Send it again.")
NO_PROCESS = Template(
    "no-process", "No solve process could be started. The log has the cause; mend it and try again."
)
SQLITE_LOCKED = Template(
    "sqlite-locked",
    "Another program has locked the embedded store. Close it, or let it finish, and try again.",
)
