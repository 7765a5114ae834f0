import pytest

from service.analysis.schemas import FillRatePolicy
from service.policies.examples import TABLE_1
from tests.support.replies import faults

MODEL = {name: value for name, value in TABLE_1.items() if name != "backorder_cost"}


def test_the_policy_found_is_stored_and_meets_the_target(service):
    found = service.http.post("/fill-rate", json={"model": MODEL, "target": "0.970"}).json()
    assert found.keys() == FillRatePolicy.model_fields.keys()
    assert found["fill_rate_below"] < 0.97 <= found["fill_rate"]
    assert service.solve(MODEL | {"backorder_cost": found["backorder_cost"]})["id"] == found["id"]
    path = f"/policy/{found['id']}"
    action = service.http.get(f"{path}/action?x1={found['base_stock'][0] - 3}&x2=10").json()
    assert action["orders"][0] == 3
    run = service.http.post(f"{path}/simulate", json={"periods": 1_000_000}).json()
    assert run["fill_rate"] == pytest.approx(found["fill_rate"], abs=0.003)


@pytest.mark.parametrize(
    ("change", "field", "cure"),
    [
        ({"target": 95}, "target", "0.95"),
        ({"model": MODEL | {"unti": 1}}, "model.unti", "'unit'"),
        (
            {"model": MODEL | {"demand": {"type": "poisson", "mean": 10}}},
            "model.stages.0.capacity",
            "impossible",
        ),
        (
            {"model": MODEL | {"horizon": {"type": "discounted", "discount": 0}}},
            "target",
            "beyond the limits",
        ),
    ],
)
def test_a_goal_out_of_reach_is_refused(service, change, field, cure):
    reply = service.http.post("/fill-rate", json={"model": MODEL, "target": 0.95} | change)
    assert cure in faults(reply)[field]
