"""Minima over a sliding range, by doubling."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats


def doublings(reach: int) -> Iterator[int]:
    """Shifts after which a range that starts as one point covers `reach` further ones."""
    covered = 1
    while covered <= reach:
        shift = min(covered, reach + 1 - covered)
        yield shift
        covered += shift


def trailing_minimum(values: Floats, reach: int | None) -> Floats:
    """At each index, the least of its value and the `reach` before it; all of them for None."""
    if reach is None or reach >= len(values):
        return np.minimum.accumulate(values)
    # The values are convex, so the best point within reach is the one nearest to their minimum.
    indices = np.arange(len(values))
    return values[np.maximum(np.minimum(indices, values.argmin()), indices - reach)]
