"""The long-run fill rate of echelon levels, exactly, for demand that never changes.

The last stage falls short of its level by S, with S' = max(0, S + D − K). Each stage below orders
up to the lesser of its level and the position above, less the demand of that stage's lead time
and one period more. In the paper's pair of stages the same holds with z² cut to z¹ + K.
"""

import numpy as np

from solver.arrays import Floats
from solver.chain.chain import Chain
from solver.chain.transform import convolve
from solver.methods.echelon.walk import shortfall_weights
from solver.methods.solution import NEVER, Solution

_MOST_POINTS = 2**21


class ComputedRate:
    """Serves the solutions of one chain, whatever their backorder cost."""

    def __init__(self, chain: Chain, shortfall: Floats) -> None:
        self._chain, self._shortfall, self._demand = chain, shortfall, chain.demand.pmfs[0]

    @classmethod
    def of(cls, solution: Solution) -> "ComputedRate | None":
        """None where the formula does not hold, or is too dear."""
        chain = solution.chain
        is_plain = chain.periods is None and chain.demand.parts == 1
        has_form = solution.kind == "mebs" or chain.gate == chain.stages - 1
        if not (is_plain and has_form and solution.method == "echelon"):
            return None
        if (capacity := chain.least_capacity) is None:
            return cls(chain, np.ones(1))
        if (depth := chain.tails.shortfall(capacity, 1.0)) > _MOST_POINTS:
            return None
        weights = shortfall_weights(chain.demand.pmfs[0], capacity, 1.0, depth)
        return cls(chain, weights / weights.sum())

    def rate(self, solution: Solution) -> float:
        chain, demand = self._chain, self._demand
        assert solution.levels is not None
        levels = solution.levels[0, 0].tolist()
        if NEVER in levels:
            return 0.0
        if solution.kind == "mebs":
            levels[-1] = min(levels[-1], levels[-2] + chain.least_capacity)
        # below[i] is the chance of a position of top − i. None below 1 can meet any demand.
        top, below = levels[-1], self._shortfall
        for stage in reversed(range(chain.stages)):
            if (excess := top - levels[stage]) > 0:
                top, below = (
                    levels[stage],
                    np.append(below[: excess + 1].sum(), below[excess + 1 :]),
                )
            for _ in range(chain.lead_times[stage] + (stage > 0)):
                top -= demand.least
                if top <= 0:
                    return 0.0
                below = convolve(below[:top], demand.weights[:top])
        stock = top - np.arange(len(below := below[: max(top, 0)]))
        # E min(D, y) rises by P(D ≥ y) with each unit of stock y.
        met = demand.least + np.append(0, demand.weights[:0:-1].cumsum()[::-1].cumsum())
        met = np.minimum(stock, met[np.clip(stock - demand.least, 0, len(met) - 1)])
        return float(below @ met) / demand.mean
