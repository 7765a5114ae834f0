"""Pays for imports and compiling ahead of time, so that a caller does not."""

import numpy as np

from service.policies.examples import TABLE_1
from solver import simulate, solve

_MARKOV = {
    "type": "markov",
    "states": [{"type": "poisson", "mean": 2}, {"type": "poisson", "mean": 3}],
    "transitions": [[0.5, 0.5], [0.5, 0.5]],
}


def warm_solver() -> None:
    solve(TABLE_1 | {"demand": {"type": "poisson", "mean": 8}})  # which loads SciPy
    # OpenBLAS takes its buffer on first use, and if a memory limit refuses that it never returns.
    np.linalg.inv(np.eye(200))


def warm_compiled_code() -> None:
    """Runs each Numba kernel: that of the tuned method, the simulator's and the Markov walk."""
    simulate(solve(TABLE_1 | {"demand": _MARKOV, "method": "approximate"}), periods=100)
