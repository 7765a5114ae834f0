import json

import pytest

from service.cli import main
from service.policies.examples import TABLE_1
from tests.support.examples import FILES, MODELS
from tests.support.replies import faults, problem

STUDY = {"model": TABLE_1, "capacities": [9, 10, "12.000"], "unit_cost": 2, "settling": True}


def test_the_two_values_add_up_to_the_cost(service, table_1):
    found = service.http.get(f"{table_1}/decomposition?low=8&high=16&step=8").json()
    lower, upper = found["echelons"]
    assert found["positions"] == [8, 16]
    cost = service.http.get(f"{table_1}/cost?x1=8&x2=8").json()["cost"]
    assert lower["value"][0] + upper["value"][1] == pytest.approx(cost)


def test_a_decomposition_is_of_one_season(service):
    policy = service.solve(MODELS["seasonal"])
    path = f"/policy/{policy['id']}/decomposition"
    assert list(faults(service.http.get(path))) == ["state"]
    echelons = service.http.get(f"{path}?state=3").json()["echelons"]
    assert [echelon["base_stock"] for echelon in echelons] == policy["levels"][2]["base_stock"]


def test_a_decomposition_is_refused_with_the_reason(service, table_1):
    assert "'high'" in faults(service.http.get(f"{table_1}/decomposition?hihg=3"))["hihg"]
    table = service.solve(MODELS["table2"])["id"]
    assert "not decompose" in faults(service.http.get(f"/policy/{table}/decomposition"))["stages"]
    problem(service.http.get(f"/policy/{'0' * 32}/decomposition"), 404)


def test_capacity_is_planned_for_a_model_that_has_too_little(service):
    stages = [stage | {"capacity": 2} for stage in TABLE_1["stages"]]
    plan = service.http.post("/capacity", json=STUDY | {"model": TABLE_1 | {"stages": stages}})
    small, paper, _ = plan.json()["points"]
    assert (small["status"], small["cost"]) == ("too_small", None)
    assert (paper["base_stock"], paper["periods_to_settle"]) == ([15, 27], 16)
    assert paper["cost"] == pytest.approx(64.441006)
    assert plan.json()["best_capacity"] == 12


@pytest.mark.parametrize(
    ("change", "field", "cure"),
    [
        ({"unit_costs": 1}, "unit_costs", "'unit_cost'"),
        ({"capacities": 10}, "capacities", "list"),
        ({"model": "abc"}, "model", "object"),
        ({"model": TABLE_1 | {"unti": 1}}, "model.unti", "'unit'"),
        ({"model": MODELS["table2"]}, "settling", "infinite horizon"),
    ],
)
def test_a_bad_study_is_refused(service, change, field, cure):
    assert cure in faults(service.http.post("/capacity", json=STUDY | change))[field]


def test_the_command_plans_capacity_as_the_route_does(service, capsys):
    command = ["capacity", str(FILES["table1"]), "9", "10", "12", "--unit-cost", "2", "--settling"]
    assert main([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == service.http.post("/capacity", json=STUDY).json()
    assert main(command) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[1:3] == ["9 too small", "10 64.4410 84.4410 79.9% 15, 27 16 periods"]
    assert "Best capacity: 12" in lines
