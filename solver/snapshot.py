"""What a service needs in order to store policies and to answer from them without waiting."""

from collections.abc import Sequence
from functools import partial
from typing import get_args

import numpy as np

from solver.arrays import Arrays
from solver.chain.chain import Chain
from solver.methods.ample import with_capacities
from solver.methods.exact import restore_exact
from solver.methods.selection import MethodChoice, stand_in
from solver.methods.solution import MethodName, NotBuiltError
from solver.methods.tuned.solution import TunedSolution
from solver.model.model import Model
from solver.policy.answers import Action
from solver.policy.policy import Policy
from solver.policy.query import InTransit

# Raise it whenever the tables, or the answers that follow from them, change.
SOLVER_VERSION = 1

_METHODS: tuple[MethodName, ...] = get_args(MethodName)
_OVERHEAD = 6_000  # the model's and the policy's own objects


def tables_of(policy: Policy) -> Arrays:
    """Plain arrays from which `restore` makes the same policy."""
    method, *rest = policy._choice
    choice = np.array([_METHODS.index(method), *rest], dtype=float)
    return {"choice": choice, **policy._solution.tables()}


def restore(model: Model, tables: Arrays) -> Policy:
    method, mean_shift, has_no_demand, reach = tables["choice"].tolist()
    choice = MethodChoice(_METHODS[int(method)], mean_shift, bool(has_no_demand), int(reach))
    chain = stand_in(Chain.of(model)) if choice.has_no_demand else Chain.of(model)
    if choice.method == "tuned":
        return Policy(model, choice, TunedSolution.restore(model, chain, tables))
    build = partial(restore_exact, method=choice.method, tables=tables)
    return Policy(model, choice, with_capacities(chain, choice.reach, build))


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
