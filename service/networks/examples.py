"""The network that OpenAPI shows, and a stock for it."""

from typing import Any

_STORE = {"source": "Depot", "holding_cost": 1, "lead_time": 1, "backorder_cost": 9}

TWO_STORES: dict[str, Any] = {
    "sites": [
        {"name": "Depot", "holding_cost": 0.5, "lead_time": 1},
        {"name": "North", **_STORE, "demand": {"type": "poisson", "mean": 3}},
        {"name": "South", **_STORE, "demand": {"type": "poisson", "mean": 5}},
    ],
    "shared_capacity": 12,
}
STOCK = {
    "stock": {"Depot": 10, "North": -2, "South": 4},
    "in_transit": {"Depot": [4], "North": [3], "South": [0]},
}
