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
    if selling < _FEWEST_SALES:
        return []
    # Other runs as long are suspects too, unless there are many.
    alike = lengths >= np.maximum(lengths / 2, 2)[:, None]
    zeros = lengths.sum() - np.where(alike.sum(axis=1) <= 3, alike @ lengths, lengths)
    chances = (zeros + 0.5) / (selling + zeros + 1)
    is_odd = (lengths > 1) & (chances <= 1 - _STEADY_SHARE) & (selling * chances**lengths < _ODDS)
    return [
        periods[start:stop]
        for start, stop in edges[is_odd].tolist()
        if _is_sudden(figures[periods], start, stop)
    ]


def _is_sudden(figures: Floats, start: int, stop: int) -> bool:
    """Sales that fade away, or come back slowly, follow demand."""
    around, after = figures[max(start - 2, 0) : stop + 2], figures[stop : stop + 2]
    usual = np.median(figures[figures != 0])
    if len(after) and after.max() < usual / 3:
        return False
    return bool(around[around > 0].mean() >= max(usual / 2, 3 if usual % 1 == 0 else 0))
