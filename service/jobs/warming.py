"""Pays for imports and compiling ahead of time, so that a caller does not."""

import numpy as np

from basestock import simulate, solve
from service.jobs.kinds import SOLVE, runner_of

_MODEL = {
    "stages": [{"holding_cost": 1, "capacity": 10}, {"holding_cost": 0.05, "capacity": 10}],
    "backorder_cost": 10,
    "demand": {"type": "poisson", "mean": 8},  # which loads SciPy
    "horizon": {"type": "discounted", "discount": 0.9},
}
_RULES = {"holding_cost": 1, "order_multiple": 2, "fixed_cost": 20}  # loads SciPy's solvers
_MARKOV = {
    "type": "markov",
    "states": [{"type": "poisson", "mean": 2}, {"type": "poisson", "mean": 3}],
    "transitions": [[0.5, 0.5], [0.5, 0.5]],
}


def warm_solver() -> None:
    runner_of(SOLVE)
    solve(_MODEL)
    solve(_MODEL | {"stages": [_RULES]})
    # OpenBLAS takes its buffer on first use, and if a memory limit refuses that it never returns.
    np.linalg.inv(np.eye(200))


def warm_compiled_code() -> None:
    """Runs each Numba kernel: that of the tuned method, the simulator's and the Markov walk."""
    simulate(solve(_MODEL | {"demand": _MARKOV, "method": "approximate"}), periods=100)
