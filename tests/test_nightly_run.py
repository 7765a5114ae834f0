"""The script of docs/integration.md, against a real service."""

import json
import os
import subprocess
import sys

from service.policies.examples import TABLE_1
from solver import solve
from tests.support.servers import ROOT, eventually

KEY = "nightly"


def start_run(service, items, *options, key=KEY, **streams):
    return subprocess.Popen(
        [sys.executable, ROOT / "examples/nightly_run.py", service.url, items, *options],
        env=os.environ | {"BASESTOCK_API_KEY": key, "no_proxy": "*"},
        text=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
    )


def answers_of(run):
    output, _ = run.communicate(timeout=240)
    return [json.loads(line) for line in output.splitlines()]


def test_the_documented_run_and_a_wrong_key(start_service):
    service, items = start_service(api_keys=KEY), ROOT / "examples/items.jsonl"
    run = start_run(service, items, "--timeout", "5")
    answers = answers_of(run)
    assert run.returncode == 0
    assert [each["key"] for each in answers] == ["00417", "00418", "00419"]
    assert answers[0]["orders"] == [7, 9]

    run = start_run(service, items, key="wrong")
    assert "401" in run.communicate(timeout=60)[1]
    assert run.returncode == 2


def test_a_catalogue_gets_through_an_outage_and_a_short_queue(
    start_service, redis_server, tmp_path
):
    service = start_service(api_keys=KEY, redis_url=redis_server.url, queue_length=40)
    items = [
        {"key": f"{n:05}", "model": TABLE_1 | {"backorder_cost": 1 + n}, "x1": n % 20, "x2": "8.0"}
        for n in range(100)
    ]
    bad = [items[0] | {"model": TABLE_1 | {"unti": 1}}, items[0] | {"x2": -1}]
    file, log = tmp_path / "items.jsonl", tmp_path / "run.log"
    file.write_text("\n".join(map(json.dumps, bad + items)))

    redis_server.kill()
    with log.open("w") as stream:
        run = start_run(service, file, "--timeout", "3", "--batch", "60", stderr=stream)
    try:
        eventually(log.read_text)  # It has met the outage.
        redis_server.start()
        answers = answers_of(run)
    finally:
        run.kill()

    assert run.returncode == 1
    assert [each["error"]["status"] for each in answers[:2]] == [422, 422]
    assert [(each["key"], tuple(each["orders"])) for each in answers[2:]] == [
        (item["key"], solve(item["model"]).action([item["x1"], 8]).orders) for item in items
    ]
