"""Models as plain dicts: the examples of Parker and Kapuscinski (2004), and seeded random ones."""

import random
from typing import NamedTuple

from tests.reference.chain import Chain

CHANCES = [0.1, 0.2, 0.25, 0.1, 0.2, 0.1, 0.05]

TABLE_1 = {
    "stages": [{"holding_cost": 1, "capacity": 10}, {"holding_cost": 0.05, "capacity": 10}],
    "backorder_cost": 10,
    "demand": {"type": "discrete", "values": [7, 8, 9, 10, 11, 12, 13], "probabilities": CHANCES},
    "horizon": {"type": "discounted", "discount": 0.9},
}
# Stock at the two stages, and their orders.
TABLE_1_ROWS = {
    (5, 8): (8, 10),
    (6, 8): (8, 10),
    (7, 8): (8, 10),
    (8, 8): (7, 9),
    (15, 8): (0, 2),
    (16, 8): (0, 2),
    (17, 8): (0, 2),
    (18, 8): (0, 1),
    (19, 8): (0, 0),
    (20, 8): (0, 0),
}

TABLE_2 = {
    "stages": [{"holding_cost": 1, "capacity": 11}, {"holding_cost": 0.05, "capacity": 10}],
    "backorder_cost": 10,
    "demand": {"type": "discrete", "values": [2, 3, 9, 10, 13, 18, 22], "probabilities": CHANCES},
    "horizon": {"type": "finite", "periods": 10, "discount": 0.9},
}
TABLE_2_ROWS = {
    (10, 15): (11, 10),
    (11, 15): (11, 10),
    (12, 15): (10, 10),
    (13, 15): (10, 10),
    (14, 15): (9, 10),
    (15, 15): (9, 10),
    (16, 15): (8, 10),
    (17, 15): (7, 10),
    (18, 15): (6, 10),
    (24, 15): (0, 4),
    (25, 15): (0, 3),
    (26, 15): (0, 3),
    (27, 15): (0, 3),
    (28, 15): (0, 3),
    (29, 15): (0, 3),
    (30, 15): (0, 2),
    (31, 15): (0, 2),
    (32, 15): (0, 1),
}

# Out of the band the paper's formula fails: at (17, 48) it has stage 1 order 0 where 6 is optimal.
OVERSTOCKED = {
    "stages": [{"holding_cost": 1, "capacity": 10}, {"holding_cost": 0.8, "capacity": 13}],
    "backorder_cost": 4,
    "demand": {"type": "negative_binomial", "mean": 8.2, "std": 4.4},
    "horizon": {"type": "discounted", "discount": 0.95},
}

HORIZONS = ("finite", "discounted", "average")
SIMPLE_DEMANDS = ("discrete", "empirical", "poisson", "negative_binomial", "normal", "gamma")

# What a stage's capacity may exceed the bottleneck's by; None is no limit.
TIGHT, LOOSE, ABOVE, FREE = (0,), (0, 0, 1, 3, None), (1, 2, 3), (None,)


class Kind(NamedTuple):
    """A family of chains. `demand` is simple, seasonal, markov or forecast (finite horizon)."""

    capacities: tuple
    leads: tuple = ()
    demand: str = "simple"


