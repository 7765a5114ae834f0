"""Look-ups that have to build, on real processes."""

import json
import math
import select
import socket
import time
from contextlib import ExitStack
from urllib.parse import urlencode

import psutil
import pytest

import solver
from tests.support.servers import eventually
from tests.support.solves import children_of, has_ended, small

pytestmark = pytest.mark.faults


def seasonal(mean, backorder_cost=9):
    """Its overstock takes about a second at a mean of 300, and several at 1,000."""
    means = (round(mean * (1 + 0.3 * math.sin(week / 8.3))) for week in range(52))
    seasons = [{"type": "gamma", "mean": each, "std": 0.3 * mean} for each in means]
    return {
        "stages": [{"holding_cost": 1, "capacity": 1.2 * mean}, {"holding_cost": 0.5}],
        "backorder_cost": backorder_cost,
        "demand": {"type": "seasonal", "seasons": seasons},
        "horizon": {"type": "average"},
    }


def test_what_is_built_serves_other_processes(start_service, redis_server):
    first, second = (start_service(redis_url=redis_server.url) for _ in range(2))
    policy_id = first.solve(model := seasonal(300))["id"]
    path, key = f"/policy/{policy_id}/action?x1=0&state=1", f"basestock:tables:{policy_id}"
    assert second.http.get(f"{path}&x2=5").status_code == 200
    solved = eventually(lambda: redis_server.client.get(key))

    answer = first.http.get(f"{path}&x2=1500").json()
    assert answer["orders"] == list(solver.solve(model).action([0, 1500], state=1).orders)
    assert len(redis_server.client.get(key)) > len(solved)
    stores = redis_server.client.get("basestock:cache:clock")
    assert second.http.get(f"{path}&x2=1500").json() == answer
    assert redis_server.client.get("basestock:cache:clock") == stores  # It built nothing.

    item = {"id": policy_id, "x1": 0, "x2": 2500, "state": 1}

    def in_batch():
        reply = second.http.post("/actions?wait=0", json={"items": [item]})
        return reply.json()["items"][0].get("orders")

    assert eventually(in_batch) == [360, 0]  # Its work goes on between the calls.


def test_a_slow_look_up_has_the_limits_of_a_solve(start_service):
    roomy = start_service()
    path = f"/policy/{roomy.solve(seasonal(1000))['id']}/action?x1=0&state=1"
    time.sleep(0.2)  # for the tables to be stored
    strict = start_service(data_dir=roomy.data_dir, solve_seconds=1)
    reply = strict.http.get(f"{path}&x2=9000")
    assert reply.json()["type"].endswith("solve-failed")
    assert "BASESTOCK_SOLVE_SECONDS" in reply.json()["detail"]
    assert strict.http.get(f"{path}&x2=5").status_code == 200


@pytest.mark.parametrize("is_batch", [False, True])
def test_it_holds_up_no_cheap_call_and_ends_with_its_caller(start_service, is_batch):
    service = start_service(solve_processes=1)
    slow, cheap = (service.solve(each)["id"] for each in (seasonal(1000), small(0)))
    main = psutil.Process(service.process.pid)
    before, state = main.memory_info().rss, {"x1": 0, "x2": 12_000, "state": 1}

    body = json.dumps({"items": [state | {"id": slow}]}) if is_batch else ""
    line = "POST /actions" if is_batch else f"GET /policy/{slow}/action?{urlencode(state)}"
    head = f"{line} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"

    def cpu_seconds():
        return {each: each.cpu_times().user for each in children_of(service)}

    with ExitStack() as callers:
        start, address = cpu_seconds(), ("127.0.0.1", service.http.base_url.port)
        sockets = [callers.enter_context(socket.create_connection(address)) for _ in range(6)]
        for each in sockets:
            each.sendall((head + body).encode())
        eventually(lambda: any(s > start.get(p, 1.5) + 1.5 for p, s in cpu_seconds().items()))
        for path in f"{cheap}/cost?x1=0&x2=40", f"{slow}/cost?x1=0&x2=0&state=1":
            assert service.http.get(f"/policy/{path}").status_code == 200
        assert not select.select(sockets, [], [], 0)[0]  # They are all still waiting.
        working = children_of(service)
    eventually(lambda: any(map(has_ended, working)), 10)
    assert main.memory_info().rss < before + 50 * 2**20
