"""Several service processes and workers on one real Redis."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from service.policies.examples import TABLE_1
from solver import solve
from tests.support.replies import problem
from tests.support.servers import eventually
from tests.support.solves import (
    ENDLESS,
    LONG,
    accept,
    batch_of,
    children_of,
    has_ended,
    small,
    until_running,
    until_workers,
)

pytestmark = pytest.mark.faults


def groups_done(redis_server):
    keys = redis_server.client.smembers("rq:workers")
    return sum(int(redis_server.client.hget(key, "successful_job_count") or 0) for key in keys)


def solving_process(worker):
    return eventually(lambda: [each for each in children_of(worker) if not has_ended(each)])[0]


def test_services_share_solves_progress_and_deletions(start_service, redis_server):
    first, second = services = [start_service(redis_url=redis_server.url) for _ in range(2)]
    for model in (TABLE_1, LONG):
        with ThreadPoolExecutor(8) as clients:
            policies = list(clients.map(lambda each, m=model: each.solve(m), services * 4))
        assert policies == [policies[0]] * 8
        assert (first.log + second.log).count(f"Solved {policies[0]['id']}") == 1

    solved = f"/policy/{policies[0]['id']}"
    assert first.http.delete(solved).status_code == 204
    problem(first.http.get(solved), 404)
    eventually(lambda: second.http.get(f"{solved}/action?x1=0&x2=0").status_code == 404, 10)

    location = accept(first, ENDLESS)
    until_running(second, location)
    processes = children_of(first)
    assert second.http.delete(location).status_code == 204
    eventually(lambda: any(map(has_ended, processes)), 10)
    problem(first.http.get(location), 404)

    policy_id = accept(first, LONG).removeprefix("/policy/")
    first.kill()
    second_had = second.log.count(f"Solved {policy_id}")
    eventually(lambda: second.log.count(f"Solved {policy_id}") > second_had, 30)


def test_a_worker_takes_batches_in_groups_and_leaves_quick_solves(
    start_service, start_worker, redis_server
):
    worker = start_worker(redis_url=redis_server.url)
    service = start_service(redis_url=redis_server.url)
    until_workers(service, 1)

    service.solve(TABLE_1)
    models = [small(number / 100) for number in range(1, 301)]
    items = service.http.post("/solve/batch?wait=50", json=batch_of(models)).json()["items"]
    assert [item["cost"] for item in items[::50]] == [solve(each).cost for each in models[::50]]
    eventually(lambda: groups_done(redis_server) == 3)
    assert service.http.get(f"/policy/{items[0]['id']}/action?x1=8&x2=8").json()["orders"] == [7, 9]
    assert service.log.count("Solved ") == 301
    eventually(lambda: not redis_server.client.exists("basestock:accepted", "basestock:claims"))

    location = accept(service, ENDLESS)
    until_running(service, location)
    process = solving_process(worker)
    service.http.delete(location)
    eventually(lambda: has_ended(process), 10)

    # It outlives Redis and its data, and on SIGTERM finishes the solve in hand.
    redis_server.kill()
    for file in (redis_server.folder / "appendonlydir").iterdir():
        file.unlink()
    redis_server.start()
    eventually(lambda: redis_server.client.exists("rq:workers"))
    time.sleep(1)  # The service's count of workers is up to half a second old.
    until_workers(service, 1)
    location = accept(service, LONG)
    until_running(service, location)
    assert solving_process(worker)
    worker.process.terminate()
    assert worker.process.wait(50) == 0
    assert service.http.get(f"{location}?wait=30").status_code == 200
    assert "died" not in service.log


def test_a_solve_outlives_its_workers(start_service, start_worker, redis_server):
    workers = [start_worker(redis_url=redis_server.url) for _ in range(2)]
    service = start_service(redis_url=redis_server.url)
    until_workers(service, 2)

    # Losing a whole worker does not count as the one death that a solve is allowed.
    location = accept(service, LONG)
    until_running(service, location)
    (busy,) = [worker for worker in workers if children_of(worker)]
    process = solving_process(busy)
    process.suspend()
    busy.kill()
    process.kill()
    solving_process(next(each for each in workers if each is not busy)).kill()
    assert service.http.get(f"{location}?wait=30").status_code == 200
    eventually(lambda: groups_done(redis_server) == 1)

    # The last one goes, and the service solves what it had queued.
    for worker in workers:
        worker.kill()
    location = accept(service, LONG | {"backorder_cost": 11})
    assert service.http.get(f"{location}?wait=30").status_code == 200


def test_a_worker_keeps_to_the_time_limit_and_ends_whole(start_service, start_worker, redis_server):
    worker = start_worker(redis_url=redis_server.url)
    service = start_service(redis_url=redis_server.url, solve_seconds=2)
    until_workers(service, 1)
    pool = children_of(service)

    location = accept(service, ENDLESS)
    solving_process(worker).kill()  # It is done again, and then runs out of time.
    failure = problem(service.http.get(f"{location}?wait=50"), 500)
    assert "time limit of 2 seconds" in failure["detail"]
    assert problem(service.http.get(location), 500) == failure
    assert not any(map(has_ended, pool))

    until_running(service, accept(service, ENDLESS))
    process = solving_process(worker)
    worker.kill()
    eventually(lambda: has_ended(process), 10)


def test_a_worker_without_redis_says_what_to_set(start_worker):
    worker = start_worker()
    assert worker.process.wait(60) == 2
    assert "BASESTOCK_REDIS_URL" in worker.log_file.read_text()
