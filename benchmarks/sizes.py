"""Solves of real size against their targets: `python -m benchmarks.sizes [WORD ...]`.

Each runs with narrow (Poisson) and wide (gamma, cv 0.3) demand, discounted and at average cost.
The clock starts after a small solve of the same kind, which pays for imports and compilation.
"""

import math
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from benchmarks.harness import GB, Case, run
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
    """`loads` has each stage's mean demand over its capacity, or None for no limit."""

    name: str
    seconds: float
    mean: float
    loads: tuple[float | None, ...]
    lead_times: tuple[int, ...] = ()
    seasons: int = 1
    memory: float = GB
    optimality: str = "exact"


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
    # The peak season is above capacity, so stock has to be built ahead.
    waves = [1 + 0.3 * math.sin(math.tau * each / size.seasons) for each in range(size.seasons)]
    seasons = [spread(size.mean * wave) for wave in waves]
    demand = {"type": "seasonal", "seasons": seasons} if size.seasons > 1 else seasons[0]
    return {"stages": stages, "backorder_cost": 10, "demand": demand, "horizon": horizon}


def solved(model: Data, optimality: str) -> str:
    policy = solve(model)
    if policy.optimality != optimality:
        raise ValueError(f"the policy is {policy.optimality}, not {optimality}")
    return f"{policy.method}, {policy.optimality}"


def cases() -> list[Case]:
    return [
        Case(
            f"{size.name}, {spread_name}, {horizon_name}",
            partial(solved, model_of(size, spread, horizon), size.optimality),
            size.seconds,
            memory=size.memory,
            warm_up=partial(solve, model_of(size._replace(mean=WARM_UP_MEAN), spread, horizon)),
        )
        for size in SIZES
        for spread_name, spread in SPREADS.items()
        for horizon_name, horizon in HORIZONS.items()
    ]


if __name__ == "__main__":
    sys.exit(run(cases()))
