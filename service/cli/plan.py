"""`basestock plan`: reads the files, plans, writes the result and sums it up."""

import argparse
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import basestock
from basestock import InputError
from basestock.hosting import (
    ITEM_FILE_OPTIONS,
    Histories,
    Naming,
    Options,
    Order,
    as_csv,
    as_workbook,
    listing,
    renamed,
    rows_of,
)
from service.cli import messages
from service.cli.plan_arguments import STAGE_FLAGS, flag
from service.cli.plan_pool import PoolExecutor
from service.cli.progress_bar import progress_bar

SOME_FAILED = 1


def plan(options: argparse.Namespace, say: Callable[[str], None]) -> None:
    output = _checked_output(options)
    with _about(options.history, Options._fields):
        asked = {name: getattr(options, name) for name in Options._fields}
        sales = basestock.read_sales(options.history, **asked)
    notes = [_how_read(sales), *(renamed(each, flag) for each in sales.warnings)]
    items = None
    if options.items:
        with _about(options.items, ITEM_FILE_OPTIONS, _item_flag):
            asked = {name: getattr(options, f"items_{name}") for name in ITEM_FILE_OPTIONS}
            items = basestock.read_items(options.items, **asked)
            notes += [renamed(w, _item_flag) for w in items.warnings_for(sales.read_as["bucket"])]
    for note in notes:
        say(note)
    names = ("fill_rate", "backorder_cost", "unit", *STAGE_FLAGS)
    defaults = {name: getattr(options, name) for name in names}
    with progress_bar() as progress, PoolExecutor() as pool:
        result = basestock.plan(sales, items, defaults=defaults, executor=pool, progress=progress)
    orders = rows_of(result, lambda name: flag(name) if name == "recent" else name)
    summary = list(_summary(orders))
    if output is None:
        sys.stdout.buffer.write(as_csv(orders).encode())
    elif output.suffix.lower() == ".xlsx":
        _write(output, as_workbook(orders, notes + summary))
    else:
        _write(output, as_csv(orders).encode("utf-8-sig"))  # The mark tells Excel the encoding.
    for line in summary + [messages.WROTE(output=output)] * bool(output):
        say(line)
    if all(order.error for order in orders):
        raise InputError.at("", messages.NOTHING_PLANNED(error=orders[0].error))
    if any(order.error for order in orders):
        sys.stdout.flush()
        raise SystemExit(SOME_FAILED)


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


def _write(path: Path, content: bytes) -> None:
    """A failure leaves the earlier file whole."""
    draft = path.with_name(f".{path.name}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        if draft.exists():
            draft.unlink()
        raise InputError.at(str(path), messages.CANNOT_WRITE(cause=error.strerror)) from None


@contextmanager
def _about(file: str, options: Collection[str], naming: Naming = flag) -> Iterator[None]:
    """Puts the file's name on an error, and points to the flag that mends it."""
    try:
        yield
    except InputError as error:
        fault, mentioned = error.errors[0], set[str]()

        def noting(name: str) -> str:
            mentioned.add(name)
            return naming(name)

        parts = [renamed(fault.message, noting)]
        if fault.field in options and fault.field not in mentioned:
            parts.append(messages.SEE_FLAG(flag=naming(fault.field)))
        if (fault.field, fault.code) == ("date", "column-not-found"):
            parts.append(messages.FILES_MAY_BE_SWAPPED())
        raise InputError.at(file, " ".join(parts)) from None


def _item_flag(name: str) -> str:
    return flag(f"items_{name}" if name in ITEM_FILE_OPTIONS else name)


def _how_read(found: Histories) -> str:
    read_as, buckets = found.read_as, found.buckets
    shown = [name for name in Options._fields if read_as.get(name) and name != "bucket"]
    return messages.HOW_READ(
        items=len(found.items),
        periods=len(buckets),
        period=read_as["bucket"] or "period",
        first=buckets[0],
        last=buckets[-1],
        settings="; ".join(f"{n}: {read_as[n]}" for n in shown),
    )


def _summary(orders: list[Order]) -> Iterator[str]:
    planned = [order for order in orders if not order.error]

    def items(rows: list[Order]) -> list[str]:
        return list(dict.fromkeys(order.item for order in rows))

    yield (
        messages.PLAN_SUMMARY(
            planned=len(items(planned)),
            items=len(items(orders)),
            ordering=len(items([o for o in planned if o.order])),
            warned=len(items([o for o in planned if o.warnings])),
        )
    )
    if failed := items([order for order in orders if order.error]):
        yield messages.NOT_PLANNED(items=listing(failed))
    if assumed := dict.fromkeys(a for o in planned for a in o.assumed.split("; ") if a):
        yield messages.VALUES_ASSUMED(values="; ".join(list(assumed)[:12]))
    if unknown := items([order for order in planned if order.stock is None]):
        yield (messages.ITEMS_WITHOUT_STOCK(count=len(unknown)))
