"""Networks' CPU times, proven gaps and savings: `python -m benchmarks.networks [WORD…]`."""

import math
import os
import sys
import time
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from benchmarks.harness import GB, Case, Timed, run
from solver import solve, solve_network

Data = dict[str, Any]

DEPOT = {"holding_cost": 0.5, "lead_time": 2}


def poisson(mean: float) -> Data:
    return {"type": "poisson", "mean": mean}


def seller(number: int) -> Data:
    """Poisson demand of 2 to 20. No two are alike."""
    return {
        "name": f"S{number}",
        "holding_cost": 1 + number % 4 / 2,
        "lead_time": number % 3,
        "backorder_cost": 5 + number * 7 % 25,
        "demand": poisson(2 + number * 0.618033988749 % 1 * 18),
    }


def stores(count: int, **alike: object) -> Data:
    fed = [seller(number) | {"source": "Depot"} | alike for number in range(count)]
    return {"sites": [{"name": "Depot", **DEPOT}, *fed]}


def items(count: int, load: float = 0.9, **alike: object) -> Data:
    sites = [seller(number) | alike for number in range(count)]
    capacity = math.ceil(sum(site["demand"]["mean"] for site in sites) / load)
    return {"sites": sites, "shared_capacity": capacity}


def warm_up() -> None:
    solve_network(stores(2))


def solving(build: Callable[[int], Data], count: int) -> Timed:
    network, started = build(count), time.process_time()
    policy = solve_network(network)
    return Timed(time.process_time() - started, f"gap {policy.cost / policy.lower_bound - 1:.1%}")


def acting(build: Callable[[int], Data], count: int) -> Timed:
    """The median of nine, with so little stock that orders are cut."""
    policy, times = solve_network(build(count)), []
    stock = {site.name: 3 for site in policy.network.sites}
    lines = {site.name: [1] * site.lead_time for site in policy.network.sites if site.lead_time}
    for _ in range(9):
        started = time.process_time()
        policy.action(stock, in_transit=lines)
        times.append(time.process_time() - started)
    return Timed(sorted(times)[4])


def gap(network: Data) -> str:
    policy = solve_network(network)
    if policy.lower_bound > policy.cost + policy.cost_error:
        raise ValueError("the bound is above the cost")
    return f"{policy.cost / policy.lower_bound - 1:.1%} ± {policy.cost_error / policy.cost:.1%}"


def cost_alone(site: Data, *upstream: Data, capacity: int | None = None) -> float:
    stage = {name: site[name] for name in ("holding_cost", "lead_time")} | {"capacity": capacity}
    selling = {name: site[name] for name in ("backorder_cost", "demand")}
    return solve({"stages": [stage, *upstream], "horizon": {"type": "average"}, **selling}).cost


def saving_over_stores_alone() -> str:
    """Each store then has a stock of its own at the warehouse, and is an optimal chain."""
    network = stores(10)
    alone = sum(cost_alone(site, DEPOT) for site in network["sites"][1:])
    return f"{1 - solve_network(network).cost / alone:.1%}"


def saving_over_fixed_split() -> str:
    """Each spare unit of the capacity goes to the item that it saves most."""
    network = items(6)
    sites = network["sites"]
    cost = cache(lambda at, share: cost_alone(sites[at], capacity=share))
    shares = [int(site["demand"]["mean"]) + 1 for site in sites]
    while sum(shares) < network["shared_capacity"]:
        savings = [cost(at, share) - cost(at, share + 1) for at, share in enumerate(shares)]
        shares[savings.index(max(savings))] += 1
    split = sum(cost(at, share) for at, share in enumerate(shares))
    return f"{1 - solve_network(network).cost / split:.1%}"


SEASONS = {"type": "seasonal", "seasons": [poisson(mean) for mean in (4, 10, 16, 10)]}
KINDS = {
    "like stores": stores(5, demand=poisson(10), holding_cost=1, lead_time=1, backorder_cost=9),
    "unlike stores": stores(5),
    "lumpy stores": stores(5, demand={"type": "negative_binomial", "mean": 4, "std": 8}),
    "seasons": stores(5, demand=SEASONS),
    "store capacities": stores(5, demand=poisson(10), capacity=12),
    "packs": stores(5, order_multiple=6),
    "items on a line": items(6),
    "minimums on a line": items(6, 0.8, min_order=40),
}

case = partial(Case, memory=2 * GB, warm_up=warm_up)
CASES = [
    case("solve 100 stores", partial(solving, stores, 100), 2),
    case("solve 1,000 items", partial(solving, items, 1_000), 10),
    case("action, 100 stores", partial(acting, stores, 100), 0.02),
    case("action, 1,000 items", partial(acting, items, 1_000), 0.02),
    case(
        "ten times the stores", partial(solving, stores, 1_000), partial(solving, stores, 100), 15
    ),
    case("ten times the items", partial(solving, items, 1_000), partial(solving, items, 100), 15),
    case("saving over stores alone", saving_over_stores_alone, 60),
    case("saving over a fixed split", saving_over_fixed_split, 60),
    *(case(f"gap, {name}", partial(gap, network), 60) for name, network in KINDS.items()),
]

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(run(CASES))
