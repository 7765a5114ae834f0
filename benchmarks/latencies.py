"""The waits that a user notices: `python -m benchmarks.latencies [WORD ...]`.

Each is a median, by the clock. A launch is set against a Python that only imports what it cannot
do without, and the others against a ceiling in seconds.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from functools import partial

from benchmarks.catalogue import running
from benchmarks.harness import Case, Timed, run
from benchmarks.sizes import HORIZONS, SPREADS, Data, Size, model_of, solved
from solver import solve
from tests.support.servers import ROOT

_REPEATS = 5


def model(mean: float, loads: tuple[float, ...], lead_times: tuple[int, ...] = ()) -> Data:
    size = Size("", 0, mean, loads, lead_times)
    return model_of(size, SPREADS["narrow"], HORIZONS["discounted"])


def first_overstocked_look_up(mean: int, periods_of_stock: int) -> Timed:
    def once() -> float:
        policy, stock = solve(model(mean, (0.87, 0.87))), [mean // 2, periods_of_stock * mean]
        seconds = timeit.timeit(partial(policy.action, stock), number=1)
        if policy.action(stock).optimality != "exact":
            raise ValueError("the orders are not exact")
        return seconds

    return _median(once)


def solving(data: Data, method: str) -> Timed:
    if not (how := solved(data, "exact").note).startswith(f"{method}, exact"):
        raise ValueError(f"it was solved by {how}")
    return _median(lambda: timeit.timeit(partial(solve, data), number=1), 3)


def launch_service() -> Timed:
    """Until the reply to a first `POST /solve`, with an empty store."""

    def once() -> float:
        started = timeit.default_timer()
        with running() as service:
            service.solve(model(20, (0.87, 0.87)))
            return timeit.default_timer() - started

    return _launches(once)


def launch_python(*arguments: str) -> Timed:
    command = partial(subprocess.check_output, [sys.executable, *arguments], cwd=ROOT)
    return _launches(lambda: timeit.timeit(command, number=1))


def _launches(once: Callable[[], float]) -> Timed:
    """With bytecode cached, as it is from the second launch of an installation."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = folder
        once()
        return _median(once)


def _median(once: Callable[[], float], repeats: int = _REPEATS) -> Timed:
    seconds = statistics.median(once() for _ in range(repeats))
    return Timed(seconds, f"{seconds * 1e3:,.1f} ms")


def _solve_command(example: str) -> Callable[[], Timed]:
    return partial(launch_python, "-m", "service", "solve", f"examples/{example}.json")


def _launch_case(name: str, launch: Callable[[], Timed], imports: str, most: float) -> Case:
    floor = partial(launch_python, "-c", f"import {imports}; from pydantic import BaseModel")
    return Case(f"launch, {name}", launch, floor, most)


CASES = [
    *(
        Case(
            f"overstock, first look-up, mean {mean:,}, {periods} periods of stock",
            partial(first_overstocked_look_up, mean, periods),
            1,
        )
        for mean in (20, 1_000)
        for periods in (3, 30)
    ),
    *(
        Case(
            f"lanes, mean {mean:,}, supplier lead time {lead_time}",
            partial(solving, model(mean, (0.85, 0.85), (0, lead_time)), "lanes"),
            seconds,
        )
        for mean, lead_time, seconds in ((100, 4, 2), (100, 8, 10), (1_000, 2, 2), (1_000, 6, 10))
    ),
    *(
        Case(f"grid, K2 < K1, mean {mean}", partial(solving, model(mean, (0.7, 0.85)), "grid"), 30)
        for mean in (20, 50, 200)
    ),
    _launch_case("the service", launch_service, "fastapi, scipy.special, uvicorn", 2),
    _launch_case("basestock solve, listed demand", _solve_command("table1"), "numpy", 2),
    _launch_case("basestock solve, Poisson", _solve_command("lead_time"), "scipy.special", 2),
]

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(run(CASES))
