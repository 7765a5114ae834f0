"""What a service needs in order to store policies and to answer from them without waiting."""

from collections.abc import Sequence
from typing import get_args

import numpy as np

from solver.arrays import Arrays
from solver.methods.ample import with_capacities
from solver.methods.registry import METHODS
from solver.methods.selection import MethodChoice, chain_for
from solver.methods.solution import MethodName, NotBuiltError
from solver.model.model import Model
from solver.policy.answers import Action
from solver.policy.policy import Policy
from solver.policy.query import InTransit

# Raise it whenever the tables, or the answers that follow from them, change.
SOLVER_VERSION = 3

_METHODS: tuple[MethodName, ...] = get_args(MethodName)
_OVERHEAD = 6_000  # the model's and the policy's own objects


def tables_of(policy: Policy) -> Arrays:
    """Plain arrays from which `restore` makes the same policy, with what look-ups have built."""
    method, *rest = policy._choice
    choice = np.array([_METHODS.index(method), *rest], dtype=float)
    return {"route": choice, **policy._solution.stored()}


def restore(model: Model, tables: Arrays) -> Policy:
    method, has_no_demand, reach, *rounding = tables["route"].tolist()
    choice = MethodChoice(_METHODS[int(method)], bool(has_no_demand), int(reach), *rounding)
    solution = with_capacities(
        chain_for(model, choice),
        choice.reach,
        lambda chain: METHODS[choice.method].restore(chain, tables),
    )
    return Policy(model, choice, solution.as_stored(tables))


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
