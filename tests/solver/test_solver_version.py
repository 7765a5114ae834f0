"""Cached tables are reused across releases until SOLVER_VERSION changes, so answers must not."""

import hashlib
import json

from solver import Seasonal, solve
from solver.model.demand import Markov
from solver.snapshot import SOLVER_VERSION, tables_of
from tests.support.examples import COARSE_UNIT, MODELS

# When this test fails, raise SOLVER_VERSION and add its digest. Never change an entry.
DIGESTS = {1: "3d1590c0b713932e", 2: "ec530833d147306f", 3: "4b526439305d9032"}

NAMES = (
    "table1 table2 coarse_unit equal_holding_costs forecast four_stages lead_time "
    "markov_next_state no_capacities purchase_cost seasonal supplier_lead_time upstream_bottleneck"
)


def answers_of(model):
    policy = solve(model)
    layout = {name: table.shape for name, table in tables_of(policy).items()}
    stages = policy.model.stages
    when = {"state": 1} if isinstance(policy.model.demand, Seasonal | Markov) else {}
    orders = [
        policy.action(
            [x1] + [upstream] * (len(stages) - 1),
            in_transit={
                j: [upstream] * s.lead_time for j, s in enumerate(stages, 1) if s.lead_time
            },
            **when,
        ).orders
        for x1 in (-20, 0, 7, 30)
        for upstream in (0, 4, 9)
    ]
    figures = [f"{figure:.6g}" for figure in (policy.cost, policy.lower_bound)]
    return [policy.method, policy.levels, policy.stock_caps, figures, orders, layout]


def test_answers_and_stored_tables_change_only_with_the_version():
    models = [(MODELS | {"coarse_unit": COARSE_UNIT})[name] for name in NAMES.split()]
    models.append(MODELS["four_stages"] | {"method": "approximate"})
    for below, above in ({}, {"order_multiple": 6}), ({"capacity": None}, {"fixed_cost": 20}):
        lower, upper = MODELS["table1"]["stages"]
        stages = [lower | below, upper | {"capacity": 24} | above]
        models += [
            MODELS["table1"] | {"stages": stages, "method": m} for m in ("auto", "approximate")
        ]
    answers = json.dumps([answers_of(model) for model in models], sort_keys=True)
    assert hashlib.sha256(answers.encode()).hexdigest()[:16] == DIGESTS[SOLVER_VERSION]
