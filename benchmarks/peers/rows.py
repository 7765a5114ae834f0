"""What a comparison reports, and how its sides are timed."""

import itertools
import math
import statistics
from collections.abc import Callable
from time import process_time
from typing import Any, NamedTuple

from solver import solve

Data = dict[str, Any]

HEADING = f"{'':<52}{'Ours':>10}{'Against':>10}{'Ratio':>9}  {'Target':<18}{'Peak MB':>13}"

_nudges = itertools.count()


class Row(NamedTuple):
    """With `least` the ratio is theirs over ours, a speed-up; with `most`, ours over theirs."""

    name: str
    ours: float
    theirs: float
    least: float | None = None
    most: float | None = None
    peaks: tuple[float, ...] = ()
    note: str = ""
    in_bytes: bool = False

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs if self.most else self.theirs / self.ours

    @property
    def is_met(self) -> bool:
        return (self.least or 0) <= self.ratio <= (self.most or math.inf)

    def __str__(self) -> str:
        target = f"≥ {self.least:,}" if self.least else f"≤ {self.most}" if self.most else ""
        verdict = target and ("ok" if self.is_met else "MISSED")
        sides = (self.ours, self.theirs)
        ours, theirs = (f"{each / 1e6:.3g} MB" if self.in_bytes else span(each) for each in sides)
        peaks = " / ".join(f"{each / 1e6:.0f}" for each in self.peaks)
        return (
            f"{self.name:<52}{ours:>10}{theirs:>10}{self.ratio:>9,.{2 * (self.ratio < 100)}f}  "
            f"{target:<10}{verdict:<8}{peaks:>13}  {self.note}"
        ).rstrip()


def span(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= 0.9995 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def interleaved(rounds: int, *sides: Callable[[], float]) -> list[float]:
    """The median of each side. They take turns, so that a slow spell falls on all of them."""
    turns = [[side() for side in sides] for _ in range(rounds)]
    return [statistics.median(times) for times in zip(*turns, strict=True)]


def median_seconds(
    work: Callable[[], object], spend: float = 0.1, clock: Callable[[], float] = process_time
) -> float:
    """The median of as many calls as fit in `spend` seconds, and of one at least."""
    times, until = [], clock() + spend
    while (started := clock()) < until or not times:
        work()
        times.append(clock() - started)
    return statistics.median(times)


def unseen(model: Data) -> Data:
    """The same work, with a mean demand so slightly new that no cache can know it."""
    mean = model["demand"]["mean"] * (1 + 1e-10 * next(_nudges))
    return model | {"demand": model["demand"] | {"mean": mean}}


def solve_seconds(model: Data, spend: float = 0.1) -> float:
    """From plain data to the levels and the cost."""

    def work() -> object:
        policy = solve(unseen(model))
        return policy.base_stock, policy.cost

    return median_seconds(work, spend)


def check(agrees: bool, disagreement: str) -> None:
    if not agrees:
        raise ValueError(disagreement)
