"""The stated limits on files. Those on a model are in `solver.limits`."""

MAX_FILE_BYTES = 128 * 2**20  # of a history or an item file
MAX_FILE_LINES = 2_000_000
MAX_FILE_COLUMNS = 5_000
MAX_FILE_ITEMS = 50_000
MAX_TITLE_LINES = 50  # above the header
MAX_UNPACKED_BYTES = 512 * 2**20  # of a workbook
MAX_SHEET_CELLS = 12_000_000  # from A1 to the last row and column
MAX_BUCKETS = 4_000
MAX_HISTORY_VALUES = 10_000_000  # items times buckets
MAX_GAP_DAYS = 731  # with no line of any item
MAX_KEY_LENGTH = 200  # of an item's code

MAX_PLAN_ITEMS = 100_000
MAX_SITES = 2_000  # of one item
MAX_PLAN_VALUES = 40_000_000  # sites with a history times the periods of the longest
