import json
import random

from service.limits import MAX_BATCH_ITEMS
from service.policies.examples import TABLE_1
from solver import solve
from tests.support.examples import MODELS
from tests.support.replies import faults


def answers(service, items, **query):
    reply = service.http.post("/actions", content=json.dumps({"items": items}), params=query)
    assert reply.status_code == 200, reply.text
    return reply.json()["items"]


def test_a_full_batch_over_policies_that_are_not_in_memory_agrees_with_the_library(start_service):
    service, rng = start_service(), random.Random(1)
    models = [TABLE_1 | {"backorder_cost": 1 + number} for number in range(30)]
    policies = {service.solve(model)["id"]: solve(model) for model in models}
    service.kill()
    service.start()
    items = [
        {"key": f"{n:06}", "id": id_, "x1": rng.randint(-5, 25), "x2": rng.randint(0, 20)}
        for n, id_ in enumerate(rng.choices(list(policies), k=MAX_BATCH_ITEMS))
    ]
    assert [(each["key"], tuple(each["orders"])) for each in answers(service, items)] == [
        (item["key"], policies[item["id"]].action([item["x1"], item["x2"]]).orders)
        for item in items
    ]


def test_an_item_is_answered_as_a_single_look_up_however_its_values_are_written(service):
    model = TABLE_1 | {"stages": [TABLE_1["stages"][0] | {"lead_time": 2}, TABLE_1["stages"][1]]}
    id_ = service.solve(model)["id"]
    single = service.http.get(f"/policy/{id_}/action?x1=20&x2=8&in_transit1=4,6").json()
    spellings = [
        {"id": id_, "x1": 20, "x2": 8.0, "in_transit1": [4, 6]},
        {"id": id_, "x1": 20, "x2": 8, "in_transit1": 10, "state": None, "x3": None},
        {"id": id_.upper(), "x1": "20.000", "x2": " 8 ", "in_transit1": ["4.000", "6"]},
        {"id": id_, "x1": "20", "x2": "8", "in_transit1": "4,6", "period": "1.0", "x3": ""},
    ]
    assert answers(service, spellings) == [{"key": None} | single] * len(spellings)


def test_a_bad_item_gets_its_own_error(service, table_1):
    good = {"key": "good", "id": table_1.removeprefix("/policy/"), "x1": 8, "x2": 8}
    bad = [
        (good | {"x2": ""}, "x2"),
        (good | {"x2": -1}, "x2"),
        (good | {"x1": "8,5"}, "x1"),
        (good | {"x1": True}, "x1"),
        (good | {"x1": [8]}, "x1"),
        (good | {"x1": float("nan")}, "x1"),
        (good | {"x1": 1e13}, "x1"),
        (good | {"x3": 0}, "x3"),
        (good | {"perod": None}, "perod"),
        (good | {"\ud800": 1}, "\ud800"),
        (good | {"period": 1.5}, "period"),
        (good | {"in_transit1": [[1]]}, "in_transit1"),
        (good | {"id": 7}, "id"),
        (good | {"key": {}}, "key"),
        ("text", ""),
    ]
    unknown = [good | {"id": "0" * 32}, good | {"id": "no id"}]
    *refused, last = answers(service, [*unknown, *(item for item, _ in bad), good])
    assert [each["error"]["status"] for each in refused] == [404] * 2 + [422] * len(bad)
    assert [each["error"]["errors"][0]["field"] for each in refused[2:]] == [f for _, f in bad]
    assert last["orders"] == [7, 9]


def test_keys_come_back_as_sent(service, table_1):
    keys = ["007", 7, 2**70, "größe <b>", "\ud800", "", "007"]
    items = [{"key": key, "id": table_1[-32:], "x1": 8, "x2": 8} for key in keys]
    assert [each["key"] for each in answers(service, items)] == keys


def test_a_field_given_twice_spoils_only_its_item(service, table_1):
    item = f'"id": "{table_1[-32:]}", "x1": 8, "x2": 8'
    body = f'{{"items": [{{"key": "a", {item}, "x1": 9}}, {{{item}}}]}}'
    twice, once = service.http.post("/actions", content=body).json()["items"]
    assert (twice["key"], twice["error"]["errors"][0]["field"]) == ("a", "x1")
    assert once["orders"] == [7, 9]


def test_far_stock_is_built_for_and_agrees_with_the_library(service):
    model = MODELS["table2"]
    stocks = [(8, 8), (-300, 400), (10**6, 10**6)]
    id_ = service.solve(model)["id"]
    found = answers(service, [{"id": id_, "x1": x1, "x2": x2} for x1, x2 in stocks])
    policy = solve(model)
    assert [tuple(each["orders"]) for each in found] == [policy.action(s).orders for s in stocks]


def test_items_that_cannot_be_answered_now_get_503_and_hold_up_no_others(
    start_service, redis_server
):
    service = start_service(redis_url=redis_server.url)
    quick = {"id": service.solve(TABLE_1)["id"], "x1": 8, "x2": 8}
    long = {
        "stages": [stage | {"capacity": 105_000} for stage in TABLE_1["stages"]],
        "demand": {"type": "normal", "mean": 100_000, "std": 25_000},
        "horizon": {"type": "finite", "periods": 100},
    }
    slow = quick | {"id": service.http.post("/solve?wait=0", json=TABLE_1 | long).json()["id"]}
    waiting, ready = answers(service, [slow, quick], wait=0)
    assert (waiting["error"]["title"], ready["orders"]) == ("Not ready yet", [7, 9])

    redis_server.kill()
    *stored, ready = answers(service, [*(quick | {"id": f"{n:032}"} for n in range(500)), quick])
    assert {each["error"]["type"].rpartition(":")[2] for each in stored} == {"store-unavailable"}
    assert ready["orders"] == [7, 9]


def test_a_body_that_is_no_batch_is_refused(service):
    assert answers(service, []) == []
    for body, field in [({}, "items"), ({"items": {}}, "items"), ({"item": []}, "item")]:
        assert list(faults(service.http.post("/actions", json=body))) == [field]
