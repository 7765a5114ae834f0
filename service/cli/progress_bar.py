"""Progress of the command's long work, on a terminal's standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 0.5
_WIDTH = 30


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None] | None]:
    """Shows nothing for brief work or in a log file, and leaves nothing behind."""
    if not sys.stderr.isatty():
        yield None
        return
    due, shown = time.monotonic() + _QUIET_SECONDS, ""

    def show(fraction: float) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            due = time.monotonic() + 0.1
            shown = f"Solving [{'#' * int(fraction * _WIDTH):<{_WIDTH}}] {fraction:4.0%}"
            print(f"\r{shown}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
