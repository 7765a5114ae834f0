"""The service's stated limits. `solver.limits` has a model's, and `basestock.limits` a file's."""

from basestock.hosting import MAX_KEY_LENGTH as MAX_KEY_LENGTH

MAX_BODY_BYTES = 16 * 2**20
MAX_BATCH_BYTES = 64 * 2**20
MAX_BATCH_ITEMS = 20_000
MAX_BATCH_VALUES = 10_000_000
MAX_DOCUMENT_VALUES = 1_000_000  # in any other body, and in one item of a batch
MAX_CONTAINERS = 1_500_000  # objects and lists
MAX_FIELDS = 100  # of one object
MAX_LISTED_OBJECTS = 10_000  # in one list, other than a batch's items
MAX_NESTING = 32
MAX_TABLE_ROWS = 10_000
MAX_TABLE_SECONDS = 20
DEFAULT_WAIT_SECONDS = 25
MAX_WAIT_SECONDS = 600
MAX_ERRORS_SHOWN = 20
MAX_NAME_SHOWN = 60

MAX_UPLOADS = 8

MAX_PLAN_BYTES = 256 * 2**20
MAX_PLAN_JSON_VALUES = 40_000_000
MAX_PLAN_CONTAINERS = 6_000_000  # A dated line is one.
MAX_PLANS = 16  # under way in one service process

QUICK_SECONDS = 0.5  # Work estimated at no more than this never waits behind a long solve.
MAX_QUEUE_BYTES = 256 * 2**20  # of the models of unfinished solves
MAX_BATCHES_READ = 8
MAX_HELD_BATCH_BYTES = 4 * MAX_BATCH_BYTES  # of the bodies of batches, of models or look-ups
MAX_ANALYSES = 32  # simulations, studies and searches, running or waiting
FAILURE_MEMORY_SECONDS = 3_600
LEASE_SECONDS = 6  # A process that shows no life for this long is taken for dead.
LAST_WAIT_SECONDS = 5  # after the signal to stop
