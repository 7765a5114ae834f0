"""`POST /plans` on real processes: `python -m benchmarks.plans [WORD…]`.

Each plan has a service of its own, started off the clock. The clock runs from sending the request
to holding the reply. The harness's peak is the client's; the service's is in the note.
"""

import json
import math
import os
import sys
import time
from functools import partial
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.catalogue import Data, running
from benchmarks.harness import GB, Case, Timed, run
from benchmarks.memory import peak_bytes

WEEKS = 104
MOST_SECONDS = 60
MOST_MEMORY = 1.5 * GB
MOST_MIXED_MEMORY = 2 * GB
MOST_GROWTH = 12


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_bytes: int  # each process's own peak, added up: no less than the peak of all
    load: float

    def __str__(self) -> str:
        return (
            f"{self.seconds:.1f} s, service {self.cpu_seconds:.1f} s of CPU and "
            f"{self.peak_bytes / 1e6:.0f} MB, load {self.load:.1f}"
        )


def item(number: int) -> Data:
    """From 0.3 to 300 a week. A quarter have seasons, and a third come in packs."""
    random = np.random.default_rng(number)
    mean, days = 0.3 * 1_000 ** random.random(), int(random.integers(1, 43))
    swing = 0.5 * (number % 4 == 0) * np.sin(2 * np.pi * (np.arange(WEEKS) / 52 + random.random()))
    site = {
        "history": random.poisson(mean * (1 + swing) * random.gamma(16, 1 / 16, WEEKS)).tolist(),
        "lead_time_days": days,
        "on_hand": int(mean * random.uniform(0, 2 + days / 7)),
        "open_orders": [{"date": "2027-01-08", "quantity": int(mean)}] if number % 2 else [],
        "order_multiple": None if number % 3 else int(random.choice([6, 12, 24])),
    }
    return {"key": f"{number:06}", "sites": [site]}


def mixed_item(number: int, period: str) -> Data:
    """From 0.5 to 500 a week, lumpy, over a year. Half have a shop with a capacity and a warehouse.
    A third are bought in packs and a sixth with a minimum, from up to 60 days away."""
    random, days = np.random.default_rng(number), 1 if period == "day" else 7
    weekly, times = 0.5 * 1_000 ** random.random(), np.arange(0, 364, days)
    swing = 0.3 * (number % 5 == 0) * np.sin(2 * np.pi * (times / 364 + random.random()))
    weekdays = np.where(times % 7 == 5, 1.6, 0.9) if days == 1 else 1
    means = weekly * days / 7 * (1 + swing) * weekdays * random.gamma(8, 1 / 8, len(times))
    pack, lead_time = int(random.choice([6, 12, 24])), int(random.integers(1, 61))
    rules = [{"order_multiple": pack}] * 2 + [{"min_order": math.ceil(2 * weekly)}, {}, {}, {}]
    buying = rules[number // 2 % 6] | {"lead_time_days": lead_time}
    buying["in_transit"] = [int(weekly * lead_time / 7 * random.uniform(0.5, 1))]
    shop = {"history": random.poisson(means).tolist(), "on_hand": int(weekly * random.random())}
    capacity = math.ceil(1.6 * weekly * days / 7)
    if number % 2:
        shop |= {"name": "Shop", "source": "Depot", "capacity": capacity, "lead_time": 1}
        sites = [shop, {"name": "Depot", "on_hand": int(weekly * random.random())} | buying]
    else:
        sites = [shop | buying | ({"capacity": capacity} if number % 12 == 10 else {})]
    return {"key": f"{number:06}", "sites": sites}


def request_of(count: int, mixed: str | None = None) -> Data:
    """`mixed` is the period of a mixed catalogue."""
    items = [mixed_item(number, mixed) if mixed else item(number) for number in range(count)]
    return {"as_of": "2027-01-04", "period": mixed or "week", "items": items}


def planned(count: int, mixed: str | None = None, workers: int | None = None) -> Run:
    body = json.dumps(request_of(count, mixed))
    with running(workers) as service:
        main = psutil.Process(service.process.pid)
        cpu_before, started = cpu_seconds(main), time.perf_counter()
        reply = service.http.post("/plans?wait=20", content=body, timeout=900)
        while reply.status_code == 202:
            reply = service.http.get(f"/plans/{reply.json()['id']}?wait=20", timeout=900)
        seconds, cpu = time.perf_counter() - started, cpu_seconds(main) - cpu_before
        peak = sum(peak_bytes(each.pid) for each in [main, *main.children(recursive=True)])
    items = reply.raise_for_status().json()["items"]
    if sum(not each.get("error") for each in items) != count:
        raise ValueError("not every item was planned")
    return Run(seconds, cpu, peak, os.getloadavg()[0])


def cpu_seconds(main: psutil.Process) -> float:
    """User and system time, with that of the processes that have ended."""
    return sum(sum(each.cpu_times()[:4]) for each in [main, *main.children(recursive=True)])


def ten_thousand() -> Timed:
    small, large = planned(1_000), planned(10_000)
    growth = large.seconds / small.seconds
    note = f"{large}; {growth:.1f} times 1,000 items, which took {small}"
    if large.peak_bytes > MOST_MEMORY or growth > MOST_GROWTH:
        raise ValueError(note)
    return Timed(large.seconds, note)


def larger(count: int, mixed: str | None = None, workers: int | None = None) -> Timed:
    result = planned(count, mixed, workers)
    if mixed and result.peak_bytes > MOST_MIXED_MEMORY:
        raise ValueError(str(result))
    return Timed(result.seconds, str(result))


CASES = [
    Case("10,000 items, and growth", ten_thousand, MOST_SECONDS),
    Case("50,000 items", partial(larger, 50_000), 5 * MOST_SECONDS),
    *(Case(f"mixed, by the {p}", partial(larger, 10_000, p), 300) for p in ("week", "day")),
    Case("2 workers to 1", *(partial(larger, 10_000, "week", n) for n in (2, 1)), 1 / 1.7),
]

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(run(CASES))
