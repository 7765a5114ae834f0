"""Launchers, locks and races around the service."""

import asyncio
import json
import os
import sqlite3
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from service.http.problems import SolveFailed
from service.jobs.bounds import Bounds
from service.jobs.callers import Patience
from service.jobs.leases import LocalLeases
from service.jobs.local.pool import ProcessPool
from service.jobs.scheduler import Scheduler
from service.policies.admission import admit
from service.policies.cache import Memory
from service.policies.resolver import PolicyResolver
from service.storage.async_store import AsyncStore
from service.storage.families import MODELS
from service.storage.sqlite_store import SqliteStore
from tests.support.servers import ROOT, Service
from tests.support.solves import ENDLESS

pytestmark = pytest.mark.faults

MODEL = json.loads((ROOT / "examples/table1.json").read_bytes())
_BRIEF_DRAIN = "import service.server as s; s.DRAIN_SECONDS = 1; s.serve('127.0.0.1', 0)"


def through(launcher, tmp_path, monkeypatch, use):
    (program := tmp_path / "python").write_text(f"#!/bin/sh\n{launcher}\nexit $?\n")
    program.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(program))

    async def run():
        pool = ProcessPool(1, Bounds(60, 1024))
        try:
            async with asyncio.timeout(60):
                return await use(pool)
        finally:
            await pool.aclose()

    return asyncio.run(run())


def test_the_pool_works_through_a_launcher_and_stays_ready(tmp_path, monkeypatch):
    async def use(pool):
        parent = await pool.call(os.getppid)
        (process,) = pool._living
        process.kill()
        await process.until_ended()
        await asyncio.sleep(0.01)
        return parent, pool.ready

    parent, is_ready = through(f'"{sys.executable}" "$@"', tmp_path, monkeypatch, use)
    assert parent != os.getpid()
    assert is_ready


def test_work_fails_where_no_process_can_start(tmp_path, monkeypatch):
    with pytest.raises(SolveFailed, match="No solve process"):
        through("false", tmp_path, monkeypatch, lambda pool: pool.call(os.getpid))


def test_an_outside_lock_is_named_and_a_second_service_is_noticed(start_service):
    service = start_service()
    policy_id, other = service.solve(MODEL)["id"], MODEL | {"backorder_cost": 7}
    with closing(sqlite3.connect(service.data_dir / "models.sqlite")) as outsider:
        outsider.execute("BEGIN IMMEDIATE")
        reply = service.http.post("/solve", json=other)
        assert reply.status_code == 503
        assert "Another program has locked" in reply.json()["detail"]
        assert service.http.get(f"/policy/{policy_id}").status_code == 200
    service.solve(other)
    assert "Another service uses" not in service.log
    assert "Another service uses" in start_service(data_dir=service.data_dir).log


def test_what_outlasts_the_stop_gets_a_503(tmp_path, monkeypatch):
    monkeypatch.setattr(Service, "program", ["-c", _BRIEF_DRAIN])
    service = Service(tmp_path).start()
    try:
        with ThreadPoolExecutor() as caller:
            study = {"model": ENDLESS, "capacities": [10, 11]}
            reply = caller.submit(service.http.post, "/capacity", json=study)
            time.sleep(1)
            service.process.terminate()
        assert (reply.result().status_code, reply.result().json()["status"]) == (503, 503)
        assert "retry-after" in reply.result().headers
    finally:
        service.kill()


def test_a_deletion_that_is_seen_late_spares_the_post_after_it():
    async def run():
        store = SqliteStore(Path(folder), 2**20)
        async_store, release = AsyncStore(store), asyncio.Event()
        save = async_store.save_models

        async def save_late(*arguments):
            await release.wait()
            await save(*arguments)

        pool = ProcessPool(1, Bounds(60, 1024))
        scheduler = Scheduler(async_store, LocalLeases(), pool, None, 10)
        resolver = PolicyResolver(MODELS, async_store, scheduler, pool, Patience(), Memory(2**24))
        try:
            request = admit(MODEL)
            await resolver.submit(request, 60)
            await resolver.delete(request.id)
            async_store.save_models = save_late
            posting = asyncio.create_task(resolver.submit(request, 60))
            await asyncio.sleep(0.2)
            await resolver.forget_deleted()
            release.set()
            return await posting
        finally:
            await scheduler.aclose()
            await pool.aclose()

    with TemporaryDirectory() as folder, ThreadPoolExecutor() as away_from_signals:
        assert away_from_signals.submit(asyncio.run, run()).result().base_stock == (15, 27)
