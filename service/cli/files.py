"""The files of `plan` and `backtest`: reading them, their questions, and the saved answers."""

import argparse
import json
import shlex
from collections.abc import Iterator
from pathlib import Path

from basestock import FieldError, InputError
from basestock.hosting import (
    BETWEEN_COLUMNS,
    CANNOT_READ,
    ITEM_FILE_OPTIONS,
    REPEATABLE,
    Histories,
    Items,
    Naming,
    Options,
    listing,
    read_together,
    renamed,
    with_values,
)
from service.cli import messages
from service.cli.plan_arguments import flag

READING_OPTIONS = (*Options._fields, *(f"items_{name}" for name in ITEM_FILE_OPTIONS))
_FORMAT = {"format": "basestock-answers", "version": 1}
_MOST_CHOICES = 12


def read_files(
    options: argparse.Namespace, items_file: str | None
) -> tuple[Histories, Items | None]:
    path = Path(options.answers) if options.answers else None
    saved = _saved_answers(path) if path and path.exists() else {}
    answers = dict(saved)
    for name in READING_OPTIONS:
        if (given := getattr(options, name, None)) and name in REPEATABLE:
            earlier = saved[name].split(BETWEEN_COLUMNS) if name in saved else []
            answers[name] = BETWEEN_COLUMNS.join(dict.fromkeys([*earlier, *given]))
        elif given:
            answers[name] = given
    sales, items = read_together(options.history, items_file, answers)
    if isinstance(sales, InputError) or isinstance(items, InputError):
        raise InputError(
            *about_file(options.history, sales), *about_file(items_file or "", items, _item_flag)
        )
    if path and (answers != saved or not path.exists()):
        content = json.dumps(_FORMAT | {"answers": answers}, ensure_ascii=False, indent=2)
        write_whole(path, f"{content}\n".encode())
    return sales, items


def _saved_answers(path: Path) -> dict[str, str]:
    try:
        saved = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError.at(str(path), CANNOT_READ(cause=error.strerror)) from None
    except (ValueError, RecursionError):
        saved = None
    is_ours = isinstance(saved, dict) and _FORMAT.items() <= saved.items()
    answers = saved.get("answers") if is_ours else None
    if not isinstance(answers, dict) or not all(
        name in READING_OPTIONS and isinstance(value, str) for name, value in answers.items()
    ):
        raise InputError.at(str(path), messages.NOT_ANSWERS())
    return answers


def about_file(file: str, read: object, naming: Naming = flag) -> Iterator[FieldError]:
    """Each fault under the file's name, with the flags that mend it, ready to paste."""
    faults = read.errors if isinstance(read, InputError) else ()
    for fault in faults:
        mentioned = set[str]()

        def noting(name: str, mentioned: set[str] = mentioned) -> str:
            mentioned.add(name)
            return naming(name)

        parts = [renamed(with_values(fault.message, shlex.quote), noting)]
        if fault.field in READING_OPTIONS and fault.field not in mentioned:
            parts.append(messages.SEE_FLAG(flag=naming(fault.field)))
        if (fault.field, fault.code) == ("date", "column-not-found"):
            parts.append(messages.FILES_MAY_BE_SWAPPED())
        lines = [" ".join(parts)]
        for each in fault.params.get("choices", ())[:_MOST_CHOICES]:
            if str(each["value"]).isprintable():
                lines.append(f"    {naming(each['name'])}={shlex.quote(each['value'])}")
        if (
            fault is faults[-1]
            and fault.params.get("choices")
            and (names := fault.params.get("header"))
        ):
            lines.append(messages.ITS_COLUMNS(columns=listing(filter(None, names), len(names))))
        yield FieldError(file, "\n".join(lines))


def _item_flag(name: str) -> str:
    return flag(f"items_{name}" if name in ITEM_FILE_OPTIONS else name)


def how_read(found: Histories) -> str:
    sales, read_as = found.sales, found.sales.read_as
    shown = [name for name in Options._fields if read_as.get(name) and name != "bucket"]
    days = sorted(each.day.isoformat() for each in sales.days or ()) or sales.labels
    return messages.HOW_READ(
        items=len(sales.keys),
        first=days[0],
        last=days[-1],
        settings="; ".join(f"{n}: {read_as[n]}" for n in shown),
    )


def write_whole(path: Path, content: bytes) -> None:
    """A failure leaves the earlier file whole."""
    draft = path.with_name(f".{path.name}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        if draft.exists():
            draft.unlink()
        raise InputError.at(str(path), messages.CANNOT_WRITE(cause=error.strerror)) from None
