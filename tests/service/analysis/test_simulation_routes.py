import pytest

from service.analysis import schemas
from service.policies.examples import TABLE_1
from solver import Outcome, Simulation, Step, simulate, solve
from tests.support.replies import faults, problem


def test_the_reply_is_the_librarys_and_as_described(service, table_1):
    asked = {"periods": 20_000, "seed": 3, "base_stock": [14, 24], "path": True}
    reply = service.http.post(f"{table_1}/simulate", json=asked).json()
    run = simulate(solve(TABLE_1), **asked)
    assert reply["cost"] == reply["own_levels"]["cost"] == run.cost
    assert reply["policy"]["total_cost"] == run.policy.total_cost
    assert reply["uncapacitated_levels"]["extra_cost"] == run.uncapacitated_levels.extra_cost
    assert schemas.Simulation.model_validate(reply).model_dump() == reply
    assert reply.keys() == {*Simulation._fields, "warning_codes"}
    assert reply["policy"].keys() == {*Outcome._fields}
    assert reply["policy"]["path"][0].keys() == {*Step._fields}


def test_with_no_body_the_total_is_comparable_with_the_cost_from_its_start(service, table_1):
    reply = service.http.post(f"{table_1}/simulate").json()
    assert (reply["cost"], reply["own_levels"]) == (reply["policy"]["cost"], None)
    computed = service.http.get(f"{table_1}/cost", params=reply["start"]).json()["cost"]
    policy = reply["policy"]
    assert policy["total_cost"] == pytest.approx(computed, abs=2 * policy["total_cost_error"])


def test_a_start_has_the_names_of_a_look_up(service):
    stages = [{"holding_cost": 1, "lead_time": 1}, {"holding_cost": 0.5, "lead_time": 2}]
    route = f"/policy/{service.solve(TABLE_1 | {'stages': stages})['id']}/simulate"
    start = {"x1": "-2.000", "x2": 0, "in_transit1": 7, "in_transit2": [4, "6"]}
    reply = service.http.post(route, json=start | {"demand": ["3.0"], "path": True}).json()
    understood = {"x1": -2, "x2": 0, "in_transit1": [7], "in_transit2": [4, 6]}
    assert reply["start"] == understood | {"period": 1, "state": 1}
    assert reply["policy"]["path"][0]["stock"] == [2, 4]
    assert list(faults(service.http.post(route, json={"x1": 0, "x2": 0}))) == [
        "in_transit1",
        "in_transit2",
    ]


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        ({"perods": 5}, "perods", "'periods'"),
        ({"periods": 1e12}, "periods", "limit"),
        ({"x2": 5}, "x1", "Required"),
        ({"x1": 1, "x2": 1, "x3": 1}, "x3", "not known"),
        ({"x1": True, "x2": 1}, "x1", "number"),
        ({"base_stock": [1, "many"]}, "base_stock.1", "number"),
        ({"demand": 7}, "demand", "list"),
    ],
)
def test_bad_input_is_refused_by_name(service, table_1, body, field, words):
    assert words in faults(service.http.post(f"{table_1}/simulate", json=body))[field]


def test_other_faults_are_problems(service, table_1):
    problem(service.http.post(f"{table_1}/simulate", content=b"{"), 400)
    problem(service.http.post("/policy/0123/simulate", json={}), 404)
    assert list(faults(service.http.post(f"{table_1}/simulate?seed=1", json={}))) == ["seed"]
