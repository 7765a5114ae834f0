"""What a service needs in order to store policies and to answer from them without waiting."""

from collections.abc import Sequence
from functools import partial
from typing import get_args

import numpy as np

from solver.arrays import Tables
from solver.chain.chain import Chain
from solver.methods.ample import with_capacities
from solver.methods.exact import restore_exact
from solver.methods.solution import MethodName, NotBuiltError
from solver.methods.tuned.solution import TunedSolution
from solver.model.model import Model
from solver.planning import Route, stand_in
from solver.policy.answers import Action
from solver.policy.policy import Policy
from solver.policy.query import InTransit

# Raise it whenever the tables, or the answers that follow from them, change.
SOLVER_VERSION = 1

_METHODS: tuple[MethodName, ...] = get_args(MethodName)
_OVERHEAD = 6_000  # the model's and the policy's own objects


def tables_of(policy: Policy) -> Tables:
    """Plain arrays from which `restore` makes the same policy."""
    method, *rest = policy._route
    route = np.array([_METHODS.index(method), *rest], dtype=float)
    return {"route": route, **policy._solution.tables()}


def restore(model: Model, tables: Tables) -> Policy:
    method, mean_shift, has_no_demand, reach = tables["route"].tolist()
    route = Route(_METHODS[int(method)], mean_shift, bool(has_no_demand), int(reach))
    chain = stand_in(Chain.of(model)) if route.has_no_demand else Chain.of(model)
    if route.method == "tuned":
        return Policy(model, route, TunedSolution.restore(model, chain, tables))
    build = partial(restore_exact, method=route.method, tables=tables)
    return Policy(model, route, with_capacities(chain, route.reach, build))


def size_of(policy: Policy) -> int:
    """Bytes in memory. It grows with the look-ups that had to build something."""
    return _OVERHEAD + policy._solution.size() + policy._solution.chain.demand.size()


def ready_action(
    policy: Policy,
    stock: Sequence[float],
    *,
    in_transit: InTransit | None = None,
    period: int = 1,
    state: int | None = None,
) -> Action | None:
    """`policy.action` if it needs no more than a look-up, else None."""
    try:
        return policy._action(stock, in_transit, period, state, build=False)
    except NotBuiltError:
        return None