def random_model(kind, horizon, seed):
    """A model small enough for brute force. Six seeds in a row meet every simple demand type."""
    rng = random.Random(f"{kind} {horizon} {seed}")
    leads = kind.leads or (0,) * len(kind.capacities)
    axes = len(leads) + sum(leads)
    bottleneck = rng.randint(*{1: (3, 9), 2: (3, 9), 3: (3, 4)}.get(axes, (2, 3)))
    stages, holding = [], 1.0
    for choices, lead in zip(kind.capacities, leads, strict=True):
        extra = rng.choice(choices)
        capacity = None if extra is None else bottleneck + extra
        stages.append({"holding_cost": holding, "capacity": capacity, "lead_time": lead})
        holding = round(holding * rng.choice([0.1, 0.3, 0.55, 0.8, 0.95, 1]), 6)

    model = {"stages": stages, "backorder_cost": rng.choice([0.6, 2, 4, 9, 25])}
    model["horizon"] = {"type": horizon} | {
        "finite": {"periods": rng.randint(2, 8), "discount": rng.choice([0.8, 0.95, 1])},
        "discounted": {"discount": rng.choice([0.5, 0.8, 0.9, 0.97])},
        "average": {},
    }[horizon]
    if rng.random() < 0.25:
        model |= {"purchase_cost": rng.choice([1, 5]), "price": rng.choice([5, 8])}

    # Tails lengthen the grid, on every axis if nothing has a limit. Large grids do without them.
    limited = any(stage["capacity"] for stage in stages)
    types = SIMPLE_DEMANDS if axes <= (3 if limited else 2) else SIMPLE_DEMANDS[:2]
    heaviest = 1.3 if horizon == "finite" else 0.8
    while True:
        mean = bottleneck * rng.uniform(0.35, heaviest)
        model["demand"] = _demand(rng, kind.demand, types[seed % len(types)], mean, model)
        if 0.2 < _long_run_mean(model) / bottleneck <= heaviest:
            return model


def _demand(rng, shape, type_, mean, model):
    def several(count):
        return [_simple(rng, type_, mean * rng.uniform(0.2, 1.8)) for _ in range(count)]

    match shape:
        case "forecast":
            return {"type": shape, "periods": several(model["horizon"]["periods"])}
        case "seasonal":
            return {"type": shape, "seasons": several(rng.randint(2, 4))}
        case "markov":
            count = rng.randint(2, 3)
            return {
                "type": shape,
                "states": several(count),
                "transitions": [_chances(rng, count) for _ in range(count)],
                "demand_from": rng.choice(["next_state", "current_state"]),
            }
    return _simple(rng, type_, mean)


def _simple(rng, type_, mean):
    mean, values = round(mean, 2), range(max(round(2 * mean), 2) + 1)
    match type_:
        case "discrete":
            values = rng.sample(values, min(len(values), rng.randint(2, 5)))
            return {"type": type_, "values": values, "probabilities": _chances(rng, len(values))}
        case "empirical":
            return {"type": type_, "history": rng.choices(values, k=rng.randint(4, 12))}
        case "poisson":
            return {"type": type_, "mean": mean}
        case "negative_binomial":
            return {"type": type_, "mean": mean, "std": round(rng.uniform(1.1, 1.4) * mean**0.5, 2)}
    return {"type": type_, "mean": mean, "std": round(rng.uniform(0.2, 0.5) * mean, 2)}


def _chances(rng, count):
    weights = [rng.randint(1, 6) for _ in range(count)]
    return [weight / sum(weights) for weight in weights]


def _long_run_mean(model):
    demands = Chain(model).demands
    total = 0
    for masses, transitions, _ in demands:
        shares = transitions.mean(axis=0)
        for _ in range(100):
            shares = shares @ transitions
        total += shares @ [mass @ range(len(mass)) for mass in masses]
    return total / len(demands)


def with_rules(model, shape, seed):
    """`shape` has a word per stage: none, any, pack, or nested (a multiple of the pack below)."""
    rng, pack = random.Random(f"{model} {seed}"), 1
    mean, stages = _long_run_mean(model), []
    for stage, word in zip(model["stages"], shape, strict=True):
        pack = pack * rng.choice([1, 2, 3]) if word == "nested" else rng.choice([2, 3, 4])
        while True:
            rules = {} if word == "none" else {"order_multiple": pack}
            if word == "any":
                choices = {
                    "order_multiple": rng.choice([2, 3, 5]),
                    "min_order": rng.randint(2, 7),
                    "fixed_cost": rng.choice([0.5, 3, 10]),
                }
                rules = dict(rng.sample(sorted(choices.items()), rng.choice([1, 1, 2, 3])))
            chain = Chain(model | {"stages": [stage | rules]})
            most = min(chain.capacities[0], 99)
            if max(q for q in range(most + 1) if chain.allows(0, q)) > 1.15 * mean:
                break
            stage = stage | {"capacity": stage["capacity"] + 1}
        stages.append(stage | rules)
    return model | {"stages": stages}
