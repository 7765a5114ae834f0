"""The solver's orders and costs are those of a dynamic program over all states and orders."""

import math
import random

import pytest

from solver import solve
from tests.reference.brute_force import BruteForce
from tests.reference.chain import Chain
from tests.reference.instances import ABOVE, FREE, HORIZONS, LOOSE, TIGHT, Kind, random_model

# Each kind of chain, and the number of seeds to try under each horizon.
KINDS = {
    "two stages": (Kind((TIGHT, LOOSE)), 18),
    "one stage": (Kind((TIGHT,), (2,)), 2),
    "lead time into stage 1": (Kind((TIGHT, LOOSE), (1, 0)), 3),
    "markov": (Kind((TIGHT, LOOSE), demand="markov"), 4),
    "markov with a lead time": (Kind((TIGHT, LOOSE), (1, 0), "markov"), 2),
    "seasonal": (Kind((TIGHT, LOOSE), demand="seasonal"), 4),
    "seasonal with a lead time": (Kind((TIGHT, LOOSE), (1, 0), "seasonal"), 2),
    "forecast": (Kind((TIGHT, LOOSE), (1, 0), "forecast"), 4),
    "no capacities": (Kind((FREE, FREE), (0, 1)), 2),
    "theorem 6a": (Kind((FREE, TIGHT, LOOSE)), 2),
    "theorem 6b": (Kind((FREE, TIGHT), (0, 1)), 2),
    "smaller capacity upstream": (Kind((ABOVE, TIGHT)), 4),
    "smaller capacity upstream, markov": (Kind((ABOVE, TIGHT), demand="markov"), 2),
    "smaller capacity upstream, seasonal": (Kind((ABOVE, TIGHT), (1, 0), "seasonal"), 2),
    "supplier lead time": (Kind((TIGHT, LOOSE), (0, 1)), 3),
    "longer supplier lead time": (Kind((TIGHT, LOOSE), (0, 2)), 2),
    "supplier lead time, markov": (Kind((TIGHT, LOOSE), (0, 1), "markov"), 2),
    "supplier lead time, forecast": (Kind((TIGHT, LOOSE), (1, 1), "forecast"), 2),
    "three stages": (Kind((TIGHT, LOOSE, LOOSE)), 3),
    "three stages, lead time between": (Kind((TIGHT, LOOSE, LOOSE), (0, 1, 0)), 2),
    "bottleneck in the middle": (Kind((FREE, TIGHT, LOOSE), (0, 0, 1)), 2),
    "mixed capacities": (Kind((ABOVE, TIGHT, LOOSE)), 2),
    "mixed capacities, bottleneck on top": (Kind((ABOVE, LOOSE, TIGHT)), 2),
    "mixed capacities with a lead time": (Kind((ABOVE, TIGHT), (0, 1)), 2),
}
CASES = [
    pytest.param(kind, horizon, seed, id=f"{name}, {horizon}, {seed}")
    for name, (kind, seeds) in KINDS.items()
    for horizon in (["finite"] if kind.demand == "forecast" else HORIZONS)
    for seed in range(seeds)
]


def assert_agrees(model, queries=80):
    """Compare the best cost, and orders and costs from backlog to overstock, in any period."""
    chain = Chain(model)
    layers = 4 if len(chain.leads) + sum(chain.leads) <= 2 else 2
    flow = min(chain.capacities)
    if flow == math.inf:
        flow = layers
    low, high, upstream, transit = -2 * flow, 4 * flow, layers * flow + 1, flow + 1
    unit = chain.unit
    reference = BruteForce(
        model, x1=(low * unit, high * unit), upstream=upstream * unit, transit=transit * unit
    )
    policy = solve(model)
    assert policy.optimality == "exact"
    assert policy.cost == pytest.approx(reference.cost, rel=1e-6, abs=1e-6), model

    rng = random.Random(0)
    for query in range(queries):
        # Every other query stays in the band, where the chain spends its life.
        most, most_in_transit = (upstream, transit) if query % 2 else (flow, flow)
        stock = [rng.randint(low, high)] + [rng.randint(0, most) for _ in chain.leads[1:]]
        stock = tuple(x * unit for x in stock)
        where = {
            "in_transit": {
                stage: [rng.randint(0, most_in_transit) * unit for _ in range(lead)]
                for stage, lead in enumerate(chain.leads, 1)
                if lead
            },
            "period": rng.randint(1, chain.periods or 1),
            "state": rng.randint(1, chain.states) if chain.states > 1 else None,
        }
        context = f"from {stock}, {where} in {model}"
        action, cost = policy.action(stock, **where), policy.cost_from(stock, **where)
        assert action.optimality == cost.optimality == "exact", context
        # Two tolerances, since orders that differ by a far tail's weight may count as tied or not.
        orders = tuple(action.orders)
        assert orders in reference.optimal_orders(stock, **where, tolerance=1e-7), context
        assert orders <= reference.smallest_orders(stock, **where, tolerance=1e-13), context
        expected = reference.cost_from(stock, **where)
        assert cost.cost == pytest.approx(expected, rel=1e-6, abs=1e-6), context


@pytest.mark.parametrize(("kind", "horizon", "seed"), CASES)
def test_random_chains_agree(kind, horizon, seed):
    assert_agrees(random_model(kind, horizon, seed))


def two_stages(demand, horizon, *, holding=0.4, backorder=9, unit=1):
    return {
        "stages": [
            {"holding_cost": 1, "capacity": 6 * unit},
            {"holding_cost": holding, "capacity": 7 * unit},
        ],
        "backorder_cost": backorder,
        "demand": demand,
        "horizon": horizon,
        "unit": unit,
    }


@pytest.mark.parametrize(
    "horizon",
    [
        {"type": "finite", "periods": 6},
        {"type": "discounted", "discount": 0.9},
        {"type": "average"},
    ],
    ids=HORIZONS,
)
@pytest.mark.parametrize(
    ("demand", "changes"),
    [
        pytest.param({"type": "empirical", "history": [4]}, {}, id="constant demand"),
        pytest.param({"type": "empirical", "history": [0, 4, 8]}, {}, id="even demands only"),
        pytest.param({"type": "empirical", "history": [0] * 9 + [14]}, {}, id="slow mover"),
        pytest.param({"type": "normal", "mean": 1, "std": 3}, {}, id="much mass below zero"),
        pytest.param({"type": "empirical", "history": [2, 7]}, {"holding": 1}, id="equal holding"),
        pytest.param(
            {"type": "empirical", "history": [1, 2, 3, 5]},
            {"holding": 0.5, "backorder": 1},
            id="tied levels",
        ),
        pytest.param({"type": "gamma", "mean": 45, "std": 20}, {"unit": 12}, id="cases of twelve"),
        pytest.param({"type": "normal", "mean": 1, "std": 0.4}, {"unit": 0.25}, id="quarters"),
    ],
)
def test_awkward_chains_agree(demand, changes, horizon):
    assert_agrees(two_stages(demand, horizon, **changes))
