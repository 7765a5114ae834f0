"""The models shown in the API's description."""

from typing import Any

TABLE_1: dict[str, Any] = {
    "stages": [{"holding_cost": 1, "capacity": 10}, {"holding_cost": 0.05, "capacity": 10}],
    "backorder_cost": 10,
    "demand": {
        "type": "discrete",
        "values": [7, 8, 9, 10, 11, 12, 13],
        "probabilities": [0.1, 0.2, 0.25, 0.1, 0.2, 0.1, 0.05],
    },
    "horizon": {"type": "discounted", "discount": 0.9},
}

EXAMPLES: dict[str, dict[str, Any]] = {
    "table_1": {"summary": "Table 1 of Parker and Kapuscinski (2004)", "value": TABLE_1},
    "sales_history": {
        "summary": "Past sales as the demand, at the least cost per period",
        "value": {
            "stages": [{"holding_cost": 2, "capacity": 30}, {"holding_cost": 0.5, "capacity": 40}],
            "backorder_cost": 25,
            "demand": {"type": "empirical", "history": [22, 31, 18, 27, 25, 35, 20, 24, 29, 16]},
            "horizon": {"type": "average"},
        },
    },
    "cases_of_twelve": {
        "summary": "Eight periods, bought in cases of twelve",
        "value": {
            "stages": [
                {"holding_cost": 0.1, "order_multiple": 12},
                {"holding_cost": 0.04, "capacity": 360, "order_multiple": 12},
            ],
            "backorder_cost": 1.5,
            "demand": {"type": "normal", "mean": 240, "std": 60},
            "horizon": {"type": "finite", "periods": 8},
        },
    },
}
