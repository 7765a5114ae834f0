import json
import zlib

import pytest

import basestock
from service.policies.examples import TABLE_1
from service.storage.plan_store import Retention, SqlitePlans
from service.storage.records import decode_plan
from service.storage.redis_plans import RedisPlans
from service.storage.redis_store import RedisStore
from tests.support.plans import catalogue, item, marked, without_id
from tests.support.servers import eventually
from tests.support.slow.sitecustomize import ENDLESS, LARGE, LONG

pytestmark = pytest.mark.faults


def begin(service, request):
    """Its path, once its groups are handed out."""
    reply = service.http.post("/plans?wait=0", json=request)
    assert reply.status_code == 202
    path = reply.headers["Location"]
    eventually(lambda: queue_length(service))
    assert service.http.get(path).json()["progress"] > 0
    return path


def queue_length(service):
    lines = service.http.get("/metrics").text.splitlines()
    return next(float(s.split()[1]) for s in lines if s.startswith("basestock_queue_length"))


def test_a_plan_survives_a_kill_and_a_large_item_spoils_no_other(start_service):
    service = start_service(solve_processes=2, solve_memory_mb=256)
    request = catalogue(8, marked(LARGE), marked(LONG))
    path = begin(service, request)
    service.kill()
    service.start()
    eventually(lambda: queue_length(service))  # Nobody has asked for it.
    *items, large, last = without_id(service.http.get(f"{path}?wait=60"))["items"]
    assert "memory limit" in large["error"]["detail"]
    expected = basestock.plan(request).model_dump(mode="json")["items"][:8]
    assert [each["sites"] for each in items] == [each["sites"] for each in expected]
    assert last["sites"] == items[0]["sites"]

    plan_id = path.rpartition("/")[2]
    stored = SqlitePlans(service.data_dir, Retention(1, 1))
    group = decode_plan(plan_id, "group:0", stored.get(plan_id, "group:0"))
    stored.close()
    assert json.loads(zlib.decompress(group))["items"][0]["demands"]["0"]["history"]


def test_services_share_a_plan_and_outlive_a_worker_and_each_other(
    redis_server, start_service, start_worker
):
    worker = start_worker(redis_url=redis_server.url)
    first, second = (start_service(redis_url=redis_server.url) for _ in range(2))
    eventually(lambda: "Workers: 1" in first.log)

    endless = catalogue(3, marked(ENDLESS))
    path = begin(first, endless)
    eventually(lambda: redis_server.client.keys("rq:job:*"))
    again = second.http.post("/plans?wait=0", json=endless)
    assert (again.headers["Location"], queue_length(second)) == (path, 0)
    assert first.solve(TABLE_1)["status"] == "solved"
    assert second.http.delete(path).status_code == 204
    eventually(lambda: not queue_length(first))
    assert [each.http.get(path).status_code for each in (first, second)] == [404, 404]

    request = catalogue(3, marked(LONG))
    path = begin(first, request)
    eventually(lambda: redis_server.client.keys("rq:wip:*"))
    worker.kill()
    first.kill()
    eventually(lambda: queue_length(second))
    plan = without_id(second.http.get(f"{path}?wait=60"))
    assert plan == basestock.plan(request).model_dump(mode="json")


def test_deleting_stops_a_plan_and_it_can_be_posted_again(service):
    request = catalogue(0, item(3), marked(ENDLESS))
    for _ in range(2):
        path = begin(service, request)
        assert service.http.get(f"{path}?format=csv").json()["status"] == "running"
        assert service.http.delete(path).status_code == 204
        eventually(lambda: not queue_length(service))
        assert service.http.delete(path).json()["type"].endswith("unknown-plan")


@pytest.fixture(params=["embedded", "redis"])
def open_store(request, tmp_path):
    if request.param == "embedded":
        return lambda *retention: SqlitePlans(tmp_path, Retention(*retention))
    store = RedisStore(request.getfixturevalue("redis_server").url, 1)
    return lambda *retention: RedisPlans(store, Retention(*retention))


def test_plans_are_evicted_whole_by_size_and_by_age(open_store):
    store = open_store(60, 250)
    store.begin("running", {"request": bytes(1_000)})
    for name in "abc":
        store.begin(name, {"request": b"?"})
        store.end(name, {"reply": bytes(50), "group:0": bytes(50)})
    store.begin("c", {"request": b"?"})
    store.end("deleted", {"reply": b"!"})
    kept = {
        (name, part)
        for name in ("running", "a", "b", "c", "deleted")
        for part in ("request", "reply", "group:0")
        if store.get(name, part)
    }
    assert kept == {("running", "request")} | {(n, p) for n in "bc" for p in ("reply", "group:0")}
    store.close()

    store = open_store(0.05, 250)
    store.end("c", {"reply": b"!"})
    store.begin("brief", {"request": b"?"})
    eventually(lambda: store.unfinished() == ["running"] and not store.get("c", "reply"))
    assert store.delete("b")
    store.close()
