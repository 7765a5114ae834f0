"""What a plan's quick policy for two sites costs over that of `solve`, on the same demand:
`python -m benchmarks.plan_gaps [CHAINS]`. Both decide afresh in each period, as a plan does.
"""

import math
import random
import statistics
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from solver import InputError, Model, Stage, solve
from solver.forecasting.advising import laws_ahead
from solver.forecasting.outlook import Outlook
from solver.forecasting.terms import Terms, periods_ahead
from solver.forecasting.two_sites import TwoSites, fits_two_sites
from solver.methods.selection import select_method

CHAINS, TARGET = 12, 0.005
SEASONS = (0.6, 0.8, 1.2, 1.5, 1.1, 0.8)
KINDS = ("steady", "seasons", "one pack at both", "supplier's pack", "minimum", "fixed cost")

# From the season, the shop's position, and the warehouse's stock and arrivals.
Rule = Callable[[int, int, tuple[int, ...]], Sequence[int]]


class Chain(NamedTuple):
    outlook: Outlook
    terms: Terms

    def from_season(self, season: int) -> Outlook:
        means = self.outlook.means
        return self.outlook._replace(means=means[season:] + means[:season])


def chain_of(kind: str, rng: random.Random) -> Chain:
    has_batches = kind in KINDS[3:]
    mean = rng.choice([1, 2, 3, 5] if has_batches else [0.5, 2, 5, 10, 20])
    pack = rng.choice([2, 3, 6]) if kind == "one pack at both" else 1
    capacity = pack * math.ceil(mean * rng.uniform(1.2, 2) / pack)
    batch = max(round(mean * rng.uniform(0.5, 4)), 2)
    rules = {
        "one pack at both": {"order_multiple": pack},
        "supplier's pack": {"order_multiple": batch},
        "minimum": {"min_order": batch},
        "fixed cost": {"fixed_cost": batch**2 / (4 * mean)},
    }.get(kind, {})
    wait = rng.choice([1, 2] if has_batches or pack > 1 else [1, 2, 4, 6, 8])
    stages = [
        Stage(
            holding_cost=1,
            capacity=capacity,
            lead_time=rng.choice([0, 1]),
            order_multiple=pack if pack > 1 else None,
        ),
        Stage(holding_cost=rng.uniform(0.1, 0.9), lead_time=wait, **rules),
    ]
    means = tuple(mean * share for share in (SEASONS if kind == "seasons" else [1]))
    outlook = Outlook(means, len(means), rng.choice([1.1, 1.5, 3]))
    return Chain(outlook, Terms(stages, 0, rng.choice([4, 9, 25]), None, [0, 0], [[], []]))


def model_of(chain: Chain, season: int) -> Model:
    outlook, terms = chain.from_season(season), chain.terms
    periods = int(terms.cover) + periods_ahead(outlook, terms) - 1
    demand = laws_ahead(outlook, 0, 1.0, periods)
    model = {"stages": terms.stages, "backorder_cost": terms.backorder_cost}
    if outlook.is_steady:
        return Model.parse(model | {"demand": demand.periods[0], "horizon": {"type": "average"}})
    return Model.parse(
        model | {"demand": demand, "horizon": {"type": "finite", "periods": periods}}
    )


def exact_rule(chain: Chain) -> Rule:
    policies = [solve(model_of(chain, season)) for season in range(chain.outlook.cycle)]
    waits = [0] * chain.terms.stages[0].lead_time

    def orders(season: int, position: int, slots: tuple[int, ...]) -> Sequence[int]:
        pipelines = {1: waits, 2: list(slots[1:])}
        return policies[season].action([position, slots[0]], in_transit=pipelines).orders

    return orders


def quick_rule(chain: Chain) -> Rule:
    outlook, terms = chain
    seasons = [
        TwoSites(chain.from_season(season), terms, 1.0, outlook.is_steady)
        for season in range(outlook.cycle)
    ]
    solved = [each.solved(terms.backorder_cost, -(10**6)) for each in seasons]

    def orders(season: int, position: int, slots: tuple[int, ...]) -> Sequence[int]:
        return [each.order for each in seasons[season].choices(*solved[season], position, slots)]

    return orders


def replay(chain: Chain, rule: Rule, periods: int) -> tuple[float, float]:
    """The cost of a period, and the fill rate."""
    (shop, warehouse), rule = chain.terms.stages, cache(rule)
    means, spread = chain.outlook.ahead(periods), chain.outlook.spread
    demands = np.random.default_rng(0).negative_binomial(means / (spread - 1), 1 / spread)
    stock, coming, slots = 0, [0] * shop.lead_time, (0,) * (warehouse.lead_time + 1)
    costs, met = [], []
    for period, demand in enumerate(demands.tolist()):
        shipped, bought = rule(period % chain.outlook.cycle, stock + sum(coming), slots)
        assert shipped <= min(slots[0], shop.capacity or math.inf)
        (arrived, *coming), (first, *later) = [*coming, shipped], (*slots[1:], bought)
        slots = (slots[0] - shipped + first, *later)
        met.append(min(max(stock + arrived, 0), demand))
        stock += arrived - demand
        cost = max(shop.holding_cost * stock, -chain.terms.backorder_cost * stock)
        cost += warehouse.holding_cost * (slots[0] + sum(coming))
        costs.append(cost + warehouse.fixed_cost * (bought > 0))
    start = periods // 50
    return statistics.fmean(costs[start:]), sum(met[start:]) / demands[start:].sum()


def chains_of(kind: str, seconds: float = 2) -> Iterator[Chain]:
    """Those that `solve` gets exactly within that estimate."""
    for seed in count():
        chain = chain_of(kind, random.Random(seed))
        try:
            selection = select_method(model_of(chain, 0))
        except InputError:
            continue
        if selection.method != "tuned" and selection.seconds < seconds / chain.outlook.cycle:
            assert fits_two_sites(chain.terms, 1)
            yield chain


def large_batches() -> Iterator[Chain]:
    """`solve` has only a tuned policy for these."""
    for seed in count():
        rng = random.Random(seed)
        batch = rng.randrange(150, 800)
        rules = [{"order_multiple": batch}, {"min_order": batch}, {"fixed_cost": batch**2 / 400}]
        stages = [
            Stage(holding_cost=1, capacity=rng.randrange(120, 200), lead_time=1),
            Stage(holding_cost=rng.uniform(0.1, 0.9), lead_time=4, **rules[seed % 3]),
        ]
        yield Chain(
            Outlook((100,), 1, rng.choice([2, 9])), Terms(stages, 0, 9, None, [0, 0], [[], []])
        )


def gap(chain: Chain, periods: int = 0) -> float:
    """A chain with few states is quick to replay, and needs the longest run."""
    shop, warehouse = chain.terms.stages
    periods = periods or (
        1_000_000 if shop.capacity ** (warehouse.lead_time + 1) < 2_000 else 30_000
    )
    quick, exact = (replay(chain, rule(chain), periods)[0] for rule in (quick_rule, exact_rule))
    return quick / exact - 1


if __name__ == "__main__":
    print(f"{'':<20}{'mean':>8}{'worst':>8}")
    worst = 0.0
    kinds = {kind: chains_of(kind) for kind in KINDS} | {"large batches": large_batches()}
    for kind, chains in kinds.items():
        gaps = list(map(gap, islice(chains, int((sys.argv[1:] or [CHAINS])[0]))))
        print(f"{kind:<20}{statistics.mean(gaps):>8.2%}{max(gaps):>8.2%}", flush=True)
        worst = max(worst, *gaps)
    sys.exit(worst > TARGET)
