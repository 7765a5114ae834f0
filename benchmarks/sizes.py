"""Solves of real size against their targets: `python -m benchmarks.sizes [WORD ...]`.

Each runs with narrow (Poisson) and wide (gamma, cv 0.3) demand, discounted and at average cost.
CPU time counts after a small solve of the same kind, which pays for imports and compilation.
"""

import math
import os
import sys
from collections.abc import Callable
from functools import partial
from time import process_time
from typing import Any, NamedTuple

from benchmarks.harness import GB, Case, Timed, run
from service.jobs.environment import ONE_THREAD
from solver import solve

Data = dict[str, Any]
Spread = Callable[[float], Data]

SPREADS: dict[str, Spread] = {
    "narrow": lambda mean: {"type": "poisson", "mean": mean},
    "wide": lambda mean: {"type": "gamma", "mean": mean, "std": 0.3 * mean},
}
HORIZONS = {"discounted": {"type": "discounted", "discount": 0.99}, "average": {"type": "average"}}
WARM_UP_MEAN = 4


class Size(NamedTuple):
    """`loads` has each stage's mean demand over its capacity, or None for no limit.

    `rules` gives the last stage's order rules for a mean demand.
    """

    name: str
    seconds: float
    mean: float
    loads: tuple[float | None, ...]
    lead_times: tuple[int, ...] = ()
    seasons: int = 1
    memory: float = GB
    optimality: str = "exact"
    rules: Callable[[float], Data] = lambda _: {}


def pack(mean: float, periods: float = 0.24) -> Data:
    return {"order_multiple": max(math.ceil(periods * mean), 2)}


def minimum(mean: float) -> Data:
    return {"min_order": 1.5 * mean}


def fixed_cost(mean: float) -> Data:
    return {"fixed_cost": 4 * mean}


def all_rules(mean: float) -> Data:
    return pack(mean) | minimum(mean) | fixed_cost(mean)


SIZES = [
    Size("two stages, mean 1,000, 90% load", 1, 1_000, (0.9, 0.9)),
    Size("two stages, mean 10,000, 90% load", 10, 10_000, (0.9, 0.9)),
    Size("52 seasons, mean 100, 85% load", 2, 100, (0.85, 0.85), seasons=52),
    Size("10 stages, no capacities, mean 1,000", 1, 1_000, (None,) * 10),
    Size("K2 < K1, mean 50, 85% load", 30, 50, (0.7, 0.85)),
    Size("lead times 1 and 4, mean 100, 85% load", 2, 100, (0.85, 0.85), (1, 4), memory=2 * GB),
    Size(
        "supplier lead time 2, mean 1,000, 85% load", 2, 1_000, (0.85, 0.85), (0, 2), memory=2 * GB
    ),
    Size("five capacitated stages, mean 100, 85% load", 2, 100, (0.85,) * 5, memory=2 * GB),
    Size(
        "ten mixed stages, mean 1,000, 85% load",
        10,
        1_000,
        (0.7, None, 0.8, 0.85, 0.6, None, 0.75, 0.8, 0.7, 0.8),
        (1, 0, 2, 1, 3, 0, 1, 2, 0, 3),
        memory=2 * GB,
        optimality="approximate",
    ),
    *(
        Size(f"rules: one stage, mean {mean:,}, {name}, {limit}", seconds, mean, loads, rules=rules)
        for mean, seconds in ((100, 0.02), (10_000, 2))
        for name, rules in (
            ("pack", pack),
            ("minimum", minimum),
            ("fixed cost", fixed_cost),
            ("all three", all_rules),
        )
        for limit, loads in (("no capacity", (None,)), ("50% load", (0.5,)))
    ),
    *(
        Size(
            f"rules: supplier's pack of {name}, lead time 4, mean 100, 85% load",
            2,
            100,
            (0.85, None),
            (0, 4),
            optimality="approximate",
            rules=rules,
        )
        for name, rules in (("24", pack), ("500", lambda mean: pack(mean, periods=5)))
    ),
]


def model_of(size: Size, spread: Spread, horizon: Data) -> Data:
    count = len(size.loads)
    stages = [
        {
            "holding_cost": 1 - stage / count,
            "capacity": load and math.ceil(size.mean / load),
            "lead_time": size.lead_times[stage] if size.lead_times else 0,
        }
        for stage, load in enumerate(size.loads)
    ]
    stages[-1] |= size.rules(size.mean)
    # The peak season is above capacity, so stock has to be built ahead.
    waves = [1 + 0.3 * math.sin(math.tau * each / size.seasons) for each in range(size.seasons)]
    seasons = [spread(size.mean * wave) for wave in waves]
    demand = {"type": "seasonal", "seasons": seasons} if size.seasons > 1 else seasons[0]
    return {"stages": stages, "backorder_cost": 10, "demand": demand, "horizon": horizon}


def solved(model: Data, optimality: str) -> Timed:
    started = process_time()
    policy = solve(model)
    seconds = process_time() - started
    if policy.optimality != optimality:
        raise ValueError(f"the policy is {policy.optimality}, not {optimality}")
    gap = policy.cost / policy.lower_bound - 1
    return Timed(seconds, f"{policy.method}, {policy.optimality}, proven gap {gap:.1%}")


def warm_up_of(size: Size, spread: Spread, horizon: Data) -> Data:
    small = model_of(size._replace(mean=WARM_UP_MEAN), spread, horizon)
    return small if size.optimality == "exact" else small | {"method": "approximate"}


def cases() -> list[Case]:
    return [
        Case(
            f"{size.name}, {spread_name}, {horizon_name}",
            partial(solved, model_of(size, spread, horizon), size.optimality),
            size.seconds,
            memory=size.memory,
            warm_up=partial(solve, warm_up_of(size, spread, horizon)),
        )
        for size in SIZES
        for spread_name, spread in SPREADS.items()
        for horizon_name, horizon in HORIZONS.items()
    ]


if __name__ == "__main__":
    os.environ.update(ONE_THREAD)
    sys.exit(run(cases()))
