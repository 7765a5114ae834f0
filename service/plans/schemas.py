"""A plan's replies, and the example of a request."""

from typing import Literal

from pydantic import BaseModel, Field

from basestock.hosting import Plan


class _Identified(BaseModel):
    id: str = Field(description="For `GET /plans/{id}`.")
    status: Literal["planned"]


class FinishedPlan(Plan, _Identified):
    """Today's orders for a catalogue."""


_SOLD = {"11-10": 15, "11-17": 19, "11-24": 14, "12-01": 18, "12-08": 16, "12-15": 21, "12-22": 13}
EXAMPLE = {
    "as_of": "2027-01-04",
    "period": "week",
    "defaults": {"fill_rate": 0.95},
    "items": [
        {
            "key": "00417",
            "description": "Hinge",
            "unit_cost": 2.4,
            "sites": [
                {
                    "name": "Shop",
                    "source": "Depot",
                    "lead_time_days": 2,
                    "on_hand": 20,
                    "reserved": 5,
                    "sales": [
                        {"date": f"2026-{day}", "quantity": quantity}
                        for day, quantity in (_SOLD | {"12-29": 17}).items()
                    ],
                },
                {
                    "name": "Depot",
                    "supplier": "Acme",
                    "lead_time_days": 21,
                    "order_multiple": 24,
                    "on_hand": 30,
                    "open_orders": [{"date": "2027-01-11", "quantity": 24}],
                },
            ],
        }
    ],
}
