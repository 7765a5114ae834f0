"""What a fit says of itself."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.fitting.seasons import LEAST_CYCLES, Seasons

_SHORT = 12
_FEW_SALES = 5
_TREND_SCORE, _TREND_SIZE = 3.5, 0.2

_SPREADS = {
    "poisson": "varies as independent single sales would, so it is fitted as Poisson",
    "negative_binomial": "varies more than independent single sales would, so it is fitted as "
    "negative binomial",
    "gamma": "comes in fractions, so it is fitted as gamma",
    "steady": "is steadier than independent single sales would be, so it keeps its own spread",
    "lumpy": "comes in rare large lumps, so the past sales are used as they are",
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
    start = f"Demand averages {amount(mean)} a {period} and {_SPREADS[shape]}"
    if seasons:
        return (
            f"{start}, with {cycle} seasons from {amount(seasons.means.min())} to "
            f"{amount(seasons.means.max())} that cut the squared error on held-out {period}s "
            f"by {seasons.gain:.0%}."
        )
    if cycle is None or shape == "lumpy":
        return f"{start}."
    if count < LEAST_CYCLES * cycle:
        return f"{start}; it takes {LEAST_CYCLES * cycle} {period}s to test for seasons."
    return f"{start}; held-out {period}s show no clear seasons."


def on_evidence(sales: Floats, period: str) -> Iterator[str]:
    selling = np.count_nonzero(sales)
    if len(sales) < _SHORT:
        yield (
            f"The history is short: the fit rests on {len(sales)} of the {_SHORT} or more "
            f"{period}s that it should have. Treat the levels as rough."
        )
    elif selling < _FEW_SALES:
        yield (
            f"Only {selling} of {len(sales)} {period}s had a sale, the largest of "
            f"{amount(sales.max())}. Treat the levels as rough."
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
        how = f", as with {option}={max(third, _SHORT)}" if option else ""
        # Cutting a history that is short already would only trade one warning for another.
        cure = f" If it will last, fit recent {period}s only{how}." * (len(sales) > 1.5 * _SHORT)
        yield (
            f"Demand has {'an upward' if rise > 0 else 'a downward'} trend: it averages "
            f"{amount(sales[:third].mean())} a {period} in the first {third} {period}s, and "
            f"{amount(sales[-third:].mean())} in the last {third}. The fit does not follow it, so "
            f"its levels may be too {'low' if rise > 0 else 'high'}.{cure}"
        )
