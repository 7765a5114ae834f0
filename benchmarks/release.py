"""CPU time beside the first release, in one run: `python -m benchmarks.release SALES.csv`.

The file has a row for each item: its code, and then a column for each week, of which 52 are read.
Both sides run `basestock plan` in this environment. What a plan of one item takes is left out.
"""

import csv
import io
import json
import math
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from functools import partial
from pathlib import Path

import psutil

from benchmarks.latencies import model
from benchmarks.peers.rows import HEADING, Row, check, interleaved
from service.jobs.environment import ONE_THREAD
from tests.support.servers import ROOT

RELEASE, WEEKS = "eaa6957", 52
# By the supplier's lead time: the target, and the release's sample, as every so many items.
PLANS = {None: (3, 4), 4: (20, 20), 8: (40, 50)}
_SOLVE = """
import json, sys, time, solver
small, large = json.loads(sys.argv[1])
solver.solve(small)
start = time.process_time()
print(solver.solve(large).cost, time.process_time() - start)
"""

Sales = list[list[str]]


def unpacked(folder: Path) -> Path:
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def environment(source: Path) -> dict[str, str]:
    return os.environ | ONE_THREAD | {"PYTHONPATH": str(source), "BASESTOCK_SOLVE_PROCESSES": "1"}


def stock_list(sales: Sales, wait: int | None) -> Sales:
    rows = [["item", "stock", "lead_time", "in_transit", "fill_rate"]]
    if wait:
        rows[0] += ["capacity", "stock2", "lead_time2", "in_transit2"]
    for key, *weeks in sales:
        mean = statistics.fmean(map(float, weeks))
        figures = [round(mean), 1, round(mean), 0.95]
        if wait:
            figures += [
                math.ceil(1.6 * mean),
                round(mean),
                wait,
                ";".join([str(round(mean))] * wait),
            ]
        rows.append([key, *map(str, figures)])
    return rows


def plan_seconds(source: Path, sales: Sales, wait: int | None) -> float:
    """Of the command and the processes that it starts."""
    heading = ["item", *(f"W{week}" for week in range(1, WEEKS + 1))]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("sales.csv", "stock.csv", "orders.csv")]
        for path, rows in zip(paths, ([heading, *sales], stock_list(sales, wait)), strict=False):
            with path.open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        command = [sys.executable, "-m", "service", "plan", *paths[:2], "-o", paths[2]]
        process = psutil.Popen(command, cwd=source, env=environment(source), stderr=subprocess.PIPE)
        seconds = {}
        while process.poll() is None:
            try:
                for each in (process, *process.children(recursive=True)):
                    seconds[each.pid] = sum(each.cpu_times()[:2])
            except psutil.Error:
                continue
            time.sleep(0.02)
        check(process.returncode == 0, process.stderr.read().decode())
    return sum(seconds.values())


def per_item(source: Path, sales: Sales, wait: int | None) -> float:
    whole, one = (plan_seconds(source, each, wait) for each in (sales, sales[:1]))
    return (whole - one) / (len(sales) - 1)


def lanes(release: Path) -> Row:
    models, costs = json.dumps([model(m, (0.85, 0.85), (0, w)) for m, w in ((10, 4), (100, 8))]), []

    def solve(source: Path) -> float:
        command = [sys.executable, "-c", _SOLVE, models]
        cost, seconds = subprocess.check_output(
            command, cwd=source, env=environment(source)
        ).split()
        costs.append(float(cost))
        return float(seconds)

    times = interleaved(3, partial(solve, ROOT), partial(solve, release))
    check(math.isclose(min(costs), max(costs), rel_tol=1e-6), "the costs differ")
    return Row("Lanes, mean 100, supplier lead time 8", *times, least=8)


def main(path: str) -> int:
    with Path(path).open(newline="") as file:
        sales = [row[: WEEKS + 1] for row in list(csv.reader(file))[1:]]
    print(HEADING, flush=True)
    with tempfile.TemporaryDirectory() as folder:
        release = unpacked(Path(folder))
        print(*(rows := [lanes(release)]), flush=True)
        for source in (release, ROOT):  # Compiles what each needs.
            plan_seconds(source, sales[:1], 4)
        for wait, (target, step) in PLANS.items():
            name = (
                f"A planned item, supplier lead time {wait}" if wait else "A planned item, one site"
            )
            times = per_item(ROOT, sales, wait), per_item(release, sales[::step], wait)
            rows.append(Row(name, *times, least=target))
            print(rows[-1], flush=True)
    return int(not all(row.is_met for row in rows))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
