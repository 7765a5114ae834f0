import json

from service.policies.batch_routes import SolvedBatch
from service.policies.examples import TABLE_1
from tests.support.replies import faults, problem
from tests.support.servers import eventually
from tests.support.solves import ENDLESS, batch_of, small


def post(service, body, wait=50):
    reply = service.http.post(f"/solve/batch?wait={wait}", content=json.dumps(body))
    assert reply.status_code == 200, reply.text
    SolvedBatch.model_validate(reply.json())
    return reply


def test_each_item_gets_its_own_answer_in_order(service):
    overloaded = TABLE_1 | {"demand": {"type": "poisson", "mean": 10}}
    items = [
        {"key": "good", "model": TABLE_1},
        {"key": "misspelt", "modle": TABLE_1},
        {"key": 3, "model": TABLE_1 | {"backorder_cost": float("nan")}},
        {"key": "\ud800", "model": overloaded},
        "no object",
        {"model": small(0.37)},
    ]
    answers = post(service, {"items": items}).json()["items"]
    assert [each["key"] for each in answers] == ["good", "misspelt", 3, "\ud800", None, None]
    fields = [{error["field"] for error in each["error"]["errors"]} for each in answers[1:4]]
    assert "modle" in fields[0]
    assert fields[1:] == [{"model.backorder_cost"}, {"model.stages.0.capacity"}]
    assert answers[4]["error"]["status"] == 422
    for answer, model in ((answers[0], TABLE_1), (answers[-1], small(0.37))):
        del answer["key"]
        assert {"id", "base_stock", "cost", "optimality"} <= answer.keys()
        assert answer.items() <= service.solve(model).items()


def test_ten_thousand_items_solve_each_model_once(service):
    models = [small(0.5 + number % 250 / 1e4) for number in range(10_000)]
    items = post(service, batch_of(models)).json()["items"]
    assert [item["key"] for item in items] == list(range(10_000))
    assert [item["id"] for item in items] == [item["id"] for item in items[:250]] * 40
    costs = [item["cost"] for item in items[:250]]
    assert costs == sorted(set(costs))
    assert post(service, batch_of(models[:250])).json()["items"] == items[:250]
    log = service.log
    assert {log.count(f"Solved {item['id']}") for item in items[:250]} == {1}


def test_what_is_unfinished_goes_on_and_is_posted_again(service):
    body = batch_of([ENDLESS, small(0.77)])
    reply = post(service, body, wait=0)
    assert reply.headers["retry-after"] == "1"
    endless = reply.json()["items"][0]
    try:
        assert endless["status"] in ("queued", "running")
        eventually(lambda: post(service, body, wait=0).json()["pending"] == 1)
        assert post(service, body, wait=0).json()["items"][1]["status"] == "solved"
    finally:
        assert service.http.delete(f"/policy/{endless['id']}").status_code == 204


def test_a_bad_envelope_is_refused_whole(service):
    assert post(service, {"items": []}).json() == {"items": [], "pending": 0}
    assert list(faults(service.http.post("/solve/batch", json={"itmes": []}))) == ["itmes"]
    problem(service.http.post("/solve/batch", content=b"{"), 400)
