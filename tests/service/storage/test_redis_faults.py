"""A Redis that is demoted, full, or set up wrongly."""

import json
import os

import pytest

from service.http.problems import StoreUnavailable
from service.storage.redis_store import RedisStore
from service.storage.store import Solved
from tests.support.servers import ROOT, RedisServer, eventually

pytestmark = pytest.mark.faults

MODEL = json.loads((ROOT / "examples/table1.json").read_bytes())


def test_after_a_fail_over_it_follows_the_address(redis_server, start_service, tmp_path):
    service, other = start_service(redis_url=redis_server.url), RedisServer(tmp_path).start()
    try:
        service.solve(MODEL)
        redis_server.client.replicaof("127.0.0.1", other.port)
        assert service.http.get("/readyz").status_code == 503
        redis_server.client.replicaof("NO", "ONE")
        eventually(lambda: service.http.get("/readyz").status_code == 200)

        # The old server keeps its connections, and the address now leads to the other.
        redis_server.client.replicaof("127.0.0.1", other.port)
        redis_server.client.config_set("port", 0)
        other.client.config_set("port", redis_server.port)
        policy_id = service.solve(MODEL | {"backorder_cost": 7})["id"]
        assert other.client.exists(f"basestock:model:{policy_id}")
    finally:
        other.kill()


def test_tables_make_room_for_a_model(redis_server):
    store, client = RedisStore(redis_server.url, 2**30), redis_server.client
    store.put_models({"old": b"kept"}, {})
    store.put_solved(
        [Solved(policy_id=str(n), summary=b"s", tables=os.urandom(2**18)) for n in range(40)]
    )
    client.config_set("maxmemory", client.info("memory")["used_memory"] - 2**22)
    store.put_models({"new": b"record"}, {})
    assert store.get_models(["old", "new"]) == [b"kept", b"record"]
    assert store.get_tables("0") is None
    assert store.get_tables("39")


@pytest.mark.parametrize("option", ["ssl=true", "decode_responses=True"])
def test_an_option_that_breaks_the_client_is_refused(redis_server, option):
    with pytest.raises(StoreUnavailable, match="has an option"):
        RedisStore(f"{redis_server.url}?{option}", 1)


def test_a_redis_that_may_lose_models_draws_warnings(redis_server, caplog):
    store = RedisStore(redis_server.url, 1)
    store.warn_of_risks()
    assert not caplog.text
    redis_server.client.config_set("maxmemory-policy", "allkeys-lru")
    redis_server.client.config_set("appendonly", "no")
    store.warn_of_risks()
    assert "allkeys-lru" in caplog.text
    assert "saves nothing" in caplog.text


def test_a_workers_solve_ends_although_redis_fills_meanwhile(
    redis_server, start_service, start_worker
):
    start_worker(redis_url=redis_server.url)
    service = start_service(redis_url=redis_server.url)
    eventually(lambda: "Workers: 1" in service.log)
    model = json.loads((ROOT / "examples/long_mixed_chain.json").read_bytes())
    path = service.http.post("/solve?wait=0", json=model).headers["Location"]
    eventually(lambda: redis_server.client.keys("rq:job:*"))
    redis_server.client.config_set("maxmemory", 1)
    eventually(lambda: service.http.get(path).json().get("status") == "solved")
