"""Sums over the items of each group."""

import numpy as np

from solver.arrays import Floats, Ints


class Pools:
    """Items count by 1 / (mean + 1), so that best sellers do not drown out the rest."""

    def __init__(self, groups: Ints, weights: Floats) -> None:
        from scipy import sparse

        _, self.of_item = np.unique(groups, return_inverse=True)
        self._matrix = sparse.csr_array((weights, (self.of_item, np.arange(len(groups)))))
        self._squares = self._matrix.power(2)

    def sums(self, figures: Floats) -> Floats:
        return np.asarray(self._matrix @ figures)

    def variances(self, variances: Floats) -> Floats:
        """Of those sums, from the items' own."""
        return np.asarray(self._squares @ variances)


def ratio(above: Floats, below: Floats, otherwise: Floats | float = 0.0) -> Floats:
    return np.where(below > 1e-12, above / np.maximum(below, 1e-12), otherwise)
