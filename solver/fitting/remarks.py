"""What a fit says of itself."""

import math
from collections.abc import Iterator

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
    "lumpy": "comes in rare large lumps, so the past periods are used as they are",
}


def amount(figure: float) -> str:
    return f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"


def reason(mean: float, shape: str, seasons: Seasons | None, cycle: int | None, count: int) -> str:
    start = f"Demand averages {amount(mean)} a period and {_SPREADS[shape]}"
    if seasons:
        return (
            f"{start}, with {cycle} seasons from {amount(seasons.means.min())} to "
            f"{amount(seasons.means.max())} that cut the squared error on held-out periods by "
            f"{seasons.gain:.0%}."
        )
    if cycle is None or shape == "lumpy":
        return f"{start}."
    if count < LEAST_CYCLES * cycle:
        return f"{start}; it takes {LEAST_CYCLES * cycle} periods to test for seasons."
    return f"{start}; held-out periods show no clear seasons."


def on_evidence(sales: Floats) -> Iterator[str]:
    selling = np.count_nonzero(sales)
    if len(sales) < _SHORT:
        yield (
            f"The history is short: the fit rests on {len(sales)} of the {_SHORT} or more periods "
            "that it should have. Treat the levels as rough."
        )
    elif selling < _FEW_SALES:
        yield (
            f"Only {selling} of {len(sales)} periods had a sale, the largest of "
            f"{amount(sales.max())}. Treat the levels as rough."
        )


def on_trend(sales: Floats, expected: Floats) -> Iterator[str]:
    """Compares the last third of the history with the rest, and with the first third."""
    third, misses = len(sales) // 3, sales - expected
    if third < 3:
        return
    first, last = misses[:third], misses[-third:]
    rise = float(last.mean() - first.mean())
    noise = math.sqrt(float(first.var() + last.var()) / (third - 1))
    if abs(rise) > max(_TREND_SCORE * noise, _TREND_SIZE * float(sales.mean())):
        yield (
            f"Demand has {'an upward' if rise > 0 else 'a downward'} trend: the first {third} "
            f"periods average {amount(sales[:third].mean())} and the last {third} "
            f"{amount(sales[-third:].mean())}. The fit does not follow it, so its levels may be "
            f"too {'low' if rise > 0 else 'high'}. If it will last, fit recent periods only."
        )
