"""The analyses that run in a pool process, where they can be limited and stopped."""

from collections.abc import Mapping
from typing import Any

import orjson

from service.analysis.replies import capacity_reply, simulation_reply
from service.http.json_body import read_document
from service.storage.records import decode_model, decode_tables
from solver import simulate
from solver.hosting import CapacityStudy, Goal, carry_out, parse, search, unwatched


def read_study(body: bytes) -> CapacityStudy:
    return parse(CapacityStudy, read_document(body))


def study_capacity(body: bytes) -> bytes:
    return _encode(capacity_reply(carry_out(read_study(body), unwatched)))


def read_goal(body: bytes) -> Goal:
    return parse(Goal, read_document(body))


def search_fill_rate(body: bytes) -> tuple[dict[str, Any], dict[str, Any]]:
    """The model with the cost that was found, and the other findings."""
    found = search(read_goal(body))._asdict()
    return found.pop("policy").model.model_dump(), found


def run_simulation(policy_id: str, model: bytes, tables: bytes, asked: Mapping[str, Any]) -> bytes:
    policy = decode_tables(policy_id, decode_model(policy_id, model), tables)
    return _encode(simulation_reply(simulate(policy, **asked)))


def _encode(reply: object) -> bytes:
    return orjson.dumps(reply, option=orjson.OPT_SERIALIZE_NUMPY)
