"""The 202s of the analyses, on real processes."""

import json

import pytest

from service.http.problems import InvalidInput
from service.jobs.events import Failure
from service.policies.examples import TABLE_1
from solver import InputError
from solver.hosting import Template
from tests.support.replies import problem
from tests.support.servers import eventually
from tests.support.solves import ENDLESS, LONG, children_of, has_ended, until_running

pytestmark = pytest.mark.faults

SALES = b"item,W1,W2,W3\nA,1,2,3\n"
GOAL = {"model": {k: v for k, v in TABLE_1.items() if k != "backorder_cost"}, "target": 0.9}


def study(model):
    return {"model": model, "capacities": [10, 12]}


def defer(service, path, **body):
    reply = service.http.post(f"{path}?wait=0", **body)
    assert (reply.status_code, reply.headers.get("retry-after")) == (202, "1"), reply.text
    assert reply.json().keys() == {"id", "status", "progress"}
    assert reply.headers["location"] == f"/jobs/{reply.json()['id']}"
    return reply.headers["location"]


@pytest.mark.parametrize(
    ("path", "body", "status"),
    [
        ("/capacity", {"json": study(TABLE_1)}, 200),
        ("/fill-rate", {"json": GOAL}, 200),
        ("{policy}/simulate", {"json": {"periods": 1_000}}, 200),
        ("/demand/history", {"content": SALES}, 200),
        ("/demand/history", {"content": b"nothing to read"}, 422),
    ],
)
def test_a_job_ends_in_the_reply_of_the_plain_call(service, table_1, path, body, status):
    path = path.format(policy=table_1)
    plain = service.http.post(path, **body)
    assert plain.status_code == status
    location = defer(service, path, **body)
    for reply in (
        service.http.get(f"{location}?wait=50"),
        service.http.get(location),
        service.http.post(f"{path}?wait=50", **body),
    ):
        assert (reply.status_code, reply.json()) == (status, plain.json())
        assert reply.headers["content-type"] == plain.headers["content-type"]
    assert service.http.delete(location).status_code == 204
    assert problem(service.http.get(location), 404)["type"].endswith("unknown-job")
    problem(service.http.delete(location), 404)


def test_a_bad_request_is_refused_and_gets_no_job(service):
    problem(service.http.post("/capacity?wait=0", json={"model": TABLE_1}), 422)
    refusal = problem(service.http.post("/demand/history?wait=-1", content=SALES), 422)
    assert refusal["errors"][0]["field"] == "wait"


def test_another_service_follows_cancels_and_takes_up_a_job(start_service, redis_server):
    first, second = (start_service(redis_url=redis_server.url) for _ in range(2))
    (process,) = children_of(first)
    location = defer(first, "/capacity", json=study(ENDLESS))
    until_running(second, location)
    assert second.http.delete(location).status_code == 204
    eventually(lambda: has_ended(process), 10)
    problem(first.http.get(location), 404)

    location = defer(first, "/capacity", json=study(LONG))
    first.kill()
    expected = second.http.post("/capacity", json=study(LONG)).json()
    assert second.http.get(f"{location}?wait=50").json() == expected
    (key,) = eventually(lambda: len(k := redis_server.client.keys("basestock:job:*")) == 1 and k)
    assert 3_500 < redis_server.client.ttl(key) <= 3_600


def test_after_a_kill_a_study_is_redone_and_an_upload_says_that_it_is_lost(
    start_service, tmp_path, monkeypatch
):
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # A killed service leaves its upload behind.
    service = start_service(solve_processes=1)
    redone = defer(service, "/capacity", json=study(LONG))
    lost = defer(service, "/demand/history", content=SALES)
    assert service.http.get(lost).json()["status"] == "queued"
    service.kill()
    service.start()
    assert service.http.get(f"{redone}?wait=50").json()["best_capacity"] == 12
    assert "Post it again" in problem(service.http.get(f"{lost}?wait=50"), 500)["detail"]


def test_a_failure_keeps_its_codes_through_json():
    message = Template("too-odd", "{name} is {size:g}.")(name="{a}", size=2.5)
    refusal = InvalidInput.of(InputError.at("unit", message))
    restored = Failure(*json.loads(json.dumps(Failure.of(refusal)))).problem()
    assert restored.document() == refusal.document()
    assert (restored.errors[0].code, restored.errors[0].params) == ("too-odd", message.params)
