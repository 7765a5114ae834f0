"""Trying out an item of a plan, and listing its orders."""

import csv
import io

import pytest
from python_calamine import CalamineWorkbook

STEADY = {"demand": {"type": "poisson", "mean": 10}, "backorder_cost": 9, "holding_cost": 1}
OPEN = [{"date": "2027-01-11", "quantity": 8}]


def catalogue(**site):
    own = STEADY | {"on_hand": 12, "lead_time": 2, "open_orders": OPEN, "supplier": "A/B: 'x'"}
    past = {"history": [9, None, 11, 10], "on_hand": 0, "min_order": 20, "supplier": "=notes"}
    items = [{"key": "=1+1", "unit_cost": 2, "sites": [own | site]}, {"key": "b", "sites": [past]}]
    return {"as_of": "2027-01-04", "items": [*items, {"key": "bad", "sites": []}]}


@pytest.fixture
def plan(service):
    return service.http.post("/plans?wait=30", json=catalogue()).json()


def test_an_item_comes_as_planned_with_its_history_and_its_stock_to_come(service, plan):
    first, second, bad = (
        service.http.post(f"/plans/{plan['id']}/items/{place}", json={}).json()
        for place in range(3)
    )
    assert [each["item"] for each in (first, second, bad)] == plan["items"]
    order = plan["items"][0]["sites"][0]["order"]
    stock = [point["quantity"] for point in first["sites"][0]["projected_stock"]]
    assert stock[:6] == [12, 2, 10, 0, order, order - 10]
    history = second["sites"][0]["history"]
    assert [point["quantity"] for point in history] == [9, None, 11, 10]
    assert history[-1]["date"] == "2026-12-28"


def test_a_change_gives_what_a_new_plan_would(service, plan):
    change = {"sites": {"": {"lead_time_days": 21, "stock": 3, "fill_rate": 99}}}
    tried = service.http.post(f"/plans/{plan['id']}/items/0", json=change).json()
    changed = catalogue(
        lead_time=None, lead_time_days=21, on_hand=3, fill_rate=99, backorder_cost=None
    )
    assert tried["item"] == service.http.post("/plans?wait=30", json=changed).json()["items"][0]
    assert tried["item"] != plan["items"][0]


def test_the_lists_keep_text_as_text_and_name_a_broken_rule(service, plan):
    path, own = f"/plans/{plan['id']}/orders", {"orders": [{"item": 1, "order": 5}]}
    text = service.http.post(path, json=own).content.decode("utf-8-sig")
    rows = {row["item"]: row for row in csv.DictReader(io.StringIO(text))}
    assert set(rows) == {"'=1+1", "b"}
    assert rows["b"]["order"] == "5"
    assert "The minimum order is 20." in rows["b"]["check"]
    content = service.http.post(f"{path}?format=xlsx", json={}).content
    names = CalamineWorkbook.from_filelike(io.BytesIO(content)).sheet_names
    assert names == ["=notes", "A B   x", "Notes"]


@pytest.mark.parametrize(
    ("path", "body", "field"),
    [
        ("items/3", {}, "place"),
        ("items/0", {"sites": {"Shop": {}}}, "sites.Shop"),
        ("items/0", {"sites": {"": {"fill_rate": 100}}}, "sites..fill_rate"),
        ("orders", {"orders": [{"item": 2, "order": 1}]}, "orders.0.item"),
        ("orders", {"orders": [{"item": 0, "order": -1}]}, "orders.0.order"),
    ],
)
def test_a_fault_names_its_field(service, plan, path, body, field):
    reply = service.http.post(f"/plans/{plan['id']}/{path}", json=body)
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, field)
    assert service.http.post(f"/plans/{'0' * 32}/{path}", json=body).status_code == 404
