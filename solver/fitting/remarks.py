"""What a fit says of itself."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.fitting.seasons import LEAST_CYCLES, Seasons
from solver.messages import fitting as messages
from solver.wording import Name

_SHORT = 12
_FEW_SALES = 5
_TREND_SCORE, _TREND_SIZE = 3.5, 0.2

_SPREADS = {
    "poisson": messages.SPREAD_POISSON(),
    "negative_binomial": messages.SPREAD_NEGATIVE_BINOMIAL(),
    "gamma": messages.SPREAD_GAMMA(),
    "steady": messages.SPREAD_STEADY(),
    "lumpy": messages.SPREAD_LUMPY(),
}


class Wording(NamedTuple):
    """The user's words for the periods of a history."""

    period: str = "period"
    names: Sequence[str] = ()  # of each period; without them, periods are numbered
    recent_option: str | None = None  # what the user sets to fit recent periods only

    def name(self, index: int) -> str:
        return self.names[index] if self.names else f"period {index + 1}"


def amount(figure: float) -> str:
    return f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"


def reason(
    mean: float, shape: str, seasons: Seasons | None, cycle: int | None, count: int, period: str
) -> str:
    start = messages.FITTED_LAW(mean=amount(mean), period=period, spread=_SPREADS[shape])
    if seasons:
        return messages.FITTED_WITH_SEASONS(
            law=start,
            cycle=cycle,
            lowest=amount(seasons.means.min()),
            highest=amount(seasons.means.max()),
            period=period,
            gain=seasons.gain,
        )
    if cycle is None or shape == "lumpy":
        return messages.FITTED(law=start)
    if count < LEAST_CYCLES * cycle:
        return messages.FITTED_TOO_SHORT_FOR_SEASONS(
            law=start, needed=LEAST_CYCLES * cycle, period=period
        )
    return messages.FITTED_WITHOUT_SEASONS(law=start, period=period)


def on_evidence(sales: Floats, period: str) -> Iterator[str]:
    selling = np.count_nonzero(sales)
    if len(sales) < _SHORT:
        yield (messages.SHORT_HISTORY(periods=len(sales), advised=_SHORT, period=period))
    elif selling < _FEW_SALES:
        yield (
            messages.FEW_SALES(
                selling=selling, periods=len(sales), period=period, largest=amount(sales.max())
            )
        )


def on_trend(sales: Floats, expected: Floats, wording: Wording) -> Iterator[str]:
    """Compares the last third of the history with the rest, and with the first third."""
    third, misses = len(sales) // 3, sales - expected
    if third < 3:
        return
    first, last = misses[:third], misses[-third:]
    rise = float(last.mean() - first.mean())
    noise = math.sqrt(float(first.var() + last.var()) / (third - 1))
    if abs(rise) > max(_TREND_SCORE * noise, _TREND_SIZE * float(sales.mean())):
        period, option = wording.period, wording.recent_option
        how = (
            messages.RECENT_EXAMPLE(option=Name(option), periods=max(third, _SHORT))
            if option
            else ""
        )
        # Cutting a history that is short already would only trade one warning for another.
        is_long = len(sales) > 1.5 * _SHORT
        cure = messages.FIT_RECENT_PERIODS(period=period, example=how) if is_long else ""
        yield (
            messages.TREND(
                direction="an upward" if rise > 0 else "a downward",
                first=amount(sales[:third].mean()),
                period=period,
                periods=third,
                last=amount(sales[-third:].mean()),
                error="low" if rise > 0 else "high",
                cure=cure,
            )
        )
