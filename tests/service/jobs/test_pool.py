"""Solves on the service's own processes. A suspended process stands for one that takes long."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from urllib.parse import urlsplit

import orjson
import psutil
import pytest

from service.limits import MAX_ANALYSES
from service.policies.examples import TABLE_1
from tests.support.replies import problem
from tests.support.servers import eventually
from tests.support.solves import (
    ENDLESS,
    LARGE,
    LONG,
    accept,
    batch_of,
    children_of,
    has_ended,
    small,
    until_running,
)

pytestmark = pytest.mark.faults


def test_equal_requests_at_once_cause_one_solve(service):
    with ThreadPoolExecutor(16) as clients:
        policies = list(clients.map(service.solve, [small(0.0161)] * 16))
    assert policies == [policies[0]] * 16
    assert service.log.count(f"Solved {policies[0]['id']}") == 1


def test_a_long_solve_reports_progress_blocks_nothing_and_outlives_its_process(start_service):
    service = start_service(solve_processes=1)
    (process,) = children_of(service)
    accepted = service.http.post("/solve?wait=0", json=LONG)
    assert (accepted.status_code, accepted.headers["retry-after"]) == (202, "1")
    location = accepted.headers["location"]
    assert location == f"/policy/{accepted.json()['id']}"

    until_running(service, location)
    process.suspend()
    try:
        assert service.http.get(location).json()["status"] == "running"
        assert service.http.post("/solve?wait=0.01", json=LONG).status_code == 202
        quick = service.solve(TABLE_1)["id"]
        assert service.http.get(f"/policy/{quick}/action?x1=8&x2=8").json()["orders"] == [7, 9]
    finally:
        process.kill()

    assert service.http.get(f"{location}?wait=30").json()["status"] == "solved"


def test_a_solve_whose_processes_keep_dying_says_so_and_can_be_posted_again(start_service):
    service = start_service(solve_processes=1)
    location = accept(service, ENDLESS)

    def kill_whatever_is_solving():
        reply = service.http.get(location)
        if reply.json()["status"] == "running":
            for process in children_of(service):
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        return reply.status_code != 202

    eventually(kill_whatever_is_solving)
    assert "Post the model again" in problem(service.http.get(location), 500)["detail"]
    accept(service, ENDLESS)


def test_a_solve_past_its_time_says_so_and_a_batch_is_told_once(start_service):
    service = start_service(solve_seconds=1)
    location = accept(service, ENDLESS)
    failure = problem(service.http.get(f"{location}?wait=50"), 500)
    assert "time limit of 1 seconds" in failure["detail"]
    assert problem(service.http.get(location), 500) == failure

    def post():
        return service.http.post("/solve/batch?wait=0", json=batch_of([ENDLESS])).json()["items"][0]

    assert post()["error"] == failure
    assert post()["status"] in ("queued", "running")


def test_a_solve_past_its_memory_says_so_and_spoils_no_other(start_service):
    service = start_service(solve_memory_mb=256)
    reply = service.http.post("/solve", json=LARGE)
    assert "memory limit of 256 MB" in problem(reply, 500)["detail"]
    assert service.solve(TABLE_1)["base_stock"] == [15, 27]


def test_a_full_queue_refuses_new_models_until_one_is_deleted(start_service):
    service = start_service(solve_processes=1, queue_length=1)
    (process,) = children_of(service)
    service.solve(TABLE_1)
    eventually(lambda: service.http.post("/solve?wait=0", json=ENDLESS).status_code == 202)
    location = accept(service, ENDLESS)
    until_running(service, location)

    for path, body in (("/solve", small(1)), ("/solve/batch", batch_of([small(1)]))):
        refusal = service.http.post(path, json=body)
        assert "limit of 1 unfinished" in problem(refusal, 429)["detail"]
        assert "retry-after" in refusal.headers
    assert service.solve(TABLE_1)["base_stock"] == [15, 27]

    with ThreadPoolExecutor(1) as client:
        waiting = client.submit(service.http.get, f"{location}?wait=50")
        assert service.http.delete(location).status_code == 204
        problem(waiting.result(), 404)
    eventually(lambda: has_ended(process), 10)
    problem(service.http.delete(location), 404)
    assert service.solve(small(1))["status"] == "solved"


def test_analyses_neither_pile_up_nor_outlive_their_callers(start_service):
    service = start_service(solve_processes=1)
    simulate = f"/policy/{service.solve(TABLE_1)['id']}/simulate"
    (process,) = children_of(service)
    process.suspend()
    study = orjson.dumps({"model": TABLE_1, "capacities": [10]})
    try:
        with ExitStack() as callers:
            for path, body in [("/capacity", study), (simulate, b"{}")] * (MAX_ANALYSES // 2 + 1):
                caller = socket.create_connection(("127.0.0.1", urlsplit(service.url).port))
                head = f"POST {path} HTTP/1.1\r\nHost: [::1]\r\nContent-Length: {len(body)}\r\n\r\n"
                callers.enter_context(caller).sendall(head.encode() + body)
            eventually(lambda: service.log.count('"status":429') == 2)
            assert str(MAX_ANALYSES) in problem(service.http.post(simulate), 429)["detail"]
        eventually(lambda: has_ended(process), 10)
    finally:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    assert service.http.post("/capacity", content=study).json()["best_capacity"] == 10


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_an_accepted_solve_is_taken_up_unasked_after_a_restart(start_service, ending):
    service = start_service()
    location = accept(service, LONG)
    processes = children_of(service)
    getattr(service.process, ending)()
    service.process.wait()
    eventually(lambda: all(map(has_ended, processes)))
    assert "Traceback" not in service.log and "Solved" not in service.log

    service.start()
    eventually(lambda: f"Solved {location.removeprefix('/policy/')}" in service.log)
    assert service.http.get(location).status_code == 200


def test_sigterm_answers_the_callers_that_are_waiting(start_service):
    service = start_service()
    location = accept(service, ENDLESS)
    with ThreadPoolExecutor(1) as client:
        waiting = client.submit(service.http.post, "/solve?wait=600", json=ENDLESS)
        until_running(service, location)
        service.process.terminate()
        assert waiting.result().headers["location"] == location
    service.process.wait(20)
    assert "Traceback" not in service.log
