"""Runs of zeros in a steady seller, which tell of the shelf and not of demand."""

import numpy as np

from solver.hosting import Floats, Ints

_STEADY_SHARE = 0.8  # of the other periods, that have a sale
_ODDS = 0.005  # of such a run anywhere in the history, by chance
_FEWEST_SALES = 6


def stock_out_runs(figures: Floats, cycle: int) -> list[Ints]:
    """The periods of each run. The last may reach the end, where sales may have stopped instead."""
    counted = ~np.isnan(figures) & np.logical_or.accumulate(figures > 0)
    if not (figures[counted] == 0).any():
        return []
    seasons = np.arange(len(figures)) % cycle
    # A season that was seen twice and never sold, such as Sunday or winter, is no stock-out.
    seen, sold = (np.bincount(seasons[counted], each, cycle) for each in (None, figures[counted]))
    (periods,) = np.nonzero(counted & ((sold > 0) | (seen < 2))[seasons])
    is_zero = figures[periods] == 0
    edges = np.flatnonzero(np.diff(is_zero, prepend=False, append=False)).reshape(-1, 2)
    lengths = edges[:, 1] - edges[:, 0]
    selling = len(periods) - int(lengths.sum())
    runs = []
    for (start, stop), length in zip(edges.tolist(), lengths.tolist(), strict=True):
        # Other runs as long are suspects too, unless there are many.
        alike = lengths >= max(length / 2, 2)
        zeros = lengths[~alike].sum() if alike.sum() <= 3 else lengths.sum() - length
        chance = (zeros + 0.5) / (selling + zeros + 1)
        is_steady = selling >= _FEWEST_SALES and chance <= 1 - _STEADY_SHARE
        # Sales that fade away, or come back slowly, follow demand.
        around = figures[periods[max(start - 2, 0) : stop + 2]]
        usual = np.median(figures[periods][~is_zero])
        is_sudden = around[around > 0].mean() >= max(usual / 2, 3 if usual % 1 == 0 else 0)
        if len(after := figures[periods[stop : stop + 2]]):
            is_sudden &= after.max() >= usual / 3
        if length > 1 and is_steady and is_sudden and selling * chance**length < _ODDS:
            runs.append(periods[start:stop])
    return runs
