"""The body of a network's action."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from basestock.hosting import NUMERIC, Number, Spec, parse
from service.http.json_body import read_document
from service.limits import MAX_LISTED_OBJECTS

_Whole = Annotated[int, NUMERIC]
_Pipeline = Annotated[
    list[Number], BeforeValidator(lambda given: given if isinstance(given, list) else [given])
]


class NetworkStock(Spec):
    """Today's stock, by the sites' names."""

    stock: dict[str, Number] = Field(description="On hand at every site, less its backlog.")
    in_transit: dict[str, _Pipeline] | None = Field(
        None,
        description="Required for each site with a lead time: one figure per period, next arrival "
        "first.",
    )
    period: _Whole | None = Field(None, description="Of a forecast. Default: 1.")
    state: _Whole | None = Field(None, description="The season; required for seasonal demand.")


def read_stock(body: bytes) -> dict[str, Any]:
    """The arguments of `NetworkPolicy.action`."""
    document = read_document(body, most_fields=MAX_LISTED_OBJECTS)  # A field for each site.
    return {name: given for name, given in parse(NetworkStock, document) if given is not None}
