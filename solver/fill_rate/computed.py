"""The long-run fill rate of echelon levels, exactly, for demand that never changes.

The last stage falls short of its level by S, with S' = max(0, S + D − K). Each stage below orders
up to the lesser of its level and the position above, less the demand of that stage's lead time
and one period more. In the paper's pair of stages the same holds with z² cut to z¹ + K.
"""

import numpy as np
from scipy import fft, special

from solver.arrays import Floats
from solver.chain import Chain
from solver.methods.solution import NEVER, Solution
from solver.pmf import Pmf

_MOST_POINTS = 2**21
_FADE = 30  # e-folds of the shortfall's tail that are followed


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
        shortfall = _shortfall(chain.demand.pmfs[0], chain.least_capacity)
        return None if shortfall is None else cls(chain, shortfall)

    def rate(self, solution: Solution) -> float:
        chain, demand = self._chain, self._demand
        assert solution.levels is not None
        levels = solution.levels[0, 0].tolist()
        if demand.mean == 0:
            return 1.0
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
                below = _convolve(below[:top], demand.weights[:top])
        stock = top - np.arange(len(below := below[: max(top, 0)]))
        # E min(D, y) rises by P(D ≥ y) with each unit of stock y.
        met = demand.least + np.append(0, demand.weights[:0:-1].cumsum()[::-1].cumsum())
        met = np.minimum(stock, met[np.clip(stock - demand.least, 0, len(met) - 1)])
        return float(below @ met) / demand.mean


def _convolve(first: Floats, second: Floats) -> Floats:
    if len(first) * len(second) < 200_000:
        return np.convolve(first, second)
    size = len(first) + len(second) - 1
    padded = fft.next_fast_len(size, real=True)
    return np.asarray(fft.irfft(fft.rfft(first, padded) * fft.rfft(second, padded), padded)[:size])


def _shortfall(demand: Pmf, capacity: int | None) -> Floats | None:
    """The long-run distribution of S by Spitzer's identity, or None if it is too long.

    With φ the generating function of D − K, that of S is exp Σ c_n (zⁿ − 1) over n > 0, where
    c_n are the coefficients of −log(1 − φ). They are taken on a circle on which |φ| < 1.
    """
    if capacity is None or capacity >= demand.most:
        return np.ones(1)
    steps = np.arange(demand.least, demand.most + 1) - capacity
    with np.errstate(divide="ignore"):
        logs = np.log(demand.weights)
    tilt = 1.0  # Halved until it is at most half of the rate at which the tail of S fades.
    while special.logsumexp(logs + 2 * tilt * steps) >= 0:
        tilt /= 2
        if _FADE / tilt > _MOST_POINTS:
            return None
    size = fft.next_fast_len(2 * int(_FADE / tilt), real=True)
    tilted = np.bincount(steps % size, np.exp(logs + tilt * steps), size)
    terms = fft.irfft(-np.log(1 - fft.rfft(tilted)), size)[: size // 2]
    terms *= np.exp(-tilt * np.arange(len(terms)))
    terms[0] = -terms[1:].sum()
    return np.asarray(fft.irfft(np.exp(fft.rfft(terms, size)), size)[: size // 2])
