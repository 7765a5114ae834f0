"""Solves on real processes. A suspended process stands for a solve that takes long."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import aclosing, suppress

import psutil
import pytest

from service.jobs.pool import ProcessPool
from service.jobs.runner import Effort, Job
from service.policies.examples import TABLE_1
from service.storage.records import decode_tables
from solver import InputError, Model
from tests.support.replies import problem
from tests.support.servers import eventually

LONG = {
    "stages": [{"holding_cost": 1, "capacity": 2_200}, {"holding_cost": 0.5, "capacity": 2_200}],
    "backorder_cost": 10,
    "demand": {"type": "normal", "mean": 2_000, "std": 400},
    "horizon": {"type": "finite", "periods": 400},
}


def pool_of(service):
    return psutil.Process(service.process.pid).children()


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_equal_requests_at_once_cause_one_solve(service):
    model = TABLE_1 | {"backorder_cost": 10.0161}
    with ThreadPoolExecutor(16) as clients:
        policies = list(clients.map(service.solve, [model] * 16))
    assert policies == [policies[0]] * 16
    assert service.log.count(f"Solved {policies[0]['id']}") == 1


def test_a_long_solve_reports_progress_blocks_nothing_and_outlives_its_process(start_service):
    service = start_service(solve_processes=1)
    (process,) = pool_of(service)
    accepted = service.http.post("/solve?wait=0", json=LONG)
    assert (accepted.status_code, accepted.headers["retry-after"]) == (202, "1")
    location = accepted.headers["location"]
    assert location == f"/policy/{accepted.json()['id']}"

    eventually(lambda: service.http.get(location).json()["progress"] > 0)
    process.suspend()
    try:
        assert service.http.get(location).json()["status"] == "running"
        assert service.http.post("/solve?wait=0.01", json=LONG).status_code == 202
        quick = service.solve(TABLE_1)["id"]
        assert service.http.get(f"/policy/{quick}/action?x1=8&x2=8").json()["orders"] == [7, 9]
    finally:
        process.kill()

    assert service.http.get(f"{location}?wait=55").json()["status"] == "solved"


def test_a_solve_whose_processes_keep_dying_says_so_and_can_be_posted_again(start_service):
    service = start_service(solve_processes=1)
    location = service.http.post("/solve?wait=0", json=LONG).headers["location"]

    def kill_whatever_is_solving():
        reply = service.http.get(location)
        if reply.json()["status"] == "running":
            for process in pool_of(service):
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        return reply.status_code != 202

    eventually(kill_whatever_is_solving)
    assert "Post the model again" in problem(service.http.get(location), 500)["detail"]
    assert service.http.post("/solve?wait=0", json=LONG).status_code == 202


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_no_solve_process_outlives_the_service(start_service, ending):
    service = start_service()
    service.http.post("/solve?wait=0.05", json=LONG)
    processes = pool_of(service)
    assert processes
    getattr(service.process, ending)()
    service.process.wait()
    eventually(lambda: all(map(has_ended, processes)))
    assert "Traceback" not in service.log


def test_the_pool_goes_on_after_a_refusal_and_after_a_cancelled_solve():
    small = Model.parse(TABLE_1)
    too_large = Model.parse(
        LONG
        | {"stages": [{"holding_cost": 1, "capacity": 1e11}] * 2, "method": "exact"}
        | {"demand": {"type": "normal", "mean": 9e10, "std": 2e10}}
    )

    async def scenario():
        async with aclosing(ProcessPool(1)) as pool:
            with pytest.raises(InputError, match="unit"):
                await pool.run(Job("a", too_large), Effort.of(small))
            job = Job("b", Model.parse(LONG))
            running = asyncio.create_task(pool.run(job, Effort.of(job.model)))
            while not (job.progress or running.done()):
                await asyncio.sleep(0.01)
            assert running.cancel()
            return await pool.run(Job("c", small), Effort.of(small))

    assert list(decode_tables("c", small, asyncio.run(scenario())).base_stock) == [15, 27]
