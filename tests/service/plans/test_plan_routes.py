import json
from datetime import date

import pytest

import basestock
from service.plans.schemas import EXAMPLE
from tests.support.plans import catalogue, item, without_id


def test_the_route_gives_the_plan_of_the_library(service):
    seasonal = {"type": "seasonal", "seasons": [{"type": "poisson", "mean": m} for m in (2, 6)]}
    request = catalogue(
        110,
        *EXAMPLE["items"],
        item(200, history=[4, None, 6, 5, 3], capacity=None),
        item(201, history=None, demand=seasonal, state=2),
        item(202, on_hand="many"),
    ) | {"defaults": {"lead_time_days": 3, "max_stock": 90}}
    reply = service.http.post("/plans", json=request)
    assert without_id(reply) == basestock.plan(request).model_dump(mode="json")
    assert [each["key"] for each in reply.json()["items"] if "error" in each] == ["202"]
    assert service.http.get(f"/plans/{reply.json()['id'].upper()}").content == reply.content


@pytest.mark.parametrize("kind", [None, "application/x-www-form-urlencoded", "multipart/form-data"])
def test_json_needs_no_content_type_and_is_for_today(service, kind):
    body = json.dumps({"items": [item(1)]})
    plan = service.http.post("/plans", content=body, headers={"Content-Type": kind} if kind else {})
    assert (plan.json()["status"], plan.json()["as_of"]) == ("planned", date.today().isoformat())


def test_a_fault_in_the_json_of_an_item_is_that_items(service):
    items = [
        '{"key": "a", "sites": [{"on_hand": 1, "on_hand": 2}]}',
        '{"key": "b", "sites": [{"history": [1, NaN]}]}',
        r'{"key": "c", "sites": [{"\ud83d": 1}]}',
        "7",
        json.dumps(item(1)),
    ]
    reply = service.http.post("/plans", content=f'{{"items": [{",".join(items)}]}}')
    *bad, number, good = reply.json()["items"]
    assert [(i["key"], e["field"], e["code"]) for i in bad for e in i["error"]["errors"]] == [
        ("a", "sites.0.on_hand", "repeated-field"),
        ("b", "sites.0.history.1", "json-not-finite"),
        ("c", "", "half-a-character"),
    ]
    assert number["error"]["status"] == 422
    assert good["sites"][0]["order"] > 0


@pytest.mark.parametrize(
    ("query", "body", "field"),
    [
        ("", '{"items": [], "items": []}', "items"),
        ("", '{"items": [], "defaults": {"on_hand": NaN}}', "defaults.on_hand"),
        ("", '{"items": [], "as_of": "soon"}', "as_of"),
        ("", "{}", "items"),
        ("?fill_rate=0.99", '{"items": []}', "fill_rate"),
    ],
)
def test_a_fault_outside_the_items_refuses_the_plan(service, query, body, field):
    reply = service.http.post(f"/plans{query}", content=body)
    assert (reply.status_code, reply.headers["content-type"]) == (422, "application/problem+json")
    assert reply.json()["errors"][0]["field"] == field


def test_a_site_may_have_many_lines_and_a_catalogue_no_items(service):
    lines = [{"date": f"2026-12-{1 + n % 31:02}", "quantity": 0.25} for n in range(12_000)]
    request = catalogue(0, item(1, history=None, sales=lines))
    assert without_id(service.http.post("/plans", json=request))["items"][0]["sites"][0]["order"]
    assert without_id(service.http.post("/plans", json=catalogue(0)))["items"] == []
