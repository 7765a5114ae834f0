"""Runs each case in a fresh process, and reports its time and peak memory as ratios."""

import argparse
import multiprocessing
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple, TypeVar

from benchmarks.memory import peak_bytes

GB = 10**9

T = TypeVar("T")
Work = Callable[[], object]


class Case(NamedTuple):
    """`work` must pickle, and raise if its answer is wrong; what it returns is printed.

    `against` is a target in seconds, or other work to time in the same run. The case passes if
    the ratio to that is at most `most`. `warm_up` runs first in the same process, off the clock.
    """

    name: str
    work: Work
    against: float | Work
    most: float = 1.0
    memory: float = GB
    warm_up: Work | None = None


class Timed(NamedTuple):
    """What work returns when it has timed the part that counts itself."""

    seconds: float
    note: str | None = None


class Measurement(NamedTuple):
    seconds: float
    peak_bytes: int
    note: str


def in_fresh_process(work: Callable[[], T]) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(work).result()


def measure(work: Work, warm_up: Work | None = None) -> Measurement:
    return in_fresh_process(partial(_measure_here, work, warm_up))


def chosen_names(
    names: Sequence[str], about: str, arguments: Sequence[str] | None = None
) -> list[str]:
    """Those that the command line asks for."""
    parser = argparse.ArgumentParser(description=about, epilog="Cases: " + "; ".join(names))
    parser.add_argument("words", nargs="*", help="run the cases whose names hold all of these")
    words = parser.parse_args(arguments).words
    if not (chosen := [name for name in names if all(word in name for word in words)]):
        parser.error("no case matches. They are: " + "; ".join(names))
    return chosen


def run(cases: Sequence[Case], arguments: Sequence[str] | None = None) -> int:
    """The command line of a benchmark. The exit status is 1 if a case fails or misses a target."""
    about = "Ratios above 1 are over the target or baseline."
    names = chosen_names([case.name for case in cases], about, arguments)
    chosen = [case for case in cases if case.name in names]
    width = max(len(case.name) for case in chosen)
    print(f"{'Case':<{width}}  Seconds   Ratio  Peak MB   Ratio")
    missed = 0
    for case in chosen:
        passed, line = _judge(case)
        missed += not passed
        print(f"{case.name:<{width}}  {line}", flush=True)
    return int(missed > 0)


def _judge(case: Case) -> tuple[bool, str]:
    try:
        seconds, peak, note = measure(case.work, case.warm_up)
        against = case.against
        baseline = measure(against, case.warm_up).seconds if callable(against) else against
    except Exception as error:  # One broken case must not hide the others.
        return False, f"FAILED with {type(error).__name__}: {error}"
    passed = seconds <= case.most * baseline and peak <= case.memory
    return passed, (
        f"{seconds:7.3f}  {seconds / baseline:6.3f}  {peak / 1e6:7.0f}  {peak / case.memory:6.3f}"
        f"  {'ok' if passed else 'MISSED'}  {note}"
    )


def _measure_here(work: Work, warm_up: Work | None) -> Measurement:
    if warm_up:
        warm_up()
    started = time.perf_counter()
    note = work()
    seconds = time.perf_counter() - started
    if isinstance(note, Timed):
        seconds, note = note
    return Measurement(seconds, peak_bytes(), "" if note is None else str(note))
