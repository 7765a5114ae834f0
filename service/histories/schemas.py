"""The reply as OpenAPI shows it. The route sends plain data; tests hold it to these shapes."""

from typing import Literal

from pydantic import BaseModel, Field

from basestock.hosting import TaggedDemand
from service.http.coded import WarningCodes
from service.http.openapi import Problem
from service.http.shapes import Warnings


class FitSummary(BaseModel):
    reason: str = Field(description="Why this demand was chosen, in one sentence.")
    expected: list[float] = Field(
        description="The fitted mean of each bucket from `first` to `last`."
    )
    first: int = Field(description="The first bucket that the fit used, counting from 1.")
    last: int = Field(description="The last. Part periods and blanks at either end are left out.")


class ItemHistory(BaseModel):
    key: str = Field(description="The item's code, as text.")
    history: list[float] = Field(description="Its demand in each of `buckets`.")
    demand: TaggedDemand = Field(description="Can be posted to `/solve` as it is.")
    state: int | None = Field(
        description="For seasonal demand, the season of the period after the history."
    )
    unit: float = Field(description="A `unit` for the model that suits this demand's size.")
    fit: FitSummary
    warnings: Warnings
    warning_codes: WarningCodes


class RefusedItem(BaseModel):
    key: str = Field(description="The item's code, as text.")
    error: Problem


class ColumnRead(BaseModel):
    name: str
    part: str = Field(
        description="What it was read as, such as `date` or `status`; `doubtful` where it drew a "
        "warning, and `unused` where nothing in it bears on demand."
    )


class ReadAs(BaseModel):
    """What was decided. A field that shares a parameter's name holds a value for it."""

    format: Literal["text", "workbook"]
    encoding: str | None = Field(description="Null for a workbook.")
    separator: str | None = Field(description="Null for a workbook.")
    sheet: str | None = Field(description="Null for text.")
    layout: Literal["lines", "wide"] = Field(
        description="`lines`: a line per movement. `wide`: a row per item, a column per period."
    )
    header_line: int
    item: str | None = Field(description="The column; null where the file is of one item.")
    date: str | None = Field(description="The column; null for `wide`.")
    quantity: str | None = Field(description="The column; null for `wide`.")
    movement: str | None = Field(description="The column that tells sales from other movements.")
    sales: list[str] | None = Field(description="Its values that counted as demand.")
    sales_sign: Literal["positive", "negative"]
    decimal: Literal["point", "comma"] | None = Field(description="Null where no number shows it.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(description="Null with no dates.")
    bucket: Literal["day", "week", "month"] | None = Field(
        description="Null where the periods are numbered and their length is not known."
    )
    recent: int | None = Field(description="As given; null where all periods are fitted.")
    lines_used: int
    lines_skipped: int = Field(description="Totals, headings and movements that are not demand.")
    columns: list[ColumnRead]
    columns_ignored: list[str]


class Histories(BaseModel):
    buckets: list[str] = Field(
        description="Each bucket's first day, such as `2024-03-04`, or its column's name."
    )
    items: list[ItemHistory] = Field(description="In the order in which the file first has them.")
    refused: list[RefusedItem] = Field(description="The items whose demand could not be fitted.")
    read_as: ReadAs
    warnings: Warnings
    warning_codes: WarningCodes
