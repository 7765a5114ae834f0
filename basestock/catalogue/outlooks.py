"""From each site's history to its coming demand."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from basestock.catalogue.histories import History
from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import Site
from basestock.catalogue.stock_outs import stock_out_runs
from basestock.files.sales.buckets import CYCLES
from basestock.messages import planning as messages
from solver import InputError
from solver.hosting import Floats, Outlook, Wording, fit_in_words, outlook_of

_LONGEST_STOCK_OUT = {"day": 90, "week": 13, "month": 3}  # that is still going on


class Seller(NamedTuple):
    """A site with a history."""

    site: Site
    history: History


class Expected(NamedTuple):
    outlook: Outlook
    reason: str
    warnings: list[str]


def expected_demand(timeline: Timeline, sellers: Sequence[Seller]) -> list[Expected | InputError]:
    return [_expected(timeline, seller) for seller in sellers]


def _expected(timeline: Timeline, seller: Seller) -> Expected | InputError:
    figures, warnings = without_stock_outs(timeline, seller)
    if np.isnan(figures).all():
        return InputError.at("history", messages.NO_WHOLE_PERIOD(period=timeline.period))
    end = len(figures) - int(np.isnan(figures[::-1]).argmin())
    wording = Wording(timeline.period, _Names(timeline, seller.history))
    fit = fit_in_words(figures[:end], CYCLES[timeline.period], 1, wording)
    outlook = outlook_of(fit.demand, (fit.state or 1) + len(figures) - end)
    means, part = np.array(outlook.means), seller.history.elapsed
    means = means if outlook.is_steady else (1 - part) * means + part * np.roll(means, -1)
    is_whole = not (figures % 1 > 0).any()
    kept = [each for each in fit.warnings if getattr(each, "code", "") not in _OF_THE_MODEL]
    return Expected(
        outlook._replace(means=tuple(means.tolist()), is_whole=is_whole),
        fit.reason,
        warnings + kept,
    )


_OF_THE_MODEL = ("blank-periods", "fractional-sales", "large-volume")


class _Names(Sequence[str]):
    def __init__(self, timeline: Timeline, history: History) -> None:
        self._timeline, self._history = timeline, history

    def __len__(self) -> int:
        return len(self._history.figures)

    def __getitem__(self, index: int) -> str:  # type: ignore[override]
        return f"the {self._timeline.period} from {day_of(self._timeline, self._history, index)}"


def day_of(timeline: Timeline, history: History, index: int) -> date:
    """The first day of one of a history's periods."""
    back = len(history.figures) - index
    if timeline.period == "month":
        start = timeline.start_of(timeline.number_of(timeline.as_of) - back)
        return start if history.elapsed else start + timedelta(min(timeline.as_of.day, 28) - 1)
    return timeline.day_after(-back - history.elapsed)


def without_stock_outs(timeline: Timeline, seller: Seller) -> tuple[Floats, list[str]]:
    site, history = seller
    figures, warnings, left_out = history.figures.copy(), list(history.warnings), []
    for run in stock_out_runs(figures, CYCLES[timeline.period]):
        if (figures[run[-1] :] > 0).any():
            left_out += run.tolist()
        elif (site.on_hand or 0) <= (site.reserved or 0) and len(run) <= _LONGEST_STOCK_OUT[
            timeline.period
        ]:
            figures[run] = np.nan
            warnings.append(messages.OUT_OF_STOCK_NOW(periods=len(run), period=timeline.period))
    if left_out:
        figures[left_out] = np.nan
        first = day_of(timeline, history, left_out[0])
        warnings.append(
            messages.STOCK_OUT(periods=len(left_out), period=timeline.period, first=first)
        )
    return figures, warnings
