import pytest

from service.policies.examples import TABLE_1
from solver import solve
from tests.support.replies import faults


def test_the_papers_example(service, table_1):
    assert service.http.get(f"{table_1}/action?x1=8&x2=8").json() == {
        "orders": [7, 9],
        "echelon_before": [8, 16],
        "echelon_after": [15, 25],
        "limited_by": ["target", "downstream_capacity"],
        "optimality": "exact",
        "warnings": [],
        "warning_codes": [],
        "reasons": list(solve(TABLE_1).action([8, 8]).reasons),
    }


@pytest.mark.parametrize("stock", [(8, 8), (-20, 3), (12, 45), (-1_000_000, 1_000_000)])
def test_lookups_agree_with_the_library(service, table_1, stock):
    policy, query = solve(TABLE_1), {"x1": stock[0], "x2": stock[1]}
    action = service.http.get(f"{table_1}/action", params=query).json()
    assert action["orders"] == list(policy.action(stock).orders)
    cost = service.http.get(f"{table_1}/cost", params=query).json()["cost"]
    assert cost == pytest.approx(policy.cost_from(stock).cost)


def test_the_period_reaches_the_policy(service):
    policy = service.solve(TABLE_1 | {"horizon": {"type": "finite", "periods": 10}})
    path = f"/policy/{policy['id']}/action?x1=8&x2=8"
    assert service.http.get(path).json()["orders"][1] > 0
    # What stage 2 orders in the last period can no longer reach a customer.
    assert service.http.get(f"{path}&period=10").json()["orders"][1] == 0
    assert list(faults(service.http.get(f"{path}&period=11"))) == ["period"]


@pytest.mark.parametrize("route", ["action", "cost"])
@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("x1=8", "x2"),
        ("x1=8&x2=-1", "x2"),
        ("x1=1e300&x2=8", "x1"),
        ("x1=8&x2=8&in_transit1=-5", "in_transit1"),
        ("x1=8&x2=8&state=2", "state"),
        ("x1=8&x2=8&period=0", "period"),
    ],
)
def test_a_bad_state_is_refused_by_name(service, table_1, route, query, field):
    assert list(faults(service.http.get(f"{table_1}/{route}?{query}"))) == [field]
