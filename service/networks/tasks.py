"""What is asked of a network's policy, as it may run in a pool process."""

import orjson

from basestock import NetworkPolicy
from basestock.hosting import NetworkScenario
from service.jobs.events import OnProgress
from service.networks.action_request import read_stock
from service.networks.replies import ACTION, SIMULATION
from service.policies.shipped import Shipped


def action_reply(body: bytes, policy: NetworkPolicy) -> bytes:
    return orjson.dumps(ACTION.data(policy.action(**read_stock(body))))


def run_simulation(
    shipped: Shipped[NetworkPolicy], asked: NetworkScenario, progress: OnProgress
) -> bytes:
    found = shipped.policy().simulate(periods=asked.periods, seed=asked.seed)
    return orjson.dumps(SIMULATION.data(found), option=orjson.OPT_SERIALIZE_NUMPY)
