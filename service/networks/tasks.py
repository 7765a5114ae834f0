"""A network's simulation, as it runs in a pool process."""

import orjson

from basestock.hosting import NetworkScenario
from service.jobs.events import OnProgress
from service.networks.replies import SIMULATION
from service.storage.records import decode_network, decode_network_tables


def run_simulation(
    network_id: str, network: bytes, tables: bytes, asked: NetworkScenario, progress: OnProgress
) -> bytes:
    policy = decode_network_tables(network_id, decode_network(network_id, network), tables)
    return orjson.dumps(
        SIMULATION.data(policy.simulate(periods=asked.periods, seed=asked.seed)),
        option=orjson.OPT_SERIALIZE_NUMPY,
    )
