"""Two stages of equal capacity as a `DiscreteDP`, in its sparse state-action form."""

from time import process_time

import numpy as np
from quantecon.markov import DiscreteDP
from scipy import sparse, stats

from benchmarks.peers.remote import answer_calls

_TAIL = 1e-8  # of demand, at each end


def solve(model: dict, lowest: int, highest: int, method: str, epsilon: float) -> dict:
    """x1 runs from `lowest` to `highest`, and x2 over the band, 0 to the capacity."""
    started = process_time()
    problem, x1, x2 = _build(model, lowest, highest)
    built = process_time()
    result = problem.solve(method, epsilon=epsilon)
    ended = process_time()
    orders = np.divmod(result.sigma, model["stages"][0]["capacity"] + 1)
    return {
        "seconds": ended - started,
        "solve_seconds": ended - built,
        "pairs": problem.num_sa_pairs,
        "cost": -result.v.max(),
        "orders": np.column_stack([x1, x2, *orders]).tolist(),
    }


def _build(model: dict, lowest: int, highest: int) -> tuple[DiscreteDP, np.ndarray, np.ndarray]:
    first, second = model["stages"]
    width, law = first["capacity"] + 1, stats.poisson(model["demand"]["mean"])
    demand = np.arange(law.ppf(_TAIL), law.isf(_TAIL) + 1, dtype=int)
    chance = law.pmf(demand) / law.pmf(demand).sum()

    # The cost and the next state depend only on the stock after ordering: one row for each.
    x1, x2 = np.divmod(np.arange((highest - lowest + 1) * width), width)
    x1 += lowest
    left = x1[:, None] - demand
    cost = np.maximum(first["holding_cost"] * left, -model["backorder_cost"] * left) @ chance
    cost += second["holding_cost"] * x2
    columns = (np.maximum(left, lowest) - lowest) * width + x2[:, None]
    rows = np.repeat(np.arange(len(x1)), len(demand))
    moves = sparse.csr_matrix((np.tile(chance, len(x1)), (rows, columns.ravel())), (len(x1),) * 2)

    a1, a2 = np.divmod(np.arange(width**2), width)
    room = np.minimum(x2, highest - x1)
    state, action = np.nonzero((a1 <= room[:, None]) & (a2 - a1 < width - x2[:, None]))
    after = state + (a1 * width + a2 - a1)[action]
    discount = model["horizon"]["discount"]
    return DiscreteDP(-cost[after], moves[after], discount, state, action), x1, x2


if __name__ == "__main__":
    answer_calls(solve)
