"""The orders over a range of stock, like the paper's tables."""

import csv
import io
import math
from collections.abc import Iterator
from itertools import product
from time import monotonic
from typing import Any

from service.http.query import Reader, one_of, read_query
from service.limits import MAX_TABLE_ROWS, MAX_TABLE_SECONDS
from service.policies.ranges import StockRange, default_ranges
from service.policies.state_params import context_of, context_readers, stock_names
from solver import Action, InputError, Policy

_PER_STAGE_COLUMNS = ("x", "order", "echelon_before", "echelon_after", "limited_by")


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
            message = (
                f"The table would have more than {MAX_TABLE_ROWS:,} rows, the limit. "
                "Narrow the range or add a step, as in 0..1000:50."
            )
            raise InputError.at(max(given, key=given.__getitem__), message)
        self._ranges = default_ranges(
            policy, self._context, [values.get(name) for name in names], MAX_TABLE_ROWS // rows
        )

    def as_data(self) -> dict[str, Any]:
        return {"rows": [{"stock": stock} | action._asdict() for stock, action in self._rows()]}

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
            if monotonic() > self._deadline:
                raise self._out_of_time()
            stock = upstream_first[::-1]
            yield stock, self._policy.action(stock, **self._context)

    def _out_of_time(self) -> InputError:
        counts = [axis.count for axis in self._ranges]
        message = (
            f"The table was stopped at the time limit of {MAX_TABLE_SECONDS} seconds. Narrow the "
            "range or add a step, as in 0..1000:50, and ask for one table of a policy at a time."
        )
        return InputError.at(f"x{counts.index(max(counts)) + 1}", message)
