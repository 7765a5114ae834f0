"""Launchers, locks and races around the service."""

import asyncio
import json
import os
import sqlite3
import sys
from contextlib import closing

import pytest

from service.http.problems import SolveFailed
from service.jobs.bounds import Bounds
from service.jobs.local.pool import ProcessPool
from tests.support.servers import ROOT

MODEL = json.loads((ROOT / "examples/table1.json").read_bytes())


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


def test_a_post_straight_after_a_delete_is_answered(start_service):
    service = start_service()
    for _ in range(200):
        assert service.http.delete(f"/policy/{service.solve(MODEL)['id']}").status_code == 204
