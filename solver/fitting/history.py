"""The periods of a history that count: from the launch on, without blanks, outliers cut down."""

import math
from collections.abc import Iterable

import numpy as np

from solver.arrays import Floats, Ints
from solver.errors import InputError
from solver.limits import MAX_QUANTITY, MAX_VALUES
from solver.messages import fitting as messages

_LAUNCH_ODDS = 1e-3
_LEAST_AFTER_LAUNCH = 4
_STOP_ODDS, _LEAST_AFTER_STOP = 1e-2, 4
_MOST_OUTLIERS = 3
_OUTLIER_STDS, _OUTLIER_GAP, _KEPT_STDS = 8, 4, 4


def figures_of(history: Iterable[float | None]) -> Floats:
    """The history as an array, with NaN for a blank. Raises InputError."""
    try:
        figures = np.array(history if isinstance(history, np.ndarray) else list(history), float)
    except (TypeError, ValueError, OverflowError):
        figures = np.zeros(())
    if figures.ndim != 1 or isinstance(history, str | bytes):
        raise InputError.at("history", messages.HISTORY_NOT_A_LIST())
    if len(figures) > MAX_VALUES:
        raise InputError.at("history", messages.HISTORY_TOO_LONG(limit=MAX_VALUES))
    if np.isnan(figures).all():
        raise InputError.at("history", messages.HISTORY_EMPTY())
    if (wrong := (figures < 0) | (figures > MAX_QUANTITY)).any():
        index = int(wrong.argmax())
        raise InputError.at(
            f"history.{index}",
            messages.HISTORY_FIGURE_OUT_OF_RANGE(limit=MAX_QUANTITY, given=figures[index]),
        )
    return figures


def zeros_before_launch(sales: Floats) -> int:
    """How many zeros open the history, if the later periods make so long a run implausible."""
    (selling,) = sales.nonzero()
    if len(selling) < _LEAST_AFTER_LAUNCH or not (run := int(selling[0])):
        return 0
    # A later lull of like length shows an item that pauses, as out of season.
    lull = np.diff(selling, append=len(sales)).max() - 1
    chance = (len(selling) - 1) / (len(sales) - run + 1)
    return run if run > 2 * lull and (1 - chance) ** run < _LAUNCH_ODDS else 0


def zeros_after_stop(sales: Floats) -> int:
    """How many zeros end the history, if the earlier periods make so long a run unlikely."""
    (selling,) = sales.nonzero()
    run = len(sales) - 1 - int(selling[-1])
    lull = np.diff(selling, prepend=-1).max() - 1
    chance = (len(selling) - 1) / (len(sales) - run + 1)
    is_long = run >= _LEAST_AFTER_STOP and run > lull
    return run if is_long and (1 - chance) ** run < _STOP_ODDS else 0


def outliers(sales: Floats, seasons: Ints | None, is_whole: bool) -> tuple[list[int], float]:
    """The few sales that dwarf all the others, largest first, and the size they count as.

    Only periods with a sale are compared, or every sale of a slow mover would be an outlier.
    """
    count = int(np.count_nonzero(sales))
    if count < 2:
        return [], 0.0
    ranked = np.argsort(-sales, kind="stable")[:count]
    suspects = min(1 + count // 30, _MOST_OUTLIERS)
    rest = sales[ranked[suspects:]]
    mean = float(rest.mean())
    std = max(float(rest.std()), 2 * mean / len(rest), math.sqrt(mean) if is_whole else 0.05 * mean)
    # A long tail has gaps of its own, so an outlier must also lie far past the largest other sale.
    limit = mean + max(_OUTLIER_STDS * std, _OUTLIER_GAP * (rest[0] - mean))
    found = [
        index
        for index in ranked[:suspects].tolist()
        if sales[index] > limit and not _recurs(sales, seasons, index, mean)
    ]
    size = max(mean + _KEPT_STDS * std, float(rest[0]))
    size = math.ceil(size) if is_whole else float(f"{size:.3g}")
    return found, size


def _recurs(sales: Floats, seasons: Ints | None, index: int, usual: float) -> bool:
    """Whether most cycles have such a peak in the same season."""
    if seasons is None:
        return False
    alike = sales[seasons == seasons[index]]
    return bool(2 * np.count_nonzero(alike - usual >= (sales[index] - usual) / 3) > len(alike) > 1)
