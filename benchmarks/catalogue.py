"""Solving through the API, on real processes: `python -m benchmarks.catalogue [WORD…]`.

Each case has a service of its own, started off the clock. The harness's peak is the client's.
"""

import os
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from benchmarks.harness import Case, Timed, run
from solver import solve
from tests.support.servers import RedisServer, Service, Worker
from tests.support.solves import batch_of, until_workers

Data = dict[str, Any]

BATCH = 10_000
MOST_GROWTH = 1.1


def item(number: int) -> Data:
    """Two stages, Poisson demand of 5 to 55, and 87% load or less. No two are alike."""
    mean = 5 + number * 0.618033988749 % 50
    return {
        "stages": [{"holding_cost": cost, "capacity": int(1.15 * mean) + 1} for cost in (1, 0.5)],
        "backorder_cost": 10,
        "demand": {"type": "poisson", "mean": mean},
        "horizon": {"type": "discounted", "discount": 0.99},
    }


@contextmanager
def running(workers: int | None = None, **settings: object) -> Iterator[Service]:
    """Embedded, or on Redis with that many workers."""
    with ExitStack() as stack:

        def folder() -> Path:
            return Path(stack.enter_context(tempfile.TemporaryDirectory()))

        if workers is not None:
            stack.callback((redis := RedisServer(folder()).start()).kill)
            settings["redis_url"] = redis.url
            for _ in range(workers):
                stack.callback(Worker(folder(), **settings).kill)
        stack.callback((service := Service(folder(), **settings).start()).kill)
        if workers:
            until_workers(service, workers)
        yield service


def solve_all(service: Service, models: Sequence[Data]) -> float:
    """The seconds that it takes."""
    started = time.perf_counter()
    reply = service.http.post("/solve/batch?wait=600", json=batch_of(models), timeout=900)
    seconds, items = time.perf_counter() - started, reply.raise_for_status().json()["items"]
    if len({each["id"] for each in items if each.get("status") == "solved"}) != len(models):
        raise ValueError("not every model was solved under an id of its own")
    if items[-1]["cost"] != solve(models[-1]).cost:
        raise ValueError("the service and the library disagree")
    return seconds


def catalogue(workers: int | None) -> Timed:
    with running(workers) as service:
        return Timed(solve_all(service, [item(number) for number in range(BATCH)]))


def long_solves(workers: int) -> Timed:
    longer = {
        "stages": [{"holding_cost": cost, "capacity": 2_200} for cost in (1, 0.5)],
        "demand": {"type": "normal", "mean": 2_000, "std": 400},
        "horizon": {"type": "finite", "periods": 1_000},
    }
    with running(workers) as service:
        return Timed(solve_all(service, [longer | {"backorder_cost": 10 + n} for n in range(10)]))


def memory_over_many_models() -> str:
    """Each batch is followed by look-ups, so that the cache of policies fills and turns over."""
    sizes = []
    with running(memory_cache_mb=16, store_cache_mb=16) as service:
        main = psutil.Process(service.process.pid)
        for start in range(0, 10 * BATCH, BATCH):
            body = batch_of(map(item, range(start, start + BATCH)))
            items = service.http.post("/solve/batch?wait=600", json=body, timeout=900).json()[
                "items"
            ]
            asked = [{"id": each["id"], "x1": 0, "x2": 0} for each in items[-2_000:]]
            service.http.post("/actions?wait=50", json={"items": asked}).raise_for_status()
            sizes.append(sum(each.memory_info().rss for each in [main, *main.children()]) / 1e6)
    note = "service and pool after each batch, MB: " + " ".join(f"{size:.0f}" for size in sizes)
    if sizes[-1] > MOST_GROWTH * sizes[2]:
        raise ValueError(note)
    return note


CASES = [
    Case("10,000 models, embedded", partial(catalogue, None), 60),
    Case("10,000 models, two workers", partial(catalogue, 2), 60),
    Case("long solves, 2 workers to 1", partial(long_solves, 2), partial(long_solves, 1), 1 / 1.7),
    Case("memory over 100,000 models", memory_over_many_models, 600),
]

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(run(CASES))
