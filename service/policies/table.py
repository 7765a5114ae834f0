"""The orders over a range of stock, like the paper's tables."""

import csv
import io
import math
from collections.abc import Iterator
from itertools import product
from time import time
from typing import Any

import orjson

from basestock import Action, InputError, Policy
from service.http.query import Reader, one_of, read_query
from service.limits import MAX_TABLE_ROWS, MAX_TABLE_SECONDS
from service.messages import requests as messages
from service.policies.ranges import StockRange, default_ranges
from service.policies.replies import ACTION
from service.policies.state_params import context_of, context_readers, stock_names

_PER_STAGE_COLUMNS = ("x", "order", "echelon_before", "echelon_after", "limited_by")


def table_reply(
    query: bytes, accepts_csv: bool, asked_at: float, policy: Policy
) -> tuple[bytes, bool]:
    """The body, and whether it is CSV."""
    table = OrderTable(policy, query, asked_at)
    if table.format == "csv" or (table.format is None and accepts_csv):
        return table.as_csv().encode(), True
    return orjson.dumps(table.as_data()), False


class OrderTable:
    def __init__(self, policy: Policy, query: bytes, asked_at: float) -> None:
        """The time limit counts from `asked_at`, so tables that wait in line do not add up."""
        self._deadline = asked_at + MAX_TABLE_SECONDS
        names = list(stock_names(len(policy.model.stages)))
        readers: dict[str, Reader] = dict.fromkeys(
            names, lambda text: StockRange.read(text, policy.model.unit)
        )
        readers |= context_readers(len(names)) | {"format": one_of("json", "csv")}
        values = read_query(query, readers)
        self.format: str | None = values.get("format")
        self._policy = policy
        self._context = context_of(values)

        given = {name: values[name].count for name in names if name in values}
        if (rows := math.prod(given.values())) > MAX_TABLE_ROWS:
            message = messages.TOO_MANY_ROWS(limit=MAX_TABLE_ROWS)
            raise InputError.at(max(given, key=given.__getitem__), message)
        self._ranges = default_ranges(
            policy, self._context, [values.get(name) for name in names], MAX_TABLE_ROWS // rows
        )

    def as_data(self) -> dict[str, Any]:
        return {"rows": [ACTION.data(action, stock=stock) for stock, action in self._rows()]}

    def as_csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text)
        stages = range(1, len(self._ranges) + 1)
        per_stage = [f"{column}{stage}" for column in _PER_STAGE_COLUMNS for stage in stages]
        writer.writerow([*per_stage, "optimality", "warnings"])
        for stock, action in self._rows():
            quantities = (*stock, *action.orders, *action.echelon_before, *action.echelon_after)
            words = (*action.limited_by, action.optimality, " ".join(action.warnings))
            writer.writerow(quantities + words)
        return text.getvalue()

    def _rows(self) -> Iterator[tuple[tuple[float, ...], Action]]:
        for upstream_first in product(*(axis.values() for axis in reversed(self._ranges))):
            if time() > self._deadline:
                raise self._out_of_time()
            stock = upstream_first[::-1]
            yield stock, self._policy.action(stock, **self._context)

    def _out_of_time(self) -> InputError:
        counts = [axis.count for axis in self._ranges]
        message = messages.TABLE_TOO_SLOW(limit=MAX_TABLE_SECONDS)
        return InputError.at(f"x{counts.index(max(counts)) + 1}", message)
