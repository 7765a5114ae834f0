"""Our models in stockpyl's terms: its lead time is ours plus 1, and its lists start upstream."""

from time import process_time

import numpy as np
from stockpyl.demand_source import DemandSource
from stockpyl.sim import simulation
from stockpyl.ss import s_s_discrete_exact
from stockpyl.ssm_serial import optimize_base_stock_levels
from stockpyl.supply_chain_network import serial_system

from benchmarks.peers.remote import answer_calls


def optimize(model: dict, highest: int) -> dict:
    """Its default range of stock also goes far below zero, which doubles the time for nothing."""
    stages = model["stages"][::-1]
    started = process_time()
    levels, cost = optimize_base_stock_levels(
        num_nodes=len(stages),
        echelon_holding_cost=np.diff([0] + [stage["holding_cost"] for stage in stages]).tolist(),
        lead_time=[stage.get("lead_time", 0) + 1 for stage in stages],
        stockout_cost=model["backorder_cost"],
        demand_source=DemandSource(type="P", mean=model["demand"]["mean"]),
        x=np.arange(highest + 1),
    )
    seconds = process_time() - started
    return {"seconds": seconds, "cost": cost, "levels": [int(levels[j]) for j in sorted(levels)]}


def optimize_s_s(model: dict) -> dict:
    (stage,) = model["stages"]
    started = process_time()
    reorder_point, level, cost = s_s_discrete_exact(
        holding_cost=stage["holding_cost"],
        stockout_cost=model["backorder_cost"],
        fixed_cost=stage["fixed_cost"],
        use_poisson=True,
        demand_mean=model["demand"]["mean"],
    )
    seconds = process_time() - started
    return {"seconds": seconds, "cost": cost, "pair": [int(reorder_point), int(level)]}


def simulate(model: dict, levels: list[int], periods: int) -> dict:
    stages = model["stages"][::-1]
    network = serial_system(
        len(stages),
        node_order_in_system=list(range(len(stages), 0, -1)),
        local_holding_cost=[stage["holding_cost"] for stage in stages],
        shipment_lead_time=[stage.get("lead_time", 0) + 1 for stage in stages],
        stockout_cost=[0] * (len(stages) - 1) + [model["backorder_cost"]],
        demand_type="P",
        mean=model["demand"]["mean"],
        policy_type="BS",  # The same orders as its echelon policy, and quicker.
        base_stock_level=np.diff([0, *levels])[::-1].tolist(),
    )
    started = process_time()
    simulation(network, periods, rand_seed=1, progress_bar=False, consistency_checks="N")
    seconds = process_time() - started
    (shop,) = network.sink_nodes
    return {
        "seconds": seconds,
        "demand": [int(shop.state_vars[t].get_inbound_order()) for t in range(periods)],
        "costs": [
            sum(node.state_vars[t].total_cost_incurred for node in network.nodes)
            for t in range(periods)
        ],
    }


if __name__ == "__main__":
    answer_calls(optimize, optimize_s_s, simulate)
