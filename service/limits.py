"""The service's stated limits. Those on the model itself are in `solver.limits`."""

MAX_BODY_BYTES = 16 * 2**20
MAX_BATCH_BYTES = 64 * 2**20
MAX_BATCH_ITEMS = 20_000
MAX_BATCH_VALUES = 10_000_000
MAX_DOCUMENT_VALUES = 1_000_000  # in any other body, and in one item of a batch
MAX_CONTAINERS = 1_500_000  # objects and lists
MAX_FIELDS = 100  # of one object
MAX_KEY_LENGTH = 200
MAX_NESTING = 32
MAX_TABLE_ROWS = 10_000
DEFAULT_WAIT_SECONDS = 25
MAX_WAIT_SECONDS = 600
MAX_ERRORS_SHOWN = 20
MAX_NAME_SHOWN = 60
