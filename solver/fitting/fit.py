"""The entry point of fitting."""

from collections.abc import Iterable
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from solver.arrays import Floats, Ints
from solver.errors import InputError
from solver.fitting import remarks
from solver.fitting.history import figures_of, outliers, zeros_after_stop, zeros_before_launch
from solver.fitting.laws import family_of, is_lumpy, law_of, unit_for
from solver.fitting.remarks import Wording
from solver.fitting.seasons import find_seasons
from solver.limits import MAX_SEASONS
from solver.messages import fitting as messages
from solver.model.demand import Seasonal
from solver.model.distributions import Distribution, Empirical, Poisson
from solver.validation import NUMERIC, Spec, parse

_LARGE_UNIT = 100


class Fit(NamedTuple):
    """A history's demand, and what a planner should know of it."""

    demand: Distribution | Seasonal
    state: int | None  # the season of the period after the history
    warnings: tuple[str, ...]
    expected: tuple[float, ...]  # the fitted mean of each period; 0 before the launch
    reason: str
    unit: float  # a `unit` for the model: below 1 for fractions, above for large volumes


class _Calendar(Spec):
    cycle: Annotated[int, Field(ge=2, le=MAX_SEASONS), NUMERIC] | None
    first_season: Annotated[int, Field(ge=1), NUMERIC]


def fit_demand(
    history: Iterable[float | None], *, cycle: int | None = None, first_season: int = 1
) -> Fit:
    """Fit the demand of one item to its sales per period, oldest first; None or NaN is a blank.

    `cycle` is the number of periods in which seasons might repeat, such as 7, 52 or 12, and
    `first_season` is the season of the first period. Raises InputError.
    """
    return fit_in_words(history, cycle, first_season, Wording())


def fit_in_words(
    history: Iterable[float | None],
    cycle: int | None,
    first_season: int,
    wording: Wording,
    *,
    sold_earlier: bool = False,
) -> Fit:
    """With `sold_earlier`, the history is the end of a longer one, and so holds no launch."""
    period = wording.period
    calendar = parse(_Calendar, {"cycle": cycle, "first_season": first_season})
    cycle, offset = calendar.cycle, calendar.first_season - 1
    if cycle and offset >= cycle:
        raise InputError.at("first_season", messages.SEASON_PAST_CYCLE(cycle=cycle))
    figures = figures_of(history)
    if not (figures > 0).any():
        why = messages.FITTED_NO_DEMAND()
        warning = messages.NO_SALES(period=period)
        return Fit(Poisson(mean=0), None, (warning,), (0.0,) * len(figures), why, 1.0)

    is_whole = not (figures % 1 > 0).any()
    sales, periods, warnings = _counted(figures, cycle, is_whole, wording, sold_earlier)
    mean, count = float(sales.mean()), len(sales)
    seasons = find_seasons(sales, periods + offset, cycle) if cycle else None
    variance = seasons.variance if seasons else float(sales.var()) * count / max(count - 1, 1)
    dispersion = variance / mean if variance > 1e-18 * mean**2 else 0.0
    family = family_of(dispersion, count, is_whole)
    unit = unit_for(mean, dispersion, is_whole, seasons is not None)

    demand: Distribution | Seasonal
    shape: str = family
    if is_lumpy(mean, dispersion, unit):
        shape, seasons = "lumpy", None
    if seasons:
        laws = (law_of(family, each, dispersion) for each in seasons.means.tolist())
        demand = Seasonal(seasons=tuple(laws))
    elif shape in ("steady", "lumpy"):
        demand = Empirical(history=tuple(sales.tolist()))
    else:
        demand = law_of(family, mean, dispersion)

    means = seasons.means if seasons else np.array([mean])
    expected = means[(np.arange(len(figures)) + offset) % len(means)]
    expected[: periods[0]] = 0
    warnings += remarks.on_evidence(sales, period)
    if not seasons and (zeros := zeros_after_stop(sales)):
        warnings.append(
            messages.SALES_STOPPED(
                zeros=zeros,
                period=period,
                last_sale=wording.name(periods[-zeros - 1]),
                mean=remarks.amount(mean),
            )
        )
    else:
        warnings += remarks.on_trend(sales, expected[periods], wording)
    if unit < 1:
        warnings.append(messages.FRACTIONAL_SALES(unit=unit))
    elif unit >= _LARGE_UNIT:
        warnings.append(messages.LARGE_VOLUME(unit=unit))
    return Fit(
        demand,
        (len(figures) + offset) % len(means) + 1 if seasons else None,
        tuple(warnings),
        tuple(expected.tolist()),
        remarks.reason(mean, shape, seasons, cycle, count, period),
        unit,
    )


def _counted(
    figures: Floats, cycle: int | None, is_whole: bool, wording: Wording, sold_earlier: bool
) -> tuple[Floats, Ints, list[str]]:
    """The sales to fit, their periods counted from 0, and a warning for each liberty taken."""
    (periods,) = (~np.isnan(figures)).nonzero()
    warnings: list[str] = []
    if blanks := len(figures) - int(periods[0]) - len(periods):
        ended = messages.LAST_PERIOD_BLANK() if np.isnan(figures[-1]) else ""
        warnings.append(messages.BLANK_PERIODS(period=wording.period, count=blanks, ending=ended))
    if not sold_earlier and (zeros := zeros_before_launch(figures[periods])):
        periods = periods[zeros:]
        warnings.append(messages.LAUNCH(first_sale=wording.name(periods[0]), period=wording.period))
    sales = figures[periods]
    found, size = outliers(sales, periods % cycle if cycle else None, is_whole)
    warnings += [
        messages.OUTLIER(
            when=wording.name(periods[index]),
            sold=remarks.amount(sales[index]),
            counted=remarks.amount(size),
        )
        for index in found
    ]
    sales[found] = size
    return sales, periods, warnings
