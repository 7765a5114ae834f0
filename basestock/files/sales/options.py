"""What a user can say about a file: the route's parameters, and the command's flags.

Where a file is ambiguous, the error's `field` is one of these names, and its parameter
`choices` has each value that would settle it.
"""

from typing import NamedTuple


class Options(NamedTuple):
    bucket: str | None = None
    recent: str | None = None
    item: str | None = None
    date: str | None = None
    quantity: str | None = None
    movement: str | None = None
    sales: str | None = None
    sales_sign: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    keep: str | None = None
    ignore: str | None = None
    duplicates: str | None = None


ITEM_PER_COLUMN = "columns"
# Each may answer several questions: given several times, or once with this between the answers.
REPEATABLE, BETWEEN_COLUMNS = ("keep", "ignore", "columns", "items_columns"), ";"
ITEM_FILE_OPTIONS = {
    **{
        name: f"As `{name}`, for the item file."
        for name in ("decimal", "date_order", "encoding", "sheet")
    },
    "columns": "What a column of the item file is: `Physical=stock`, `No.=item` or `Min=none`.",
}

CHOICES = {
    "bucket": ("day", "week", "month"),
    "sales_sign": ("positive", "negative"),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "separator": ("comma", "semicolon", "tab", "pipe"),
    "duplicates": ("keep", "drop"),
}

MEANINGS = {
    "bucket": "The length of a period. Default: a week, or the file's own periods.",
    "recent": "Fit only this many of the latest whole periods. Default: all.",
    "item": "The column of item codes, by name or as `#3`; `none` for a file of one item; "
    "`columns` for one with a column per item.",
    "date": "The column of dates.",
    "quantity": "The column of quantities; `none` where each line is one unit.",
    "movement": "The column that tells sales from other movements; `none` counts every line.",
    "sales": "Its values that are sales or their returns, with commas between: `601,602`.",
    "sales_sign": "The sign that a sale has in the file.",
    "decimal": "The decimal mark: is 1.234 about one (`point`) or over a thousand (`comma`)?",
    "date_order": "Is 03/04/2024 in April (`dmy`) or March (`mdy`)?",
    "encoding": "The text's code page, such as `cp1252` or `cp850`.",
    "separator": "What stands between the columns.",
    "sheet": "The workbook's sheet.",
    "keep": "Keep only the lines with these values in a column: `Status=Shipped,Paid`.",
    "ignore": "A column that has no bearing on demand, whatever it seems to hold.",
    "duplicates": "Whether lines that agree in every cell are all sales, or only the first is.",
}


def answers_in(option: str | None) -> list[str]:
    """The answers in one of the `REPEATABLE` options."""
    return [part.strip() for part in (option or "").split(BETWEEN_COLUMNS) if part.strip()]
