"""The default values and the reading of a fill rate, so that the scripts keep no copy of them."""

from typing import Any

from basestock import Markov, Model, Stage, hosting
from service.http.query import number, read_query


def form_defaults() -> dict[str, Any]:
    of_model = ("unit", "method", "purchase_cost", "price")
    of_stage = ("lead_time", "min_order", "fixed_cost")
    return {
        "fill_rate": hosting.DEFAULT_FILL_RATE,
        "stage": {
            "holding_cost": hosting.DEFAULT_HOLDING_COST,
            "lead_time": hosting.DEFAULT_LEAD_TIME,
        },
        "upstream_holding_share": hosting.UPSTREAM_HOLDING_SHARE,
        # What the service takes a blank field for.
        "blank": {
            **{name: Stage.model_fields[name].default for name in of_stage},
            "demand_from": Markov.model_fields["demand_from"].default,
            **{name: Model.model_fields[name].default for name in of_model},
        },
    }


def typed_share(query: bytes) -> float:
    """The share that `fill_rate=95`, `95%` or `0.95` stands for, as in `basestock plan`."""
    readers = {"fill_rate": lambda text: hosting.read_rate(text, number)}
    values = read_query(query, readers, {"fill_rate": "a fill rate, such as 95%"})
    return hosting.share_of(values["fill_rate"])
