"""`basestock plan`: reads the files, plans, writes the result and sums it up."""

import argparse
import re
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from basestock.catalogue.orders import Order
from basestock.catalogue.output import as_csv, as_workbook
from basestock.files.items.reading import Name, read_items
from basestock.files.sales.options import Options
from basestock.files.sales.reading import Histories, read_histories
from basestock.files.tables.cells import listing
from basestock.hosting import MAX_FILE_BYTES
from service.cli.plan_arguments import ITEM_FILE_OPTIONS, STAGE_FLAGS, flag
from service.cli.plan_pool import plan_all
from service.cli.progress_bar import progress_bar
from solver import InputError

SOME_FAILED = 1


def plan(options: argparse.Namespace, say: Callable[[str], None]) -> None:
    output = _checked_output(options)
    with _about(options.history, Options._fields):
        asked = Options(*(getattr(options, name) for name in Options._fields))
        found = read_histories(_read(options.history), asked)
    notes = [_how_read(found), *(_as_flags(each, Options._fields) for each in found.warnings)]
    items = None
    if options.items:
        with _about(options.items, ITEM_FILE_OPTIONS, "items_"):
            given = {name: getattr(options, f"items_{name}") for name in ITEM_FILE_OPTIONS}
            items, warnings = read_items(_read(options.items), found.read_as["bucket"], **given)
        notes += [_as_flags(each, ITEM_FILE_OPTIONS, "items_") for each in warnings]
    for note in notes:
        say(note)
    with progress_bar() as progress:
        orders = plan_all(found.items, items, _defaults(options), progress)
    orders = [o._replace(warnings=_as_flags(o.warnings, ["recent"])) for o in orders]
    summary = list(_summary(orders))
    if output is None:
        sys.stdout.buffer.write(as_csv(orders).encode())
    elif output.suffix.lower() == ".xlsx":
        _write(output, as_workbook(orders, notes + summary))
    else:
        _write(output, as_csv(orders).encode("utf-8-sig"))  # The mark tells Excel the encoding.
    for line in summary + [f"Wrote {output}."] * bool(output):
        say(line)
    if all(order.error for order in orders):
        raise InputError.at("", f"No item could be planned. The first error: {orders[0].error}")
    if any(order.error for order in orders):
        sys.stdout.flush()
        raise SystemExit(SOME_FAILED)


def _checked_output(options: argparse.Namespace) -> Path | None:
    """Before the work, which may be long."""
    if options.output is None:
        return None
    path = Path(options.output)
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError.at("--output", "Give a name that ends in .xlsx or .csv.")
    if not path.parent.is_dir():
        raise InputError.at("--output", f"There is no folder {path.parent}.")
    inputs = [Path(name) for name in (options.history, options.items) if name]
    if path.exists() and any(each.exists() and each.samefile(path) for each in inputs):
        raise InputError.at("--output", "That would overwrite an input file. Give another name.")
    return path


def _read(name: str) -> bytes:
    try:
        with Path(name).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError.at("file", f"Cannot read the file: {error.strerror}.") from None


def _write(path: Path, content: bytes) -> None:
    """A failure leaves the earlier file whole."""
    draft = path.with_name(f".{path.name}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        if draft.exists():
            draft.unlink()
        raise InputError.at(str(path), f"Cannot write the file: {error.strerror}.") from None


@contextmanager
def _about(file: str, names: Collection[str], prefix: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        field, message = error.errors[0]
        message = _as_flags(message, names, prefix)
        if field in names and (cure := flag(prefix + field)) not in message:
            message += f" See {cure}."
        if field == "date" and "usual name" in message:
            message += " If this is the item file, name the past sales first."
        raise InputError.at(file, message) from None


def _as_flags(message: str, names: Collection[str], prefix: str = "") -> str:
    return re.sub(rf"\b({'|'.join(names)})=", lambda m: f"{flag(prefix + m[1])}=", message)


def _defaults(options: argparse.Namespace) -> dict[Name, float]:
    whole = {(name, 0): getattr(options, name) for name in ("fill_rate", "backorder_cost", "unit")}
    return {name: value for name, value in whole.items() if value is not None} | {
        (name, stage): value
        for name in STAGE_FLAGS
        for stage, value in enumerate(getattr(options, name) or (), start=1)
    }


def _how_read(found: Histories) -> str:
    read_as, buckets = found.read_as, found.buckets
    shown = [name for name in Options._fields if read_as.get(name) and name != "bucket"]
    return (
        f"Read {len(found.items):,} items over {len(buckets):,} {read_as['bucket'] or 'period'}s, "
        f"{buckets[0]} to {buckets[-1]} ({'; '.join(f'{n}: {read_as[n]}' for n in shown)})."
    )


def _summary(orders: list[Order]) -> Iterator[str]:
    planned = [order for order in orders if not order.error]

    def items(rows: list[Order]) -> list[str]:
        return list(dict.fromkeys(order.item for order in rows))

    yield (
        f"Planned {len(items(planned)):,} of {len(items(orders)):,} items: "
        f"{len(items([o for o in planned if o.order])):,} with an order, "
        f"{len(items([o for o in planned if o.warnings])):,} with warnings."
    )
    if failed := items([order for order in orders if order.error]):
        yield f"Not planned: {listing(failed)}. The `error` column says why."
    if assumed := dict.fromkeys(a for o in planned for a in o.assumed.split("; ") if a):
        yield f"Assumed where not given: {'; '.join(list(assumed)[:12])}. See the `assumed` column."
    if unknown := items([order for order in planned if order.stock is None]):
        yield (
            f"STOCK NOT GIVEN for {len(unknown):,} of them, so their orders start from 0. Before "
            "you order, give an item file with the columns `item` and `stock`, or --stock 0 if "
            "they have none."
        )
