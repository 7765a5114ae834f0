"""Stores written by the release eaa6957 still open. Never write them again with later code.

That release solved the models of `answers.json`, and was killed while it owed the last of them.
Its Redis keys are kept as commands, since a dump file is tied to the server's version.
"""

import gzip
import json
import shutil
from pathlib import Path

import pytest

from solver.hosting import SOLVER_VERSION
from tests.support.servers import eventually
from tests.support.solves import batch_of

FOLDER = Path(__file__).with_name("first_release")
ANSWERS = json.loads((FOLDER / "answers.json").read_text())


@pytest.fixture(params=["sqlite", "redis"])
def settings(request, tmp_path):
    if request.param == "sqlite":
        return {"data_dir": shutil.copytree(FOLDER, tmp_path / "data")}
    server = request.getfixturevalue("redis_server")
    keys = json.loads(gzip.decompress((FOLDER / "redis.json.gz").read_bytes()))
    for key, (command, *values) in keys.items():
        server.client.execute_command(command, key, *(str(v).encode("latin-1") for v in values))
    return {"redis_url": server.url}


def test_ids_orders_and_costs_are_kept_and_the_owed_solve_is_done(start_service, settings):
    service = start_service(**settings)
    eventually(lambda: f"Solved {ANSWERS[-1]['id']}" in service.log)
    for answer in ANSWERS:
        path = f"/policy/{answer['id']}"
        policy = service.http.get(f"{path}?wait=50").json()
        assert policy["cost"] == pytest.approx(answer["cost"], rel=1e-9)
        assert len(policy["warning_codes"]) == len(policy["warnings"])
        codes = [each["code"] for each in policy["warning_codes"]]
        added = ("coarse-unit", "spread-moved")  # since that release
        assert len([code for code in codes if code not in added]) == len(answer["warnings"])
        action = service.http.get(f"{path}/action?{answer['query']}").json()
        assert action["orders"] == answer["orders"]
    # The cached tables serve for as long as the solver's version is that release's.
    assert service.log.count("Solved ") == (1 if SOLVER_VERSION == 1 else len(ANSWERS))

    batch = batch_of(answer["model"] for answer in ANSWERS)
    items = service.http.post("/solve/batch?wait=50", json=batch).json()["items"]
    assert [item["id"] for item in items] == [answer["id"] for answer in ANSWERS]
    for item in items:
        codes = service.http.get(f"/policy/{item['id']}").json()["warning_codes"]
        assert item["warning_codes"] == codes
    assert any(item["warning_codes"] for item in items)
