"""The bound lies below the true optimum, and the policy's cost close above it."""

import pytest

from solver import solve_network
from tests.reference.networks import optimum


def chances(*each):
    return {"type": "discrete", "values": list(range(len(each))), "probabilities": list(each)}


EVEN, LUMPY, LOW = chances(0.3, 0.4, 0.3), chances(0.7, 0.1, 0, 0.2), chances(0.6, 0.4)
SEASONS = {"type": "seasonal", "seasons": [LOW, LOW, chances(0.1, 0.2, 0.4, 0.3)]}
DEPOT = {"name": "W", "holding_cost": 0.5}
A = {"name": "A", "holding_cost": 1, "backorder_cost": 9, "demand": EVEN}
B = {"name": "B", "holding_cost": 2, "backorder_cost": 5, "demand": LUMPY}
FED = {"source": "W"}
NETWORKS = {
    "like stores": {"sites": [DEPOT, A | FED, A | FED | {"name": "B"}]},
    "unlike stores": {"sites": [DEPOT, A | FED, B | FED]},
    "own customers": {"sites": [DEPOT | {"demand": EVEN, "backorder_cost": 4}, A | FED]},
    "two items": {"sites": [A, B], "shared_capacity": 3},
    "unequal use": {"sites": [A | {"capacity_use": 2}, B], "shared_capacity": 4},
    "a lead time": {"sites": [A | {"lead_time": 1}, B], "shared_capacity": 3},
    "seasons": {"sites": [A | {"demand": SEASONS}, B], "shared_capacity": 3},
}


@pytest.mark.parametrize("name", NETWORKS)
def test_the_optimum_lies_between_the_bound_and_the_cost(name):
    network = NETWORKS[name]
    grid = {} if "shared_capacity" in network else {"lowest": -6, "highest": 7}
    best, policy = optimum(network, **grid), solve_network(network)
    print(f"{name}: {policy.lower_bound:.4f} <= {best:.4f} <= {policy.cost:.4f}")
    # The grid forgives the deepest backlogs, which lowers its optimum a little.
    assert policy.lower_bound <= best * 1.001
    assert best <= policy.cost + policy.cost_error
    assert policy.cost <= 1.1 * best
