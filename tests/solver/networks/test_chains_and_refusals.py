"""A network that is one chain gets the chain's answer, and a refusal names its field."""

import pytest

from solver import InputError, solve, solve_network

DEMAND = {"type": "poisson", "mean": 3}
UPPER, LOWER = {"holding_cost": 0.5, "capacity": 5}, {"holding_cost": 1, "lead_time": 1}
DEPOT = {"name": "W", **UPPER}
STORE = {"name": "A", "source": "W", "backorder_cost": 9, "demand": DEMAND, **LOWER}
CHAIN = {"sites": [DEPOT, STORE]}


def test_a_chain_gets_the_chains_exact_answer():
    model = {"stages": [LOWER, UPPER], "backorder_cost": 9, "demand": DEMAND}
    chain, policy = solve(model | {"horizon": {"type": "average"}}), solve_network(CHAIN)
    assert (policy.optimality, policy.cost) == ("exact", pytest.approx(chain.cost))
    for store, depot in [(-4, 2), (0, 9), (5, 0), (30, 30)]:
        orders = policy.action({"A": store, "W": depot}, in_transit={"A": [2]}).orders
        assert (orders["A"], orders["W"]) == chain.action(
            [store, depot], in_transit={1: [2]}
        ).orders


@pytest.mark.parametrize(
    ("depot", "store", "whole", "field"),
    [
        ({}, {"name": "W"}, {}, "sites.1.name"),
        ({}, {"source": "V"}, {}, "sites.1.source"),
        ({"source": "A"}, {}, {}, "sites.0.source"),
        ({}, {"demand": None}, {}, "sites.0.demand"),
        ({}, {"backorder_cost": None}, {}, "sites.1.backorder_cost"),
        ({"backorder_cost": 2}, {}, {}, "sites.0.backorder_cost"),
        ({"holding_cost": 2}, {}, {}, "sites.0.holding_cost"),
        ({}, {"capacity_use": 2}, {"shared_capacity": 9}, "sites.1.capacity_use"),
        ({"capacity": 3}, {}, {}, "sites.0.capacity"),
        ({}, {}, {"shared_capacity": 3.5}, "shared_capacity"),
        ({"min_order": 5}, {}, {"shared_capacity": 4}, "shared_capacity"),
    ],
)
def test_a_bad_network_is_refused_by_field(depot, store, whole, field):
    with pytest.raises(InputError) as refusal:
        solve_network({"sites": [DEPOT | depot, STORE | store], **whole})
    assert [fault.field for fault in refusal.value.errors] == [field]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"stock": {"A": 1}}, "stock.W"),
        ({"stock": {"A": 1, "W": -1}}, "stock.W"),
        ({"stock": {"A": 1, "W": 1, "V": 1}}, "stock.V"),
        ({"in_transit": None}, "in_transit.A"),
        ({"period": 2}, "period"),
        ({"state": 2}, "state"),
    ],
)
def test_a_bad_state_is_refused_by_field(change, field):
    with pytest.raises(InputError) as refusal:
        solve_network(CHAIN).action(
            **{"stock": {"A": 1, "W": 1}, "in_transit": {"A": [0]}} | change
        )
    assert [fault.field for fault in refusal.value.errors] == [field]
