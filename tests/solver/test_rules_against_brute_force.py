"""With order rules too, orders and costs are those of a program over all states and orders."""

import random

import pytest

from solver import solve
from solver.snapshot import restore, tables_of
from tests.reference.brute_force import BruteForce
from tests.reference.chain import Chain
from tests.reference.instances import FREE, HORIZONS, LOOSE, TIGHT, Kind, random_model, with_rules

# Each kind of chain, its rules, and the number of seeds to try under each horizon.
KINDS = {
    "one stage": (Kind((FREE,), (1,)), ["any"], 4),
    "one stage with a capacity": (Kind((TIGHT,), (1,)), ["any"], 4),
    "seasonal": (Kind((LOOSE,), (0,), "seasonal"), ["any"], 2),
    "markov": (Kind((LOOSE,), (1,), "markov"), ["any"], 2),
    "forecast": (Kind((LOOSE,), (1,), "forecast"), ["any"], 3),
    "rules at the last stage": (Kind((FREE, LOOSE)), ["none", "any"], 2),
    "nested multiples": (Kind((FREE, FREE)), ["pack", "nested"], 2),
    "the paper's chain with a supplier's pack": (Kind((TIGHT, LOOSE)), ["none", "pack"], 2),
    "the same with a lead time": (Kind((TIGHT, TIGHT), (0, 1)), ["none", "pack"], 1),
    "rules below": (Kind((TIGHT, LOOSE)), ["any", "none"], 2),
    "rules at both stages": (Kind((TIGHT, TIGHT)), ["any", "any"], 2),
    "rules at both stages, seasonal": (Kind((TIGHT, TIGHT), (), "seasonal"), ["any", "any"], 1),
}
CASES = [
    pytest.param(kind, shape, horizon, seed, id=f"{name}, {horizon}, {seed}")
    for name, (kind, shape, seeds) in KINDS.items()
    for horizon in (["finite"] if kind.demand == "forecast" else HORIZONS)
    for seed in range(seeds)
]


def assert_agrees(model, queries=40):
    chain, policy = Chain(model), solve(model)
    policy = restore(policy.model, tables_of(policy))
    assert policy.optimality == "exact"
    # Where the start matters for ever, the brute force has no one long-run cost to converge to.
    has_one_cost = "cost-depends-on-start" not in [each.code for each in policy.warnings]
    if not has_one_cost:
        model = model | {"horizon": {"type": "discounted", "discount": 0.95}}
        return assert_agrees(model, queries)
    reference = BruteForce(model, x1=(-14, 18), upstream=12, transit=4)
    assert policy.cost == pytest.approx(reference.cost, rel=1e-6, abs=1e-6), model

    rng = random.Random(0)
    for _ in range(queries):
        stock = [rng.randint(-14, 18)] + [rng.randint(0, 12) for _ in chain.leads[1:]]
        leads = enumerate(chain.leads, 1)
        where = {
            "in_transit": {
                j: [rng.randint(0, 4) for _ in range(lead)] for j, lead in leads if lead
            },
            "period": rng.randint(1, chain.periods or 1),
            "state": rng.randint(1, chain.states) if chain.states > 1 else None,
        }
        context = f"from {stock}, {where} in {model}"
        action, cost = policy.action(stock, **where), policy.cost_from(stock, **where)
        assert action.optimality == cost.optimality == "exact", context
        assert action.orders in reference.optimal_orders(stock, **where, tolerance=1e-8), context
        expected = reference.cost_from(stock, **where)
        assert cost.cost == pytest.approx(expected, rel=1e-6, abs=1e-6), context
        assert all(action.reasons)
    return None


@pytest.mark.parametrize(("kind", "shape", "horizon", "seed"), CASES)
def test_random_models_with_rules(kind, shape, horizon, seed):
    assert_agrees(with_rules(random_model(kind, horizon, seed), shape, seed))
