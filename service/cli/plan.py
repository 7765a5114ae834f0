"""`basestock plan`: reads the files, plans, writes the result and sums it up."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import basestock
from basestock import InputError
from basestock.hosting import (
    CANNOT_READ,
    FILE_DEFAULTS,
    Order,
    as_csv,
    as_workbook,
    listing,
    notes_of,
    renamed,
    request_from_files,
    rows_of,
)
from service.cli import messages
from service.cli.files import READING_OPTIONS, about_file, how_read, read_files, write_whole
from service.cli.plan_arguments import flag
from service.cli.plan_pool import PoolExecutor
from service.cli.progress_bar import progress_bar

SOME_FAILED = 1


def plan(options: argparse.Namespace, say: Callable[[str], None]) -> None:
    output = _checked_output(options)
    is_request = Path(options.history).suffix.lower() == ".json"
    request, notes = (_request_in(options), []) if is_request else _from_files(options)
    for note in notes:
        say(note)
    with progress_bar() as progress, PoolExecutor() as pool:
        result = basestock.plan(
            request, as_of=options.as_of, exact=options.exact, executor=pool, progress=progress
        )
    orders = rows_of(result, _option_flag)
    period = messages.PLANNED_PERIOD(
        period=result.period, first=result.as_of, last=result.period_end
    )
    summary = [period, *notes_of(result, _option_flag), *_summary(orders)]
    if output is None:
        sys.stdout.buffer.write(as_csv(orders).encode())
    elif output.suffix.lower() == ".xlsx":
        write_whole(output, as_workbook(orders, notes + summary))
    else:
        write_whole(
            output, as_csv(orders).encode("utf-8-sig")
        )  # The mark tells Excel the encoding.
    for line in summary + [messages.WROTE(output=output)] * bool(output):
        say(line)
    if orders and all(order.error for order in orders):
        raise InputError.at("", messages.NOTHING_PLANNED(error=orders[0].error))
    if any(order.error for order in orders):
        sys.stdout.flush()
        raise SystemExit(SOME_FAILED)


def _request_in(options: argparse.Namespace) -> dict[str, Any]:
    file = options.history
    for name in ("items", "answers", *FILE_DEFAULTS, *READING_OPTIONS):
        if getattr(options, name) is not None:
            given = "ITEMS" if name == "items" else flag(name)
            raise InputError.at(given, messages.NOT_FOR_A_REQUEST())
    try:
        request = json.loads(Path(file).read_bytes())
    except OSError as error:
        raise InputError.at(file, CANNOT_READ(cause=error.strerror)) from None
    except (ValueError, RecursionError) as error:
        raise InputError.at(file, messages.NOT_A_REQUEST(cause=error)) from None
    if not isinstance(request, dict):
        raise InputError.at(file, messages.NOT_A_REQUEST(cause=type(request).__name__))
    return request


def _from_files(options: argparse.Namespace) -> tuple[dict[str, Any], list[str]]:
    """The request, and what there is to say of the files."""
    sales, items = read_files(options, options.items)
    defaults = {name: getattr(options, name) for name in FILE_DEFAULTS}
    try:
        request, warnings = request_from_files(sales, items, options.as_of, defaults)
    except InputError as error:
        fault = error.errors[0]
        if fault.field == "as_of":
            raise InputError.at(flag("as_of"), fault.message) from None
        file = options.items if fault.field == "items" else options.history
        raise InputError(*about_file(file, error)) from None
    notes = [renamed(each, flag) for each in warnings]
    return request, [how_read(sales), *notes]


def _checked_output(options: argparse.Namespace) -> Path | None:
    """Before the work, which may be long."""
    if options.output is None:
        return None
    path = Path(options.output)
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError.at("--output", messages.BAD_OUTPUT_NAME())
    if not path.parent.is_dir():
        raise InputError.at("--output", messages.NO_OUTPUT_FOLDER(folder=path.parent))
    inputs = [Path(name) for name in (options.history, options.items) if name]
    if path.exists() and any(each.exists() and each.samefile(path) for each in inputs):
        raise InputError.at("--output", messages.OUTPUT_IS_INPUT())
    return path


def _option_flag(name: str) -> str:
    return flag(name) if name in ("as_of", "recent", "keep", "ignore", "duplicates") else name


def _summary(orders: list[Order]) -> Iterator[str]:
    planned = [order for order in orders if not order.error]

    def items(rows: list[Order]) -> list[str]:
        return list(dict.fromkeys(order.item for order in rows))

    yield (
        messages.PLAN_SUMMARY(
            planned=len(items(planned)),
            items=len(items(orders)),
            ordering=len(items([o for o in planned if o.order])),
            marked=len(items([o for o in planned if o.check])),
        )
    )
    if failed := items([order for order in orders if order.error]):
        yield messages.NOT_PLANNED(items=listing(failed))
    if assumed := dict.fromkeys(a for o in planned for a in o.assumed.split("; ") if a):
        yield messages.VALUES_ASSUMED(values="; ".join(list(assumed)[:12]))
    if unknown := items([order for order in planned if order.stock is None]):
        yield (messages.ITEMS_WITHOUT_STOCK(count=len(unknown)))
