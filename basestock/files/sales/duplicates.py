"""Lines that were exported twice, as when two exports that overlap are pasted together."""

import numpy as np

from basestock.files.sales.tally import Flags, Tally
from basestock.messages import sales as messages

_RUN = 4  # different lines that come again in the same order
_MOST = 0.8
_NOTABLE = 0.05  # of an item's sales


def handle_duplicates(tally: Tally, asked: str | None) -> None:
    """Two equal lines may be two sales, so none is dropped unasked."""
    if asked == "keep":
        return
    _, firsts, kinds = np.unique(tally.lines.fingerprints, return_index=True, return_inverse=True)
    original = firsts[kinds]
    again = (original != np.arange(len(kinds))) & tally.used
    if not again.any():
        return
    if asked == "drop":
        tally.directions[again] = 0
        tally.warnings.append(messages.DUPLICATES_DROPPED(count=int(again.sum())))
        return
    if "quantity" not in tally.lines.roles:
        again &= _in_runs(original, again)
    elif "document" not in tally.lines.roles:
        is_all_twice = len(firsts) >= _RUN and (np.bincount(kinds) % 2 == 0).mean() >= _MOST
        again &= is_all_twice | _in_runs(original, again)
    items, sizes = tally.lines["item"], np.abs(tally.quantities) * tally.used
    is_notable = np.bincount(items, sizes * again) > _NOTABLE * np.bincount(items, sizes)
    tally.flag_items(again & is_notable[items], messages.DUPLICATE_LINES())


def _in_runs(original: np.ndarray[tuple[int], np.dtype[np.intp]], again: Flags) -> Flags:
    follows = np.append(False, (np.diff(original) == 1) & again[1:] & again[:-1])
    runs = np.cumsum(~follows)
    return np.asarray(np.bincount(runs)[runs] >= _RUN)
