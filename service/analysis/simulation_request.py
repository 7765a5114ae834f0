"""The body of a simulation: a scenario, and a starting stock under the names of a look-up."""

from functools import lru_cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, create_model

from basestock.hosting import MAX_LEAD_TIME, Number, Scenario, parse
from service.policies.state_params import context_of, stock_names


def _listed(value: object) -> object:
    return value if value is None or isinstance(value, list) else [value]


_Pipeline = Annotated[tuple[Number, ...], Field(max_length=MAX_LEAD_TIME)]


@lru_cache
def request_for(stages: int) -> type[Scenario]:
    fields: dict[str, Any] = {}
    for name, meaning in stock_names(stages).items():
        about = f"To start from a given stock: {meaning}. Give every stage's, or none."
        fields[name] = (Number | None, Field(None, description=about))
    for stage in range(1, stages + 1):
        about = (
            f"On its way to stage {stage} at the start: a figure per period, next arrival first."
        )
        fields[f"in_transit{stage}"] = (
            Annotated[_Pipeline | None, BeforeValidator(_listed)],
            Field(None, description=about),
        )
    return create_model("SimulationRequest", __base__=Scenario, **fields)


def read_request(document: dict[str, Any], stages: int) -> dict[str, Any]:
    """The arguments of `simulate`."""
    given = {name: each for name, each in parse(request_for(stages), document) if each is not None}
    stock = [given.get(name) for name in stock_names(stages)]
    return {
        **{name: value for name, value in given.items() if name in Scenario.model_fields},
        **context_of(given),
        "stock": stock if any(each is not None for each in stock) else None,
    }
