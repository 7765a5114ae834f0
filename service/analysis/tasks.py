"""The analyses that run in a pool process, where they can be limited and stopped."""

from collections.abc import Mapping
from typing import Any

import orjson

from basestock import Policy, decompose, simulate
from basestock.hosting import CapacityStudy, Goal, UnpricedModel, run_study, search_goal
from service.analysis.replies import capacity_reply, decomposition_reply, simulation_reply
from service.jobs.events import OnProgress
from service.policies.shipped import Shipped


def study_capacity(study: CapacityStudy, progress: OnProgress) -> bytes:
    return _encode(capacity_reply(run_study(study, progress)))


def search_fill_rate(
    goal: Goal, checked: UnpricedModel, progress: OnProgress
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The model with the cost that was found, and the other findings."""
    found = search_goal(goal, checked, progress)._asdict()
    return found.pop("policy").model.model_dump(), found


def run_simulation(
    shipped: Shipped[Policy], asked: Mapping[str, Any], progress: OnProgress
) -> bytes:
    return _encode(simulation_reply(simulate(shipped.policy(), **asked)))


def decomposed(asked: Mapping[str, Any], policy: Policy) -> bytes:
    return _encode(decomposition_reply(decompose(policy, **asked)))


def _encode(reply: object) -> bytes:
    return orjson.dumps(reply, option=orjson.OPT_SERIALIZE_NUMPY)
