"""The approximation's gaps with order rules: `python -m benchmarks.rule_gaps [CHAINS [SEED]]`.

As `benchmarks.gaps`: small seeded chains are solved both ways, and large ones have a proven gap.
"""

import math
import random
import statistics
import sys
from collections.abc import Iterator
from itertools import count, islice

from benchmarks.gaps import AVERAGE, Data, gamma, report, small_chain
from solver import InputError, Model, solve
from solver.hosting import select_method

SMALL_CHAINS, FIRST_SEED = 100, 10_000
MEAN_TARGET, WORST_TARGET = 0.02, 0.05


def with_rules(rng: random.Random, model: Data) -> Data:
    """Two stages, and batches of a half to three periods' demand at either or both."""
    stages = model["stages"][:2]
    mean = min(stage["capacity"] or math.inf for stage in model["stages"])
    for stage in rng.choice([stages[1:], stages[1:], stages[:1], stages]):
        size = max(round(mean * rng.uniform(0.5, 3)), 2)
        stage |= rng.choice(
            [
                {"order_multiple": size},
                {"order_multiple": size},
                {"min_order": size},
                {"fixed_cost": stage["holding_cost"] * size**2 / (2 * mean)},
                {"min_order": size, "order_multiple": max(size // 3, 2)},
            ]
        )
        if stage["capacity"]:
            stage["capacity"] += size + size // 3 + 1
    return model | {"stages": stages}


def quickly_exact(first_seed: int) -> Iterator[Data]:
    for seed in count(first_seed):
        rng = random.Random(seed)
        model = with_rules(rng, small_chain(rng)) | {"method": "exact"}
        try:
            if select_method(Model.parse(model)).seconds < 3:
                yield model
        except InputError:
            continue


def against_optima(chains: int = SMALL_CHAINS, first_seed: int = FIRST_SEED) -> bool:
    excess, slack = [], []
    for model in islice(quickly_exact(first_seed), chains):
        optimum, tuned = solve(model).cost, solve(model | {"method": "approximate"})
        excess.append(tuned.cost / optimum - 1)
        if excess[-1] > WORST_TARGET:
            print(f"{excess[-1]:.1%} above the optimum: {model}", flush=True)
        slack.append(1 - tuned.lower_bound / optimum)
    report("Two stages with rules: cost above the optimum", excess)
    report("Two stages with rules: bound below the optimum", slack)
    above = sum(each < -1e-8 for each in slack)
    print(f"Bounds above the optimum: {above}")
    return not above and statistics.mean(excess) < MEAN_TARGET and max(excess) < WORST_TARGET


def proven_at_real_size() -> None:
    """Mean demand 100, with the supplier four periods away."""
    families: dict[str, list[tuple[Data, Data]]] = {
        "the paper's chain, supplier's pack": [
            ({"capacity": capacity}, {"order_multiple": pack})
            for capacity in (120, 160)
            for pack in (24, 100, 500)
        ],
        "a capacity below a minimum or a fixed cost": [
            ({"capacity": capacity}, rule)
            for capacity in (120, 160)
            for rule in ({"min_order": 300}, {"fixed_cost": 200})
        ],
        "rules at both stages, not nested": [
            (below, above)
            for below in ({"order_multiple": 12}, {"fixed_cost": 100})
            for above in ({"order_multiple": 100}, {"min_order": 300}, {"fixed_cost": 200})
        ],
    }
    for name, pairs in families.items():
        gaps = []
        for below, above in pairs:
            stages = [{"holding_cost": 1} | below, {"holding_cost": 0.4, "lead_time": 4} | above]
            for demand in ({"type": "poisson", "mean": 100}, gamma(100)):
                model = {"stages": stages, "backorder_cost": 9, "demand": demand}
                tuned = solve(model | {"horizon": AVERAGE, "method": "approximate"})
                gaps.append(tuned.cost / tuned.lower_bound - 1)
        report(f"{name}: proven gap", gaps)


if __name__ == "__main__":
    print(f"{'':<58}{'chains':>7}{'mean':>9}{'worst':>9}")
    met = against_optima(*map(int, sys.argv[1:]))
    proven_at_real_size()
    sys.exit(not met)
