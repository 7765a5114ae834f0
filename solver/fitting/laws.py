"""The distribution of a period, from its mean and its variance."""

import math
from typing import Literal

from solver.limits import MAX_QUANTITY, MIN_UNIT
from solver.model.distributions import Distribution, Gamma, NegativeBinomial, Normal, Poisson

Family = Literal["poisson", "negative_binomial", "gamma", "steady"]

_OVER, _UNDER = 1.28, -3.0  # Missing real spread costs more than allowing for some that is not.
_TAIL_LENGTHS = 35  # A skewed tail fades to 1e-15 over so many times variance / mean.
_QUICK_POINTS = 5_000


def family_of(dispersion: float, periods: int, is_whole: bool) -> Family:
    """`dispersion` is the variance over the mean, which is 1 for Poisson demand."""
    if not is_whole:
        return "gamma" if dispersion > 0 else "steady"
    if periods < 2:
        return "poisson"
    spread = 2 / (9 * (periods - 1))  # Wilson and Hilferty's normal form of the chi-square test.
    score = (dispersion ** (1 / 3) - 1 + spread) / math.sqrt(spread)
    if score > _OVER and dispersion > 1.01:
        return "negative_binomial"
    return "steady" if score < _UNDER else "poisson"


def law_of(family: Family, mean: float, dispersion: float) -> Distribution:
    mean = min(_short(mean), MAX_QUANTITY)
    if mean < MIN_UNIT:
        return Poisson(mean=0)
    if family == "poisson":
        return Poisson(mean=mean)
    # Only a season that sells next to nothing meets this bound on the std.
    std = min(_short(math.sqrt(dispersion * mean)), 500 * mean, MAX_QUANTITY)
    if family == "negative_binomial":
        return NegativeBinomial(mean=mean, std=std) if std**2 > mean else Poisson(mean=mean)
    return Gamma(mean=mean, std=std) if std else Normal(mean=mean, std=0)


def is_lumpy(mean: float, dispersion: float, unit: float) -> bool:
    """Whether a curve's tail would reach far past any sale, and be too long to solve quickly."""
    return dispersion > mean and _TAIL_LENGTHS * dispersion > 4 * _QUICK_POINTS * unit


def unit_for(mean: float, dispersion: float, is_whole: bool, is_seasonal: bool) -> float:
    """A power of ten: fine enough to keep mean and spread, else coarse enough to solve quickly."""
    std = math.sqrt(dispersion * mean)
    fine = 10.0 ** math.floor(math.log10(max(min(mean / 20, std / 4 or mean), MIN_UNIT)))
    if fine < 1:
        return 1.0 if is_whole else fine
    reach = mean + 8 * std + _TAIL_LENGTHS * dispersion
    points = _QUICK_POINTS / 5 if is_seasonal else _QUICK_POINTS  # Seasons are iterated.
    return min(fine, 10.0 ** max(math.ceil(math.log10(reach / points)), 0))


def _short(figure: float) -> float:
    return float(f"{figure:.6g}")
