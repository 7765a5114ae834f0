import http.client
import json

import pytest

from service.limits import MAX_BODY_BYTES
from service.policies.examples import TABLE_1
from service.policies.ids import id_of
from solver import Model
from tests.support.replies import faults, problem


def test_table_1_gets_the_papers_levels(service):
    policy = service.solve(TABLE_1)
    assert (policy["policy"], policy["optimality"]) == ("mebs", "exact")
    assert policy["base_stock"] == [15, 27]
    assert policy["levels"] == [
        {"period": 1, "state": 1, "base_stock": [15, 27], "reorder_points": None}
    ]
    assert policy["model"]["unit"] == 1
    assert service.http.get(f"/policy/{policy['id']}").json() == policy
    assert service.http.get(f"/policy/{policy['id'].upper()}").json() == policy
    assert service.solve(policy["model"]) == policy


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("headers", [{}, {"Content-Type": "application/x-www-form-urlencoded"}])
def test_a_body_is_read_whatever_its_label(service, encoding, headers):
    body = json.dumps(TABLE_1).encode(encoding)
    reply = service.http.post("/solve", content=body, headers=headers)
    assert reply.json()["base_stock"] == [15, 27]


@pytest.mark.parametrize(
    ("change", "field", "cure"),
    [
        ({"stages": [{"holding_cost": 1, "capcity": 10}]}, "stages.0.capcity", "'capacity'"),
        ({"backorder_cost": float("nan")}, "backorder_cost", "finite"),
        ({"backorder_cost": "NaN"}, "backorder_cost", "finite"),
        (
            {"demand": {"type": "discrete", "values": [1, 2], "probabilities": [0.5, 0.4]}},
            "demand.probabilities",
            "sum to 1",
        ),
        ({"stages": TABLE_1["stages"][::-1]}, "stages.1.holding_cost", "customer first"),
        ({"demand": {"type": "poisson", "mean": 10}}, "stages.0.capacity", "Raise the capacity"),
    ],
)
def test_a_bad_model_is_refused_with_field_and_cure(service, change, field, cure):
    assert cure in faults(service.http.post("/solve", content=json.dumps(TABLE_1 | change)))[field]


@pytest.mark.parametrize(
    ("body", "status"),
    [(b"", 400), (b"{", 400), (b"[]", 422), (b'{"\\ud800": 1}', 422), (b'{"\\ud800": NaN}', 422)],
)
def test_a_bad_body_gets_a_problem(service, body, status):
    problem(service.http.post("/solve", content=body), status)


@pytest.mark.parametrize("query", ["wait=-1", "wait=601", "wait=soon", "wiat=1"])
def test_a_bad_wait_is_refused(service, query):
    assert list(faults(service.http.post(f"/solve?{query}", json=TABLE_1))) == [query[:4]]


def test_a_body_past_the_limit_is_refused_before_it_is_sent(service):
    connection = http.client.HTTPConnection(service.url.removeprefix("http://"), timeout=30)
    connection.request("POST", "/solve", headers={"Content-Length": str(MAX_BODY_BYTES + 1)})
    reply = connection.getresponse()
    assert reply.status == 413
    assert f"{MAX_BODY_BYTES:,}" in json.load(reply)["detail"]
    connection.close()


def test_a_chunked_body_past_the_limit_is_refused(service):
    problem(service.http.post("/solve", content=iter([b" " * MAX_BODY_BYTES, b"{}"])), 413)


def test_a_model_too_large_to_solve_gets_no_id(service):
    huge = TABLE_1 | {
        "stages": [{"holding_cost": 1, "capacity": 1e11}, {"holding_cost": 0.5, "capacity": 1e11}],
        "demand": {"type": "normal", "mean": 9e10, "std": 2e10},
        "method": "exact",
    }
    assert "unit" in problem(service.http.post("/solve?wait=0", json=huge), 422)["detail"]
    problem(service.http.get(f"/policy/{id_of(Model.parse(huge))}"), 404)


@pytest.mark.parametrize("route", ["", "/action?x1=1&x2=1", "/cost?x1=1&x2=1", "/table"])
@pytest.mark.parametrize("policy_id", ["0" * 32, "nonsense"])
def test_an_unknown_id_is_told_to_post_again(service, policy_id, route):
    assert "/solve again" in problem(service.http.get(f"/policy/{policy_id}{route}"), 404)["detail"]


def test_wrong_routes_and_methods_get_problems(service):
    problem(service.http.get("/solv"), 404)
    reply = service.http.get("/solve")
    assert "POST" in problem(reply, 405)["detail"]
    assert reply.headers["allow"] == "POST"
