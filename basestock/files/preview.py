"""A file's first rows, to show beside the questions on it."""

from itertools import islice
from typing import Literal

from pydantic import BaseModel, Field

from basestock.files.items.columns import STOCK_FIELDS, column_of
from basestock.files.sales.columns import candidates
from basestock.files.sales.options import Options
from basestock.files.sales.period_columns import find_periods
from basestock.files.sales.reading import header_score
from basestock.files.tables.cells import Cell, text_of
from basestock.files.tables.table import open_table

_ROWS, _COLUMNS, _CHARACTERS = 6, 60, 80


class Preview(BaseModel):
    """The top of a file."""

    kind: Literal["sales", "items"] = Field(description="Which of a plan's files it looks like.")
    header: list[str] = Field(description=f"Up to {_COLUMNS} columns.")
    rows: list[list[str]]


def preview(raw: bytes, options: Options) -> Preview:
    table = open_table(
        raw,
        lambda header: header_score(options, header),
        encoding=options.encoding,
        separator=options.separator,
        sheet=options.sheet,
    )
    header, rows = table.header, [cells for _, cells in islice(table.rows(), _ROWS)]
    fields = {column.field for column in map(column_of, header) if column}
    is_dated = candidates(header, "date") or candidates(header, "year") or find_periods(header)
    has_stock = fields & {*STOCK_FIELDS, "lead_time"}
    is_list = (has_stock and not find_periods(header) and "counted" not in fields) or (
        fields and not is_dated
    )
    first, *others = (
        [text_of(c)[:_CHARACTERS] for c in row[:_COLUMNS]] for row in [list[Cell](header), *rows]
    )
    return Preview(kind="items" if is_list else "sales", header=first, rows=others)
