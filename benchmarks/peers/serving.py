"""The service on loopback, by the clock, with keys, metrics and the log on. Peaks are a server's.

The client is the standard library's, on one connection that is kept alive. It is the lightest in
Python: a heavier one would slow single look-ups, and so flatter the batch.
"""

import json
import random
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from time import perf_counter, sleep
from typing import Any

import psutil

from benchmarks.catalogue import item, running
from benchmarks.lookups import ITEMS, KEY, load, route_that_does_nothing
from benchmarks.memory import peak_bytes
from benchmarks.peers.environments import peer
from benchmarks.peers.rows import Data, Row, check, interleaved, median_seconds, unseen
from benchmarks.peers.solvers import TWO_STAGES, quantecon_at_its_best
from solver import solve
from tests.support.servers import Service
from tests.support.solves import batch_of

_POLICIES, _SINGLES = 1_000, 1_000
_ROUNDS, _LOAD_SECONDS = 7, 1
_POOL_WARM_SECONDS = 5  # The pool loads its compiled code in its first seconds.


def new_model() -> list[Row]:
    with running(api_keys=KEY) as service, _client(service) as send, peer("quantecon") as call:
        run, _ = quantecon_at_its_best(call)
        sleep(_POOL_WARM_SECONDS)
        replies = []

        def post() -> None:
            replies.append(json.loads(send("/solve", json.dumps(unseen(TWO_STAGES)).encode())))

        ours = partial(median_seconds, post, 0.3, perf_counter)
        times = interleaved(_ROUNDS, ours, lambda: run()["seconds"])
        check(len({each["id"] for each in replies}) == len(replies), "a model was not new")
        check(replies[-1]["cost"] == solve(replies[-1]["model"]).cost, "the library disagrees")
        peaks = _peak(service), run()["peak_bytes"]
    return [Row("POST /solve: QuantEcon, build and solve", *times, least=30, peaks=peaks)]


def look_up() -> list[Row]:
    with running(api_keys=KEY) as service, route_that_does_nothing() as (idle_url, idle_pid):
        path = _path({"id": service.solve(TWO_STAGES)["id"], "x1": 8, "x2": 8})
        orders = tuple(service.http.get(path).json()["orders"])
        check(orders == solve(TWO_STAGES).action([8, 8]).orders, "the library disagrees")
        sleep(_POOL_WARM_SECONDS)
        sides = (partial(_under_wrk, url + path) for url in (service.url, idle_url))
        times = interleaved(_ROUNDS, *sides)
        peaks = _peak(service), peak_bytes(idle_pid)
    return [Row("GET /action under wrk: a route that does nothing", *times, 0.85, None, peaks)]


def batch() -> list[Row]:
    with running(api_keys=KEY) as service, _client(service) as send:
        posted = json.dumps(batch_of(map(item, range(_POLICIES)))).encode()
        ids = [each["id"] for each in json.loads(send("/solve/batch?wait=600", posted))["items"]]
        draw = random.Random(1).randint
        # Stage 2 holds no more than the smallest of the capacities, so all are in the band.
        items = [
            {"key": n, "id": ids[n % _POLICIES], "x1": draw(-10, 60), "x2": draw(0, 6)}
            for n in range(ITEMS)
        ]

        def together() -> list[Data]:
            return json.loads(send("/actions", json.dumps({"items": items}).encode()))["items"]

        def singly() -> list[Data]:
            return [{"key": i["key"]} | json.loads(send(_path(i))) for i in items[:_SINGLES]]

        answers = together()
        check(all("orders" in each for each in answers), "some items failed")
        check(answers[:_SINGLES] == singly(), "the batch and the single look-ups disagree")
        sleep(_POOL_WARM_SECONDS)
        sending = partial(send, "/actions", json.dumps({"items": items}).encode())
        ours, singles, served, under_wrk = interleaved(
            _ROUNDS,
            lambda: median_seconds(together, 0.3, perf_counter) / ITEMS,
            lambda: median_seconds(singly, 0, perf_counter) / _SINGLES,
            lambda: median_seconds(sending, 0.3, perf_counter) / ITEMS,
            partial(_under_wrk, service.url + _path(items[0])),
        )
        peaks = (_peak(service),)
    return [
        Row("POST /actions, an item: look-ups one by one", ours, singles, 15, None, peaks),
        Row("  without the client's JSON: look-ups under wrk", served, under_wrk),
    ]


@contextmanager
def _client(service: Service) -> Iterator[Callable[..., bytes]]:
    last_used = perf_counter()

    def send(path: str, body: bytes | None = None) -> bytes:
        nonlocal last_used
        if perf_counter() - last_used > 3:  # The server drops a connection that is idle for 5 s.
            connection.close()
        connection.request("POST" if body else "GET", path, body, {"X-API-Key": KEY})
        reply = connection.getresponse()
        content, last_used = reply.read(), perf_counter()
        if reply.status != 200:
            raise ValueError(f"{path} answered {reply.status}: {content[:200]!r}")
        return content

    with closing(HTTPConnection(service.url.removeprefix("http://"))) as connection:
        yield send


def _path(asked: dict[str, Any]) -> str:
    return "/policy/{id}/action?x1={x1}&x2={x2}".format_map(asked)


def _under_wrk(url: str) -> float:
    return 1 / load(url, _LOAD_SECONDS).rate


def _peak(service: Service) -> int:
    """With its pool."""
    main = psutil.Process(service.process.pid)
    return sum(peak_bytes(each.pid) for each in [main, *main.children()])
