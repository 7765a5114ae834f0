"""What differs between keeping a model and keeping a network."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from basestock import NetworkPolicy, Policy
from basestock.hosting import network_size, size_of
from service.http.problems import Problem, UnknownNetwork, UnknownPolicy
from service.storage import records

P = TypeVar("P")


@dataclass(frozen=True)
class Family(Generic[P]):
    """`owns` and `decode` take an id and its record; `encode` an id and its policy; `restore` an
    id, what it names, and tables."""

    policy: type[P]
    owns: Callable[[str, bytes], bool]
    encode: Callable[[str, P], bytes]
    decode: Callable[[str, bytes], object]
    restore: Callable[[str, Any, bytes], P]
    size_of: Callable[[P], int]
    unknown: Callable[[], Problem]


def _model_record(policy_id: str, policy: Policy) -> bytes:
    return records.encode_model(policy_id, policy.model)


def _network_record(network_id: str, policy: NetworkPolicy) -> bytes:
    return records.encode_network(network_id, policy.network)


MODELS = Family(
    Policy,
    records.is_model,
    _model_record,
    records.decode_model,
    records.decode_tables,
    size_of,
    UnknownPolicy,
)
NETWORKS = Family(
    NetworkPolicy,
    records.is_network,
    _network_record,
    records.decode_network,
    records.decode_network_tables,
    network_size,
    UnknownNetwork,
)
