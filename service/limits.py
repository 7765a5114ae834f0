"""The service's stated limits. Those on the model itself are in `solver.limits`."""

MAX_BODY_BYTES = 16 * 2**20
MAX_NESTING = 32
MAX_TABLE_ROWS = 10_000
DEFAULT_WAIT_SECONDS = 25
MAX_WAIT_SECONDS = 600
MAX_ERRORS_SHOWN = 20
MAX_NAME_SHOWN = 60
