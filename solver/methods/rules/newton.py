"""Policy iteration for demand that never changes, on a coarser grid where volumes are large.

Value iteration is slow with order rules: a batch lasts many periods, and steady demand takes
thousands to forget the stock that it began with. Those slow parts are smooth on the scale of
demand's spread, so the present policy's linear equations are solved on nodes that far apart.
This is only a guess: where the residual is 0 it is 0 too, so it cannot move the fixed point.
"""

import math
from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.chain import Chain

_FEW_NODES, _MOST_DENSE, _MOST_NODES = 64, 250, 6_000
_PATIENCE = 12


class NewtonStep:
    """From a residual and each position's place after ordering, the changes still to come."""

    def __init__(self, chain: Chain, size: int, stride: int) -> None:
        pmf = chain.demand.pmfs[0]
        self._size, self._stride = size, stride
        self._expectation = chain.demand.expectations()(0)
        self._discount = min(chain.discount, 1 - 1e-7)  # keeps the equations regular
        self._spacing = max(min(int(pmf.std), size // _FEW_NODES), -(-size // _MOST_NODES))
        self._nodes = np.append(np.arange(0, size - 1, self._spacing), size - 1)
        bins = np.arange(len(pmf.weights)) // max(self._spacing // 2, 1)
        chances = np.bincount(bins, pmf.weights)
        sums = np.bincount(bins, pmf.weights * np.arange(pmf.least, pmf.most + 1))
        kept = chances > 1e-6
        self._demands = np.rint(sums[kept] / chances[kept]).astype(np.int64)
        self._chances = chances[kept] / chances[kept].sum()
        self._solver: tuple[Ints, Callable[[Floats], Floats]] | None = None
        self._least, self._since_least = math.inf, 0

    def __call__(self, residual: Floats, landings: Ints) -> Floats | None:
        size = float(np.abs(residual).max())
        self._since_least = 0 if size < self._least else self._since_least + 1
        self._least = min(self._least, size) if self._since_least <= _PATIENCE else 0.0
        if not self._least:
            return None  # Demand on a lattice is not smooth, and the guess has stopped helping.
        if self._solver is None or not np.array_equal(self._solver[0], landings):
            self._solver = landings, self._factorised(landings)
        expected = self._discount * self._expectation.of(residual, self._stride)[0]
        changes = self._solver[1](expected[self._nodes])
        return np.interp(landings, self._nodes, changes)[None]

    def _factorised(self, landings: Ints) -> Callable[[Floats], Floats]:
        from scipy import linalg, sparse
        from scipy.sparse.linalg import splu

        count, stride = len(self._nodes), self._stride
        places = self._nodes[:, None] - self._demands
        # Below the window the values go on as `Expectation.of` continues them.
        strides = np.minimum(places // stride, 0)
        slope = (strides @ self._chances)[:, None] * [1, -1]
        reached = np.c_[
            landings[places - strides * stride], np.tile(landings[[stride, 0]], (count, 1))
        ]
        weights = -self._discount * np.c_[np.broadcast_to(self._chances, places.shape), slope]
        left = np.minimum(reached // self._spacing, count - 2)
        share = (reached - self._nodes[left]) / np.diff(self._nodes)[left]
        entries = np.c_[weights * (1 - share), weights * share, np.ones(count)].ravel()
        columns = np.c_[left, left + 1, np.arange(count)]
        rows = np.repeat(np.arange(count), columns.shape[1])
        if count > _MOST_DENSE:
            return splu(sparse.csc_array((entries, (rows, columns.ravel())), (count, count))).solve
        matrix = np.bincount(rows * count + columns.ravel(), entries, count * count)
        factors = linalg.lu_factor(matrix.reshape(count, count).astype(float), check_finite=False)
        return lambda right: np.asarray(linalg.lu_solve(factors, right, check_finite=False), float)
