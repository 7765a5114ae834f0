"""The script of docs/integration.md, against a real service."""

import json
import os
import subprocess
import sys

import pytest

import basestock
from service.policies.examples import TABLE_1
from solver import solve
from tests.support.servers import ROOT, eventually

pytestmark = pytest.mark.faults

KEY = "nightly"
CATALOGUE = ROOT / "examples/plans/catalogue.json"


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


def through_an_outage(service, redis_server, file, *options):
    redis_server.kill()
    with (log := file.with_name("run.log")).open("w") as stream:
        run = start_run(service, file, *options, stderr=stream)
    try:
        eventually(log.read_text)  # It has met the outage.
        redis_server.start()
        return run, answers_of(run)
    finally:
        run.kill()


def orders_of(items):
    return [(item["key"], [site["order"] for site in item.get("sites") or ()]) for item in items]


def planned_here(request):
    return orders_of(basestock.plan(request).model_dump()["items"])


def test_the_documented_plan_and_a_refused_one(start_service, tmp_path):
    service, request = start_service(api_keys=KEY), json.loads(CATALOGUE.read_text())
    run = start_run(service, CATALOGUE)
    assert orders_of(answers_of(run)) == planned_here(request)
    assert run.returncode == 0

    (file := tmp_path / "plan.json").write_text(json.dumps(request | {"as_of": "2027-03-01"}))
    assert "The sales end on 2026-12-31" in start_run(service, file).communicate(timeout=60)[1]

    file.write_text(json.dumps(request | {"period": "fortnight"}))
    run = start_run(service, file)
    assert "period" in run.communicate(timeout=60)[1]
    assert run.returncode == 2


def test_a_plan_gets_through_an_outage_and_is_polled(start_service, redis_server, tmp_path):
    service = start_service(api_keys=KEY, redis_url=redis_server.url)
    request = json.loads(CATALOGUE.read_text())
    request["items"] = [request["items"][0] | {"key": str(n)} for n in range(30)] + [{"key": "bad"}]
    file = tmp_path / "plan.json"
    file.write_text(json.dumps(request))

    run, answers = through_an_outage(service, redis_server, file, "--timeout", "0.3")

    assert run.returncode == 1
    assert answers[-1]["error"]["status"] == 422
    assert orders_of(answers) == planned_here(request)


def test_the_documented_models_and_a_wrong_key(start_service):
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
    file = tmp_path / "items.jsonl"
    file.write_text("\n".join(map(json.dumps, bad + items)))

    run, answers = through_an_outage(service, redis_server, file, "--timeout", "3", "--batch", "60")

    assert run.returncode == 1
    assert [each["error"]["status"] for each in answers[:2]] == [422, 422]
    assert [(each["key"], tuple(each["orders"])) for each in answers[2:]] == [
        (item["key"], solve(item["model"]).action([item["x1"], 8]).orders) for item in items
    ]
