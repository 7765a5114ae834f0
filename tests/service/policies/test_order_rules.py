"""Order rules and long pipelines, through the routes."""

import pytest

from tests.support.examples import MODELS

RULES = {
    "pack": {"order_multiple": 200},
    "minimum": {"min_order": 150},
    "fixed cost": {"fixed_cost": 2000},
    "all": {"order_multiple": 40, "min_order": 90, "fixed_cost": 50},
}
LATE = [3] + [0] * 24 + [200]


def model_with(rules, *upstream):
    return {
        "stages": [{"holding_cost": 1, "lead_time": 1} | rules, *upstream],
        "backorder_cost": 9,
        "demand": {"type": "poisson", "mean": 5},
        "horizon": {"type": "average"},
    }


def answer(reply):
    assert reply.status_code == 200, reply.text
    return reply.json()


def is_allowed(order, rules):
    in_packs = order % rules.get("order_multiple", 1) == 0
    return order == 0 or (in_packs and order >= rules.get("min_order", 0))


@pytest.mark.parametrize(
    ("rules", "upstream"),
    [(rules, ()) for rules in RULES.values()]
    + [({name: 37}, [{"holding_cost": 0.3}]) for name in ("order_multiple", "min_order")],
)
def test_the_default_table_shows_where_large_batches_start(service, rules, upstream):
    policy = service.solve(model_with(rules, *upstream))
    rows = answer(service.http.get(f"/policy/{policy['id']}/table?in_transit1=0"))["rows"]
    orders = [row["orders"][0] for row in rows if row["stock"][1:] == rows[-1]["stock"][1:]]
    assert orders[0] > 0 == orders[-1]
    assert all(is_allowed(row["orders"][0], rules) for row in rows)


@pytest.mark.parametrize("name", RULES)
def test_late_goods_do_not_stand_in_for_an_order(service, name):
    policy = service.solve(model_with(RULES[name]))
    path, query = f"/policy/{policy['id']}", {"x1": -40, "in_transit1": ",".join(map(str, LATE))}
    action = answer(service.http.get(f"{path}/action", params=query))
    assert action["orders"][0] > 0 and is_allowed(action["orders"][0], RULES[name])
    assert action["warnings"]
    item = {"id": policy["id"], "x1": -40, "in_transit1": LATE}
    (batched,) = answer(service.http.post("/actions", json={"items": [item]}))["items"]
    assert action.items() <= batched.items()
    (row,) = answer(service.http.get(f"{path}/table", params=query))["rows"]
    assert row["orders"] == action["orders"]


def test_a_batch_has_the_reorder_points(service):
    items = [{"model": MODELS[name]} for name in ("fixed_cost", "table1")]
    for _ in ("solved", "cached"):
        ruled, plain = answer(service.http.post("/solve/batch", json={"items": items}))["items"]
        assert (ruled["reorder_points"], ruled["base_stock"]) == ([15], [65])
        assert plain["reorder_points"] is None


def test_the_decomposition_is_refused_by_name(service):
    policy = service.solve(MODELS["supplier_pack"])
    reply = service.http.get(f"/policy/{policy['id']}/decomposition")
    assert reply.status_code == 422
    assert "order_multiple" in reply.json()["detail"]


def test_a_capacity_has_its_reorder_points_or_is_too_small_for_a_pack(service):
    study = {"model": model_with(RULES["pack"]), "capacities": [20, 400]}
    small, ample = answer(service.http.post("/capacity", json=study))["points"]
    assert small["status"] == "too_small"
    assert ample["reorder_points"] == service.solve(study["model"])["reorder_points"] == [-11]
