import asyncio
import json

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from service.monitoring.requests import WatchRequests
from service.policies.examples import TABLE_1
from service.policies.ids import ID_PATTERN
from tests.support.replies import problem
from tests.support.servers import eventually


def logged(service, request_id):
    def entries():
        lines = service.log.split("\n")[:-1]
        return [e for e in map(json.loads, lines) if e.get("request_id") == request_id]

    return eventually(entries)


def counts(service):
    return {
        (s.labels["method"], s.labels["route"], s.labels["status"]): s.value
        for family in text_string_to_metric_families(service.http.get("/metrics").text)
        for s in family.samples
        if s.name == "basestock_request_seconds_count"
    }


def test_each_request_is_logged_under_the_id_of_its_reply(service, table_1):
    first, second = (service.http.get(f"{table_1}/action?x1=8&x2={x2}") for x2 in (8, -1))
    for reply in (first, second):
        (entry,) = logged(service, reply.headers["X-Request-ID"])
        assert (entry["route"], entry["status"]) == ("/policy/{id}/action", reply.status_code)
        assert f"/policy/{entry['policy']}" == table_1


def test_a_callers_id_is_kept_as_text(service):
    given = 'run 7", "level": "error\\n%s {0}'
    assert service.http.get("/no", headers={"X-Request-ID": given}).headers["X-Request-ID"] == given
    assert [entry["level"] for entry in logged(service, given)] == ["info"]


@pytest.mark.parametrize("given", [b"a" * 129, b"caf\xe9", b"a\tb"])
def test_an_id_that_is_not_short_plain_text_is_replaced(service, given):
    reply = service.http.get("/healthz", headers={"X-Request-ID": given})
    assert len(bytes.fromhex(reply.headers["X-Request-ID"])) == 8


def test_requests_are_counted_under_labels_that_no_caller_can_multiply(service):
    before = counts(service)
    for number, method in enumerate(["PROPFIND", "LOCK", "COPY"]):
        service.http.get(f"/policy/{number:032}/action")
        service.http.request(method, f"/nowhere/{number}")
    grown = {k: n - before.get(k, 0) for k, n in counts(service).items() if n != before.get(k)}
    assert grown == {
        ("GET", "/policy/{id}/action", "404"): 3,
        ("other", "other", "404"): 3,
        ("GET", "/metrics", "200"): 1,
    }


def test_solves_are_counted(start_service):
    service = start_service()
    service.solve(TABLE_1)
    service.solve(TABLE_1)
    lines = service.http.get("/metrics").text.splitlines()
    assert 'basestock_solve_seconds_count{ending="solved"} 1.0' in lines
    assert 'basestock_solve_seconds_count{ending="failed"} 0.0' in lines
    eventually(lambda: "basestock_queue_length 0.0" in service.http.get("/metrics").text)


def test_an_unexpected_fault_is_a_problem_with_an_id_and_its_cause_is_only_logged(caplog):
    async def broken(scope, receive, send):
        raise KeyError("the cause")

    transport = httpx.ASGITransport(WatchRequests(broken, ID_PATTERN))
    reply = asyncio.run(httpx.AsyncClient(transport=transport).get("http://127.0.0.1/"))
    assert "KeyError" not in str(problem(reply, 500))
    assert reply.headers["X-Request-ID"]
    assert "KeyError: 'the cause'" in caplog.text


def test_what_a_library_logs_in_a_pool_process_is_json_too(service):
    headers = {"Content-Type": "multipart/form-data"}
    assert service.http.post("/demand/history", content=b"a,b", headers=headers).is_client_error
    lines = service.log.split("\n")[:-1]
    assert "No boundary given" in [json.loads(line)["message"] for line in lines]
