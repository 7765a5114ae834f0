"""Forecasts a whole catalogue together. The result depends on nothing but the series given."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.fitting.history import outliers, zeros_after_stop, zeros_before_launch
from solver.forecasting.calibration import Calibration, calibrate
from solver.forecasting.ensemble import walk
from solver.forecasting.outlook import FULL_REACH, Outlook
from solver.forecasting.pooling import ratio
from solver.forecasting.spread import POWER, spreads

MOST_PERIODS = 520  # of a history; older ones are left out
_MANY_ITEMS = 10
_YOUNG = 3  # periods with a sale, at most
_SMALL_SALE = 5  # Below this, first sales are as likely a slow mover's.


class Series(NamedTuple):
    sales: Floats  # up to the last whole period, with NaN where unknown
    cover: float  # the periods that an order has to meet
    group: str | None = None
    fill_rate: float | None = None
    critical_ratio: float = 0.9  # without a fill rate: the backorder cost over it plus holding
    needs_tail: bool = False


class ItemForecast(NamedTuple):
    outlook: Outlook
    periods: int  # that it rests on
    memory: float  # the latest periods that its level rests on, roughly
    launch: (
        int | None
    )  # the place in `sales` of the first sale, if the zeros before it were left out
    outliers: list[tuple[int, float]]  # each one's place, and what it was counted as
    idle: int  # the closing zeros, if sales seem to have stopped


def forecast_catalogue(
    series: Sequence[Series], cycle: int
) -> tuple[list[ItemForecast], Calibration]:
    """Every series needs one known period at least among its last MOST_PERIODS."""
    length = min(max(len(each.sales) for each in series), MOST_PERIODS)
    sales = np.full((len(series), length), np.nan)
    for row, each in zip(sales, series, strict=True):
        row[length - len(each.sales[-length:]) :] = each.sales[-length:]
    is_whole = ~(sales % 1 > 0).any(axis=1)
    peaks = _shared_peaks(sales)
    as_sold = sales.copy()
    findings = [
        _clean(row, len(each.sales) - length, cycle, peaks)
        for row, each in zip(sales, series, strict=True)
    ]

    known = np.isfinite(sales).sum(axis=1)
    covers = np.array([each.cover for each in series])
    # A lead time that is long beside the history has too few errors of its own to go by.
    horizons = np.clip(np.rint(covers), 1, np.maximum(known // 4, 1)).astype(np.int64)
    numbers = {None: 0} | {
        g: n for n, g in enumerate(sorted({s.group for s in series if s.group}), 1)
    }
    walked = walk(
        sales, cycle, horizons, np.array([numbers[each.group or None] for each in series])
    )
    # A peak that took the first cycle by surprise is expected from then on, so it is no error.
    is_learnt = (peaks > 0) & (np.arange(length) < cycle) & (length >= cycle)
    judged = np.where(is_learnt, np.nan, sales), walked.totals, horizons
    factors, tails = spreads(*judged, np.array(list(map(_reach, series)))), np.ones(len(series))
    if any(wanted := [each.needs_tail and not each.fill_rate for each in series]):
        in_full = spreads(*judged, np.full(len(series), FULL_REACH))
        tails[wanted] = ratio(in_full[:, -1], factors[:, -1], 1.0).clip(1)[wanted]
    # Single units that come by chance vary that much even where few are expected.
    dispersions = ratio(np.nanvar(sales, axis=1), np.nanmean(sales, axis=1))
    floors = np.minimum(dispersions, 1) * is_whole
    targets = np.array([each.fill_rate or 0.0 for each in series])
    calibration = Calibration()
    if (aims := targets > 0).any():
        # Across many items, outliers keep coming, and a target has to hold with them.
        replayed = (
            np.where(np.isnan(sales), np.nan, as_sold) if aims.sum() >= _MANY_ITEMS else sales
        )
        replayed, totals = np.where(is_learnt, np.nan, replayed), walked.totals[aims]
        variances = np.maximum(factors[aims] * totals**POWER, floors[aims, None] * totals)
        calibration = calibrate(replayed[aims], totals, variances, horizons[aims], targets[aims])
    widenings = np.where(aims, calibration.widening, 1)
    # The factor is that of a total over the horizon, which is shared out over its periods.
    per_period = factors[:, -1] * horizons ** (POWER - 1) * np.maximum(covers / horizons, 1) ** 0.3
    per_period, floors = per_period * widenings, floors * widenings
    forecasts = []
    for at, path in enumerate(walked.paths):
        means = _rounded(path)
        widest = _widest(sales[at], max(means))
        spread = min(float(per_period[at]), widest)
        tail = min(float(tails[at]), widest / spread) if spread else 1.0
        outlook = Outlook(
            means, len(means), spread, POWER, bool(is_whole[at]), float(floors[at]), tail
        )
        forecasts.append(
            ItemForecast(outlook, int(known[at]), float(walked.memory[at]), *findings[at])
        )
    return forecasts, calibration


def _rounded(path: Floats) -> tuple[float, ...]:
    """To five digits, and as one figure if the seasons differ too little to plan for."""
    if path.max() < 1e-6:
        return (0.0,)
    means = np.round(path, 4 - math.floor(math.log10(path.max())))
    return (float(means[0]),) if np.ptp(means) < 0.01 * means.max() else tuple(means.tolist())


def _widest(sales: Floats, mean: float) -> float:
    """For a slow mover that has only just begun: its errors are all from forecasts of nothing.

    Sales of at most m have a variance of at most m times their mean.
    """
    (selling,) = np.nonzero(sales > 0)
    if not (mean and len(selling) and _is_young(selling, len(sales))) or not (sales == 0).any():
        return math.inf
    return float(np.nanmax(sales) / mean ** (POWER - 1))


def _is_young(selling: Ints, periods: int) -> bool:
    """Whether the sales are few, and come close together after a longer time with none."""
    age = periods - int(selling[0])
    return len(selling) <= _YOUNG and age < min(2 * len(selling), int(selling[0]))


def _reach(series: Series) -> float:
    """A little past the level, in standard deviations. A fill rate counts every unit short."""
    chance = min(max(series.critical_ratio, 0.9), 1 - 1e-9)
    return FULL_REACH if series.fill_rate else NormalDist().inv_cdf(chance) + 0.7


def _shared_peaks(sales: Floats) -> Floats:
    """Whether many items sold far more than usual in each period."""
    is_high = sales > 1.5 * np.nanmean(sales, axis=1, keepdims=True)
    return np.asarray(is_high.sum(axis=0) >= max(0.4 * len(sales), 3))


def _zeros_before_young_launch(sales: Floats) -> int:
    """Of an item that has too few sales to show its rhythm, all of them in the last periods.

    Counted as demand, its zeros would make these sales huge errors, and the order many times them.
    """
    (selling,) = sales.nonzero()
    return int(selling[0]) if _is_young(selling, len(sales)) and sales.sum() >= _SMALL_SALE else 0


def _clean(
    row: Floats, offset: int, cycle: int, peaks: Floats
) -> tuple[int | None, list[tuple[int, float]], int]:
    """Leaves out the time before a launch and cuts outliers down, in place."""
    (periods,) = np.nonzero(np.isfinite(row))
    if not row[periods].any():
        return None, [], 0
    zeros = zeros_before_launch(row[periods]) or _zeros_before_young_launch(row[periods])
    row[periods[:zeros]], periods = np.nan, periods[zeros:]
    sales = row[periods]
    found, size = outliers(sales, periods % cycle, not (sales % 1).any())
    # A peak that many items share is a season.
    cut = [int(at) for at in periods[found] if not peaks[at]]
    row[cut] = size
    return (
        int(periods[0]) + offset if zeros else None,
        [(at + offset, size) for at in cut],
        zeros_after_stop(sales),
    )
