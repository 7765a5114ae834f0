"""How far the approximation is from the optimum: `python -m benchmarks.gaps [CHAINS]`.

Small seeded chains are solved both ways. On large ones, where no optimum is known, the gap is
the one proven: the simulated cost over the lower bound.
"""

import math
import random
import statistics
import sys
from collections.abc import Iterator
from itertools import count, islice, product
from typing import Any

from solver import InputError, Model, solve
from solver.methods.selection import select_method

Data = dict[str, Any]

SMALL_CHAINS, LARGE_CHAINS = 200, 6
MEAN_TARGET, WORST_TARGET = 0.01, 0.03
LONG_LEAD_TIME_TARGET = 0.005
SEASONS = (0.6, 0.8, 1.2, 1.5, 1.1, 0.8)
AVERAGE = {"type": "average"}


def random_stages(rng: random.Random, stages: int, mean: float, load: float) -> list[Data]:
    """A bottleneck anywhere, other capacities up to 60% larger or absent, lead times to 2."""
    least, bottleneck, holding = math.ceil(mean / load), rng.randrange(stages), 1.0
    others = [least, least + 1, round(least * 1.3), round(least * 1.6), None]
    chain = []
    for stage in range(stages):
        capacity = least if stage == bottleneck else rng.choice(others)
        lead_time = rng.choice([0, 0, 1, 2])
        chain.append({"holding_cost": holding, "capacity": capacity, "lead_time": lead_time})
        holding *= rng.uniform(0.3 if stages < 5 else 0.7, 0.9)
    return chain


def gamma(mean: float, variation: float = 0.3) -> Data:
    return {"type": "gamma", "mean": mean, "std": mean * variation}


def small_chain(rng: random.Random) -> Data:
    mean = rng.choice([3, 5, 8, 12, 20])

    def spread(share: float) -> Data:
        poisson = {"type": "poisson", "mean": mean * share}
        return rng.choice([poisson, gamma(mean * share, rng.uniform(0.2, 0.7))])

    moves = [[0.8, 0.2], [0.2, 0.8]]
    demands = [
        spread(1),
        spread(1),
        {"type": "seasonal", "seasons": [spread(share) for share in SEASONS]},
        {"type": "markov", "states": [spread(0.7), spread(1.3)], "transitions": moves},
    ]
    horizons = [
        AVERAGE,
        {"type": "discounted", "discount": rng.choice([0.9, 0.98])},
        {"type": "finite", "periods": rng.choice([8, 20])},
    ]
    return {
        "stages": random_stages(rng, rng.choice([2, 2, 3, 3, 4]), mean, rng.uniform(0.7, 0.95)),
        "backorder_cost": rng.choice([4, 9, 25]),
        "demand": rng.choice(demands),
        "horizon": rng.choice(horizons),
    }


def quickly_exact() -> Iterator[Data]:
    for seed in count():
        model = small_chain(random.Random(seed)) | {"method": "exact"}
        try:
            if select_method(Model.parse(model)).seconds < 2:
                yield model
        except InputError:
            continue


def report(name: str, gaps: list[float]) -> None:
    print(f"{name:<58}{len(gaps):>7}{statistics.mean(gaps):>9.2%}{max(gaps):>9.2%}", flush=True)


def against_optima(chains: int) -> bool:
    excess, slack = [], []
    for model in islice(quickly_exact(), chains):
        optimum, tuned = solve(model).cost, solve(model | {"method": "approximate"})
        excess.append(tuned.cost / optimum - 1)
        slack.append(1 - tuned.lower_bound / optimum)
    report("2 to 4 stages: cost above the optimum", excess)
    report("2 to 4 stages: bound below the optimum", slack)
    above = sum(each < -1e-8 for each in slack)
    print(f"Bounds above the optimum: {above}")
    return not above and statistics.mean(excess) < MEAN_TARGET and max(excess) < WORST_TARGET


def at_long_lead_times() -> bool:
    """A capacity at the shop and mean demand 20, where the lanes still give the optimum."""
    is_met = True
    for lead_time in (4, 8):
        excess, slack = [], []
        for capacity, variance, holding in product((23, 26, 32), (22, 60), (0.2, 0.8)):
            model = {
                "stages": [
                    {"holding_cost": 1, "capacity": capacity},
                    {"holding_cost": holding, "lead_time": lead_time},
                ],
                "backorder_cost": 9,
                "demand": {"type": "negative_binomial", "mean": 20, "std": math.sqrt(variance)},
                "horizon": AVERAGE,
            }
            optimum, tuned = (solve(model | {"method": m}) for m in ("exact", "approximate"))
            excess.append(tuned.cost / optimum.cost - 1)
            slack.append(1 - tuned.lower_bound / optimum.cost)
        report(f"Supplier lead time {lead_time}: cost above the optimum", excess)
        report(f"Supplier lead time {lead_time}: bound below the optimum", slack)
        is_met &= max(excess) < LONG_LEAD_TIME_TARGET
    return is_met


def proven_on_large_chains() -> None:
    weeks = [gamma(1000 + 400 * math.sin(math.tau * week / 52)) for week in range(52)]
    families: dict[str, tuple[Data, float, Data]] = {
        "Poisson, 85% load": ({"type": "poisson", "mean": 1000}, 0.85, AVERAGE),
        "cv 0.3, 85% load": (gamma(1000), 0.85, AVERAGE),
        "cv 0.3, 85% load, β = 0.98": (gamma(1000), 0.85, {"type": "discounted", "discount": 0.98}),
        "cv 0.3, 95% load": (gamma(1000), 0.95, AVERAGE),
        "cv 0.3, 85% load, 52 seasons": ({"type": "seasonal", "seasons": weeks}, 0.85, AVERAGE),
    }
    for name, (demand, load, horizon) in families.items():
        gaps = []
        for seed in range(LARGE_CHAINS):
            stages = random_stages(random.Random(seed), 10, 1000, load)
            model = {"stages": stages, "backorder_cost": 10, "demand": demand, "horizon": horizon}
            tuned = solve(model | {"method": "approximate"})
            gaps.append(tuned.cost / tuned.lower_bound - 1)
        report(f"10 stages, {name}: proven gap", gaps)


if __name__ == "__main__":
    print(f"{'':<58}{'chains':>7}{'mean':>9}{'worst':>9}")
    met = against_optima(int(sys.argv[1]) if sys.argv[1:] else SMALL_CHAINS)
    met &= at_long_lead_times()
    proven_on_large_chains()
    sys.exit(not met)
