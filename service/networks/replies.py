"""The replies about a network. Each shape gives both the JSON and its schema."""

from typing import Any

from pydantic import create_model

from basestock import Network, NetworkAction, NetworkPolicy, NetworkSimulation, Site
from service.http.shapes import Part, Shape


class NetworkSite(Site):  # In OpenAPI, `Site` is a plan's.
    __doc__ = Site.__doc__


_SITES: Any = (tuple[NetworkSite, ...], Network.model_fields["sites"])
_DESCRIBED = create_model("Network", __base__=Network, __doc__=Network.__doc__, sites=_SITES)

NETWORK = Shape(
    NetworkPolicy,
    {
        "network": "As understood, with defaults filled in.",
        "cost": "The mean per period: in the long run, or over a forecast's periods.",
        "lower_bound": "No policy costs less.",
    },
    parts=[Part(Network, _DESCRIBED, lambda network: network.model_dump(mode="json"))],
)
ACTION = Shape(
    NetworkAction,
    {
        "orders": "What each site orders now, by name.",
        "limited_by": "Why each order is no larger, as a word for programs.",
        "reasons": "The same as a sentence for people.",
    },
    name="NetworkOrders",
)
SIMULATION = Shape(
    NetworkSimulation,
    {
        "cost": "The mean per period.",
        "fill_rate": "For each site with customers, the share of demand met in its own period.",
        "mean_stock": "On hand at each site at the end of a period.",
        "periods": "How many were counted.",
    },
)


def network_reply(network_id: str, policy: NetworkPolicy) -> dict[str, Any]:
    return NETWORK.data(policy, id=network_id, status="solved")
