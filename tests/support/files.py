"""Small files for the readers' tests."""

import io

import pytest
import xlsxwriter

from basestock.files.sales.options import Options
from basestock.files.sales.reading import read_histories
from solver import InputError


def read(content, **options):
    raw = content.encode() if isinstance(content, str) else content
    return read_histories(raw, Options(**options))


def demand(content, **options):
    return {item.key: item.history.tolist() for item in read(content, **options).items}


def refusal(content, **options):
    with pytest.raises(InputError) as raised:
        read(content, **options)
    return raised.value.errors[0]


def steady_history(**weekly):
    rows = [["item", *(f"W{week}" for week in range(1, 27))]]
    rows += [[key, *[str(quantity)] * 26] for key, quantity in weekly.items()]
    return "".join(",".join(row) + "\n" for row in rows)


def workbook(corner=(0, 0), **sheets):
    content = io.BytesIO()
    settings = {"in_memory": True, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(content, settings) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(corner[0] + at, corner[1], row)
    return content.getvalue()
