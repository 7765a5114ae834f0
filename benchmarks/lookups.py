"""Look-ups with and without the shortcut, and beside other work: `python -m benchmarks.lookups`.

Needs `wrk`. Keys, metrics and the log are on. The rates themselves are in `benchmarks.peers`.
"""

import itertools
import json
import random
import re
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import timeit
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import httpx
import psutil
from fastapi import FastAPI

from service.policies.examples import TABLE_1
from tests.support.servers import ROOT, Service, eventually

KEY = "benchmark"
SECONDS = 5
CONNECTIONS = 16
ITEMS = 10_000
CALLERS = 2
ROUNDS = 21
_MODEL_NUMBERS = itertools.count()
_MILLISECONDS = {"us": 0.001, "ms": 1, "s": 1000}

idle_app = FastAPI()


@idle_app.get("/policy/{id}/action")
async def nothing(id: str, x1: float, x2: float) -> None:
    return None


class Load(NamedTuple):
    rate: float
    p99_ms: float
    requests: int


def load(url: str, seconds: int = SECONDS) -> Load:
    options = ["-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "--latency", "--timeout", "30s"]
    report = subprocess.check_output(["wrk", *options, "-H", f"X-API-Key: {KEY}", url], text=True)
    if "Non-2xx" in report or "Socket errors" in report:
        raise RuntimeError(f"some look-ups failed:\n{report}")
    ((p99, unit),) = re.findall(r"99%\s+([\d.]+)(\w+)", report)
    (rate,) = re.findall(r"Requests/sec:\s+([\d.]+)", report)
    (requests,) = re.findall(r"(\d+) requests in", report)
    return Load(float(rate), float(p99) * _MILLISECONDS[unit], int(requests))


@contextmanager
def route_that_does_nothing() -> Iterator[tuple[str, int]]:
    """Its address and process id."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "uvicorn", "benchmarks.lookups:idle_app", f"--port={port}"]
    with subprocess.Popen([*command, "--log-level=warning", "--no-access-log"], cwd=ROOT) as server:
        try:
            eventually(lambda: _is_listening(port))
            yield f"http://127.0.0.1:{port}", server.pid
        finally:
            server.kill()


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def repeating(work: Callable[[], object]) -> Iterator[list[float]]:
    """Several callers do the work without a pause. Lists the seconds that each call took."""
    stop, seconds = threading.Event(), []

    def repeat() -> None:
        while not stop.is_set():
            seconds.append(timeit.timeit(work, number=1))

    with ThreadPoolExecutor(CALLERS) as threads:
        callers = [threads.submit(repeat) for _ in range(CALLERS)]
        try:
            yield seconds
        finally:
            stop.set()
        for each in callers:
            each.result()


def solve_new_model(client: httpx.Client, mean: int) -> None:
    model = {
        "stages": [stage | {"capacity": 1.05 * mean} for stage in TABLE_1["stages"]],
        "demand": {"type": "normal", "mean": mean, "std": mean / 4},
        "horizon": {"type": "finite", "periods": 52},
        "backorder_cost": 10 + next(_MODEL_NUMBERS) / 1000,
    }
    client.post("/solve?wait=600", json=model, timeout=600).raise_for_status()


def batch_of_look_ups(client: httpx.Client, policy_id: str) -> Callable[[], None]:
    draw = random.Random(1).randint
    items = [
        {"key": n, "id": policy_id, "x1": draw(0, 20), "x2": draw(0, 10)} for n in range(ITEMS)
    ]
    body = json.dumps({"items": items})

    def post() -> None:
        if client.post("/actions", content=body).content.count(b'"orders"') != ITEMS:
            raise RuntimeError("some items failed")

    return post


def compare(name: str, ours: float, baseline: float, note: str) -> None:
    print(f"{name:<42}{ours:>10,.1f}{baseline:>10,.1f}{ours / baseline:>7.2f}  {note}", flush=True)


def cpu_per_request(service: Service, path: str) -> float:
    """The server's, in microseconds. Unlike a rate, it depends little on the machine's load."""
    server = psutil.Process(service.process.pid)
    before = sum(server.cpu_times()[:2])
    requests = load(service.url + path, seconds=1).requests
    return (sum(server.cpu_times()[:2]) - before) / requests * 1e6


def measure_shortcut(service: Service, policy_id: str) -> None:
    # An id in capitals always goes to the route.
    paths = [f"/policy/{each}/action?x1=8&x2=8" for each in (policy_id.upper(), policy_id)]
    rounds = [[cpu_per_request(service, path) for path in paths] for _ in range(ROUNDS)]
    route, shortcut = map(statistics.median, zip(*rounds, strict=True))
    compare("CPU in µs, through the route", route, shortcut, "to the shortcut")


def measure(service: Service) -> None:
    policy_id = service.solve(TABLE_1)["id"]
    path = f"/policy/{policy_id}/action?x1=8&x2=8"
    alone = load(service.url + path)
    print(f"{'':<42}{'Ours':>10}{'Baseline':>10}{'Ratio':>7}")
    measure_shortcut(service, policy_id)
    batch = batch_of_look_ups(service.http, policy_id)
    for name, work in {
        "quick solves": partial(solve_new_model, service.http, 20),
        "long solves": partial(solve_new_model, service.http, 5_000),
        "POST /actions": batch,
    }.items():
        with repeating(work) as seconds:
            busy = load(service.url + path)
        note = f"to none; {len(seconds)} calls of {statistics.mean(seconds):.2f} s"
        compare(f"99th percentile in ms, with {name}", busy.p99_ms, alone.p99_ms, note)


def main() -> None:
    if not shutil.which("wrk"):
        sys.exit("This benchmark needs wrk on the PATH.")
    with tempfile.TemporaryDirectory() as folder:
        service = Service(Path(folder), api_keys=KEY).start()
        try:
            measure(service)
        finally:
            service.kill()


if __name__ == "__main__":
    main()
