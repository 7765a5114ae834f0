"""The stored form of models and tables: a header line with version and checksum, then the data."""

import hashlib
import json
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from basestock import Model, Network, NetworkPolicy, Policy
from basestock.hosting import SOLVER_VERSION, network_tables, restore, restore_network, tables_of
from service.http.coded import warning_codes

MODEL_FORMAT = 1
NETWORK_FORMAT = 1
TABLES_FORMAT = 1
SUMMARY_FORMAT = 3
JOB_FORMAT = 1
PLAN_FORMAT = 1

_MODEL_LABEL = f"basestock-model format={MODEL_FORMAT}"
_NETWORK_LABEL = f"basestock-network format={NETWORK_FORMAT}"
_TABLES_LABEL = f"basestock-tables format={TABLES_FORMAT} solver={SOLVER_VERSION}"
_SUMMARY_LABEL = f"basestock-summary format={SUMMARY_FORMAT} solver={SOLVER_VERSION}"
_JOB_LABEL = f"basestock-job format={JOB_FORMAT}"
_PLAN_LABEL = f"basestock-plan format={PLAN_FORMAT}"


class UnusableRecord(Exception):
    """The record is damaged, belongs to another id or has another version."""


def encode_model(policy_id: str, model: Model) -> bytes:
    return _seal(_MODEL_LABEL, policy_id, model.model_dump_json().encode())


def decode_model(policy_id: str, record: bytes) -> Model:
    return Model.parse(json.loads(_unseal(_MODEL_LABEL, policy_id, record)))


def is_model(policy_id: str, record: bytes) -> bool:
    return _is_sealed(_MODEL_LABEL, policy_id, record)


def encode_network(network_id: str, network: Network) -> bytes:
    return _seal(_NETWORK_LABEL, network_id, network.model_dump_json().encode())


def decode_network(network_id: str, record: bytes) -> Network:
    return Network.parse(json.loads(_unseal(_NETWORK_LABEL, network_id, record)))


def is_network(network_id: str, record: bytes) -> bool:
    return record.startswith(_NETWORK_LABEL.encode()) and _is_sealed(
        _NETWORK_LABEL, network_id, record
    )


def encode_summary(policy_id: str, policy: Policy | NetworkPolicy) -> bytes:
    summary: dict[str, object] = {}
    if isinstance(policy, Policy):
        summary = {"base_stock": policy.base_stock, "reorder_points": policy.reorder_points}
    summary |= {
        "cost": policy.cost,
        "optimality": policy.optimality,
        "warnings": policy.warnings,
        "warning_codes": warning_codes(policy.warnings),
    }
    return _seal(_SUMMARY_LABEL, policy_id, json.dumps(summary).encode())


def decode_summary(policy_id: str, record: bytes) -> dict[str, Any]:
    return dict(json.loads(_unseal(_SUMMARY_LABEL, policy_id, record)))


def is_summary(policy_id: str, record: bytes) -> bool:
    return _is_sealed(_SUMMARY_LABEL, policy_id, record)


def encode_tables(policy_id: str, policy: Policy | NetworkPolicy) -> bytes:
    # Not as `.npy`, whose headers take longer to read than a small policy takes to restore.
    tables: dict[str, NDArray[Any]] = (
        tables_of(policy) if isinstance(policy, Policy) else network_tables(policy)
    )
    layout = [(name, table.dtype.str, table.shape) for name, table in tables.items()]
    parts = [json.dumps(layout).encode(), b"\n", *(table.tobytes() for table in tables.values())]
    return _seal(_TABLES_LABEL, policy_id, b"".join(parts))


def decode_tables(policy_id: str, model: Model, record: bytes) -> Policy:
    return restore(model, _arrays(policy_id, record))


def decode_network_tables(network_id: str, network: Network, record: bytes) -> NetworkPolicy:
    return restore_network(network, _arrays(network_id, record))


def is_tables(policy_id: str, record: bytes) -> bool:
    return _is_sealed(_TABLES_LABEL, policy_id, record)


def _arrays(policy_id: str, record: bytes) -> dict[str, NDArray[Any]]:
    payload = _unseal(_TABLES_LABEL, policy_id, record)
    tables, start = {}, payload.index(b"\n") + 1
    for name, kind, shape in json.loads(payload[:start]):
        tables[name] = np.frombuffer(payload, kind, math.prod(shape), start).reshape(shape).copy()
        start += tables[name].nbytes
    return tables


def encode_job(key: str, tag: str, body: bytes) -> bytes:
    return _seal(_JOB_LABEL, key, b"\n".join([tag.encode(), body]))


def decode_job(key: str, record: bytes) -> tuple[str, bytes]:
    tag, _, body = _unseal(_JOB_LABEL, key, record).partition(b"\n")
    return tag.decode(), body


def encode_plan(plan_id: str, part: str, payload: bytes) -> bytes:
    return _seal(f"{_PLAN_LABEL} part={part}", plan_id, payload)


def decode_plan(plan_id: str, part: str, record: bytes) -> bytes:
    return _unseal(f"{_PLAN_LABEL} part={part}", plan_id, record)


def header_of(record: bytes) -> bytes:
    """It names the content, since it holds the id and the checksum."""
    return record[: record.find(b"\n")]


def _header(label: str, policy_id: str, payload: bytes) -> bytes:
    return f"{label} id={policy_id} sha256={hashlib.sha256(payload).hexdigest()}".encode()


def _seal(label: str, policy_id: str, payload: bytes) -> bytes:
    return _header(label, policy_id, payload) + b"\n" + payload


def _is_sealed(label: str, policy_id: str, record: bytes) -> bool:
    header, _, payload = record.partition(b"\n")
    return header == _header(label, policy_id, payload)


def _unseal(label: str, policy_id: str, record: bytes) -> bytes:
    header, _, payload = record.partition(b"\n")
    if not _is_sealed(label, policy_id, record):
        raise UnusableRecord(f"the record does not match its header {header[:180]!r}")
    return payload
