"""What both stores promise, shown on real processes."""

from contextlib import closing

import psutil
import pytest

from service.policies.examples import TABLE_1
from service.policies.ids import id_of
from service.storage.redis_store import RedisStore
from service.storage.sqlite_store import SqliteStore
from service.storage.store import Solved
from solver import Model
from solver.snapshot import SOLVER_VERSION
from tests.support.replies import problem
from tests.support.servers import eventually
from tests.support.solves import batch_of, small

pytestmark = pytest.mark.faults


@pytest.fixture(params=["sqlite", "redis"])
def stored_service(request, start_service):
    """A service, and a direct line to its store."""
    if request.param == "redis":
        url = request.getfixturevalue("redis_server").url
        service, store = start_service(redis_url=url), RedisStore(url, 2**30)
    else:
        service = start_service()
        store = SqliteStore(service.data_dir, 2**30)
    with closing(store):
        yield service, store


def cached_tables(store, policy_id):
    return eventually(lambda: store.get_tables(policy_id))


def answers(service, policy_id):
    routes = ("/action?x1=8&x2=8", "/action?x1=12&x2=45", "/cost?x1=8&x2=8", "")
    replies = [service.http.get(f"/policy/{policy_id}{route}") for route in routes]
    assert [reply.status_code for reply in replies] == [200] * len(routes)
    return [reply.json() for reply in replies]


def test_ids_outlive_a_kill_whatever_became_of_their_tables(stored_service):
    service, store = stored_service
    ids = [service.solve(small(number))["id"] for number in range(6)]
    intact, flipped, cut_short, stale, misfiled, model_damaged = ids
    before = {policy_id: answers(service, policy_id) for policy_id in ids}
    tables = {policy_id: cached_tables(store, policy_id) for policy_id in ids}
    service.kill()

    version = f"solver={SOLVER_VERSION}".encode()
    spoilt = {
        flipped: tables[flipped][:-1] + bytes([tables[flipped][-1] ^ 0x40]),
        cut_short: tables[cut_short][:-100],
        stale: tables[stale].replace(version, b"solver=0", 1),
        misfiled: tables[intact],
    }
    for policy_id, record in spoilt.items():
        store.put_solved([Solved(policy_id, store.get_summaries([policy_id])[0], record)])
    store.put_solved([Solved(intact, b"a damaged summary", tables[intact])])
    (record,) = store.get_models([model_damaged])
    store.put_models({model_damaged: record.replace(b":15.0", b":75.0")}, {})
    service.start()

    assert answers(service, intact) == before[intact]
    assert "Solved" not in service.log
    for policy_id, record in spoilt.items():
        assert answers(service, policy_id) == before[policy_id]
        assert service.log.count(f"Solved {policy_id}") == 1
        eventually(lambda: cached_tables(store, policy_id) != record)  # noqa: B023

    (item,) = service.http.post("/solve/batch", json=batch_of([small(0)])).json()["items"]
    assert item["cost"] == before[intact][-1]["cost"]

    problem(service.http.get(f"/policy/{model_damaged}"), 404)
    assert service.solve(small(5)) == before[model_damaged][-1]


def test_missing_tables_are_rebuilt_and_the_last_id_handed_out_is_kept(stored_service, request):
    service, store = stored_service
    policy = service.solve(TABLE_1)
    accepted = service.http.post("/solve?wait=0", json=small(1)).json()
    service.kill()
    if isinstance(store, RedisStore):
        redis = request.getfixturevalue("redis_server").client
        assert redis.ttl(f"basestock:model:{policy['id']}") == -1
        for key in redis.keys("basestock:tables:*"):
            redis.delete(key)
    else:
        for file in service.data_dir.glob("cache.sqlite*"):
            file.unlink()
    service.start()

    assert service.http.get(f"/policy/{policy['id']}").json() == policy
    assert service.http.get(f"/policy/{accepted['id']}?wait=30").json()["status"] == "solved"


def test_a_ruined_cache_file_is_replaced(start_service):
    service = start_service()
    policy = service.solve(TABLE_1)
    service.process.terminate()
    service.process.wait()
    (service.data_dir / "cache.sqlite").write_bytes(b"not a database" * 1000)
    service.start()

    assert service.http.get(f"/policy/{policy['id']}").json() == policy
    eventually(lambda: policy["id"].encode() in _bytes_of(service.data_dir.glob("cache.sqlite*")))


def _bytes_of(files):
    return b"".join(file.read_bytes() for file in files)


def assert_takes_no_model(service, model):
    for path, body in (("/solve", model), ("/solve/batch", batch_of([model]))):
        reply = service.http.post(path, json=body, timeout=10)
        assert "store-unavailable" in problem(reply, 503)["type"]
        assert "retry-after" in reply.headers


def test_no_id_is_handed_out_while_redis_is_full_hanging_or_down(start_service, redis_server):
    service = start_service(redis_url=redis_server.url)
    known = f"/policy/{service.solve(TABLE_1)['id']}/action?x1=8&x2=8"
    spare = f"/policy/{service.solve(small(9))['id']}"

    redis_server.client.config_set("maxmemory", 1)
    assert_takes_no_model(service, small(1))
    problem(service.http.get(f"/policy/{id_of(Model.parse(small(1)))}"), 404)
    assert service.http.delete(spare).status_code == 204
    redis_server.client.config_set("maxmemory", 0)

    process = psutil.Process(redis_server.process.pid)
    faults = ((process.suspend, process.resume), (redis_server.kill, redis_server.start))
    for number, (fail, recover) in enumerate(faults, 1):
        fail()
        assert_takes_no_model(service, small(number))
        for path in ("/readyz", spare):
            problem(service.http.get(path, timeout=10), 503)
        assert service.http.get(known).json()["orders"] == [7, 9]
        assert service.http.get("/healthz").status_code == 200
        recover()
        eventually(lambda n=number: service.http.post("/solve", json=small(n)).status_code == 200)
    assert "Traceback" not in service.log


def test_no_id_is_handed_out_while_the_disk_is_full(start_service):
    service = start_service()
    known = f"/policy/{service.solve(TABLE_1)['id']}/action?x1=8&x2=8"
    process = psutil.Process(service.process.pid)
    _, hard = before = process.rlimit(psutil.RLIMIT_FSIZE)

    process.rlimit(psutil.RLIMIT_FSIZE, (0, hard))  # No file of its can be written.
    assert_takes_no_model(service, small(1))
    assert service.http.get(known).json()["orders"] == [7, 9]
    problem(service.http.get(f"/policy/{id_of(Model.parse(small(1)))}"), 404)  # It still reads.

    process.rlimit(psutil.RLIMIT_FSIZE, before)
    assert service.solve(small(1))["status"] == "solved"


def test_policies_pushed_out_of_memory_come_back_from_the_store(start_service, redis_server):
    service = start_service(redis_url=redis_server.url, memory_cache_mb=1)
    first, *_ = (service.solve(small(number))["id"] for number in range(160))
    redis_server.client.config_resetstat()

    for _ in range(3):
        assert service.http.get(f"/policy/{first}/action?x1=8&x2=8").json()["orders"] == [7, 9]
    # One read of the model and one of its tables; after that it is in memory again.
    assert redis_server.client.info("commandstats")["cmdstat_mget"]["calls"] == 2
    assert service.log.count(f"Solved {first}") == 1
