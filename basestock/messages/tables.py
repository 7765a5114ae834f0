"""What is said of any file: its format, its encoding, its numbers and its dates."""

from solver.hosting import Template

DATE_NOT_IN_ORDER = Template(
    "date-not-in-order",
    "{text} on line {line} is no date in the order {order}. Write all dates in one way, and give "
    "the order that they have.",
)
MIXED_DATE_ORDERS = Template(
    "mixed-date-orders",
    "{text} on line {line} is no date in the order {order}, which the dates above it have. Write "
    "all dates in one way, and give the order that they have.",
)
AMBIGUOUS_DATE_ORDER = Template(
    "ambiguous-date-order",
    "{text} on line {line} can be read in more than one way, and no other date shows which. Give "
    "{answers}.",
)
UNKNOWN_ENCODING = Template(
    "unknown-encoding", "{encoding} is not known. Try {@encoding}=cp1252 or {@encoding}=cp850."
)
BROKEN_UTF8 = Template(
    "broken-utf8", "The file is UTF-8, but line {line} is not. Mend it, or give {@encoding}=cp1252."
)
CELL = Template("cell", "{text} on line {line}")
NOT_A_NUMBER = Template("not-a-number", "{where} is not a number. Mend that cell.")
BAD_NUMBER = Template(
    "bad-number", "{where} is not a number within ±{limit:g}, the limit. Mend that cell."
)
BAD_NUMBER_FOR_MARK = Template(
    "bad-number-for-mark",
    "{where} is not a number with a decimal {decimal} within ±{limit:g}, the limit. Mend that "
    "cell.",
)
AMBIGUOUS_DECIMAL = Template(
    "ambiguous-decimal",
    "{where} could be {point:g} or {comma:g}, and no other number shows which. Give {answers}.",
)
MIXED_DECIMAL_MARKS = Template(
    "mixed-decimal-marks",
    "{point} has a decimal point, but {comma} has a decimal comma. Write all numbers in one way.",
)
TOO_MANY_LINES = Template("too-many-lines", "The limit is {limit:,} lines. Split the file by item.")
ENCODING_GUESSED = Template(
    "encoding-guessed",
    "The file does not name its code page, and was read as {encoding}. Check the spelling of "
    "{codes}; if wrong, name it, as in {@encoding}=cp850.",
)
CODES_SHORTENED = Template(
    "codes-shortened",
    "A spreadsheet has shortened the item codes {codes}, so different items may have merged. "
    "Export the codes again as text.",
)
TOO_MANY_CELLS = Template(
    "too-many-cells",
    "Line {line} has {count} cells, but the header on line {header_line} has {width}. Put "
    "quotation marks round any cell with a {separator}.",
)
FILE_TOO_LARGE = Template("file-too-large", "The limit is {limit} MiB. Split the file by item.")
AMBIGUOUS_SHEET = Template("ambiguous-sheet", "Several sheets hold such a table. Give {answers}.")
EMPTY_FILE = Template("empty-file", "The file is empty. Send a table with a header row.")
NOT_A_TABLE = Template("not-a-table", "This is not a table. Save it as CSV or xlsx.")
TOO_MANY_COLUMNS = Template(
    "too-many-columns", "Line {line} is past the limit of {limit:,} columns."
)
UNCLOSED_QUOTE = Template(
    "unclosed-quote", 'A quotation mark (") on line {line} is not closed. Close it, or remove it.'
)
WRONG_ENCODING = Template(
    "wrong-encoding", "The file is not all {encoding}. Name another, such as {@encoding}=cp1252."
)
LINE_TOO_LONG = Template("line-too-long", "A line is past the limit of {limit:,} characters.")
ERROR_CELLS = Template(
    "error-cells", "The workbook has cells with errors, such as #N/A. They were read as blank."
)
UNKNOWN_SHEET = Template("unknown-sheet", "Give one of {sheets}.")
NOT_XLSX = Template("not-xlsx", "This archive is not an xlsx or ods file. Save it as xlsx or CSV.")
WORKBOOK_TOO_LARGE = Template(
    "workbook-too-large", "Unpacked, this is past the limit of {limit} MiB. Save it as CSV."
)
SHEET_TOO_LARGE = Template(
    "sheet-too-large",
    "A sheet reaches to row {rows:,} and column {columns:,}, past the limit of {limit:,} cells. "
    "Delete what lies outside the table, or save it as CSV.",
)
DAMAGED_WORKBOOK = Template(
    "damaged-workbook", "The workbook is damaged or has a password. Save it again as xlsx or CSV."
)
CANNOT_READ = Template("cannot-read", "Cannot read the file: {cause}.")
UNKNOWN_CHOICE = Template("unknown-choice", "Give one of {values}, not {given}.")
