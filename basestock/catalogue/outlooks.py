"""From each site's history to its coming demand."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from basestock.catalogue import defaults
from basestock.catalogue.histories import History
from basestock.catalogue.periods import Timeline
from basestock.catalogue.request import SalesLines, Site
from basestock.catalogue.sites import fill_rate_of
from basestock.catalogue.stock_outs import stock_out_runs
from basestock.catalogue.supply import lead_time_of
from basestock.files.sales.buckets import CYCLES
from basestock.messages import forecasts as messages
from basestock.messages.planning import NO_WHOLE_PERIOD
from solver import InputError
from solver.hosting import (
    MOST_PERIODS,
    POWER,
    Floats,
    ItemForecast,
    Outlook,
    SalesSeries,
    amount,
    forecast_catalogue,
)

_LONGEST_STOCK_OUT = {"day": 60, "week": 8, "month": 2}  # that is still going on

_LAUNCH_MONTHS = 4  # Later, one part month hardly moves the forecast.
_SHORT, _FEW_SALES = 8, 3
_COSTLY = 1.3  # times the stock, from which a target's price is pointed out
_UNTRIED_SPREAD = 0.5  # for a forecast with no sales to judge it by


class Seller(NamedTuple):
    """A site with a history or a forecast, and the sites that it draws on, itself first."""

    sites: list[Site]
    history: History
    group: str | None

    @property
    def site(self) -> Site:
        return self.sites[0]


class Expected(NamedTuple):
    outlook: Outlook
    reason: str
    warnings: list[str]


def expected_demand(
    timeline: Timeline, sellers: Sequence[Seller]
) -> tuple[list[Expected | InputError], list[str]]:
    """Also gives the warnings for the whole catalogue."""
    cleaned = [without_stock_outs(timeline, seller) for seller in sellers]
    series = {
        at: _series(timeline, seller, figures)
        for at, (seller, (figures, _)) in enumerate(zip(sellers, cleaned, strict=True))
        if np.isfinite(figures[-MOST_PERIODS:]).any()
    }
    forecasts, warnings = dict[int, ItemForecast](), list[str]()
    if series:
        found, calibration = forecast_catalogue(list(series.values()), CYCLES[timeline.period])
        forecasts = dict(zip(series, found, strict=True))
        if calibration.stock_factor > _COSTLY:
            warnings.append(
                messages.TARGET_TAKES_STOCK(
                    fill_rate=calibration.fill_rate, factor=calibration.stock_factor
                )
            )
    expected = [
        _expected(timeline, each, forecasts.get(at), cleaned[at][1])
        for at, each in enumerate(sellers)
    ]
    return expected, warnings


def _series(timeline: Timeline, seller: Seller, figures: Floats) -> SalesSeries:
    site, holding_cost = seller.site, seller.site.holding_cost or defaults.DEFAULT_HOLDING_COST
    cover = lead_time_of(site, timeline) + sum(
        int(lead_time_of(s, timeline)) for s in seller.sites[1:]
    )
    backorder_cost = site.backorder_cost or 0
    return SalesSeries(
        _with_whole_launch_month(timeline, seller, figures),
        min(cover + len(seller.sites), MOST_PERIODS),
        seller.group,
        fill_rate_of(site),
        backorder_cost / (backorder_cost + holding_cost),
        any(each.capacity for each in seller.sites),
    )


def _with_whole_launch_month(timeline: Timeline, seller: Seller, figures: Floats) -> Floats:
    """A recent launch's first month counts at the rate of the days on which it was on sale."""
    lines, (selling,) = seller.site.sales, np.nonzero(figures > 0)
    if timeline.period != "month" or not isinstance(lines, SalesLines):
        return figures
    if not 0 < len(selling) <= _LAUNCH_MONTHS or not selling[0]:
        return figures
    days = np.unique(lines.days[lines.quantities > 0])
    month = timeline.number_of(timeline.as_of) - len(figures) + int(selling[0])
    start, stop = (timeline.start_of(month + later).toordinal() for later in (0, 1))
    wait, on_sale = days[0] - start, stop - days[0]
    # The wait for the first sale must be long beside the gaps between those that followed.
    if len(days) < _SHORT or wait < 2 * np.diff(days).mean():
        return figures
    whole = figures.copy()
    if on_sale < 7 and len(selling) > 1:  # Too few days to tell a rate.
        whole[selling[0]] = 0
    else:
        whole[selling[0]] += np.rint(figures[selling[0]] * wait / on_sale)
    return whole


def _expected(
    timeline: Timeline, seller: Seller, forecast: ItemForecast | None, warnings: list[str]
) -> Expected | InputError:
    own, period = seller.site.forecast or [], timeline.period
    given = [figure for figure in own if figure is not None]
    if forecast is None:
        if not given:
            return InputError.at("history", NO_WHOLE_PERIOD(period=period))
        is_whole = all(figure.is_integer() for figure in given)
        outlook = Outlook((given[-1],), 1, _UNTRIED_SPREAD, POWER, is_whole)
        return Expected(
            _overridden(outlook, own), messages.OWN_FORECAST_ALONE(period=period), warnings
        )
    outlook, part = forecast.outlook, seller.history.elapsed
    if part and not outlook.is_steady:
        means = (1 - part) * np.array(outlook.means) + part * np.roll(outlook.means, -1)
        outlook = outlook._replace(means=tuple(means.round(6).tolist()))
    reason = _reason(outlook, forecast, period)
    if given:
        outlook = _overridden(
            outlook._replace(spread=outlook.spread * any(outlook.means) or _UNTRIED_SPREAD), own
        )
        reason = messages.WITH_OWN_FORECAST(periods=len(given), period=period, ours=reason)
    return Expected(
        outlook, reason, [*warnings, *_remarks(timeline, seller.history, forecast, bool(given))]
    )


def _overridden(outlook: Outlook, own: Sequence[float | None]) -> Outlook:
    means = outlook.ahead(len(own) + outlook.cycle).tolist()
    means[: len(own)] = [
        ours if theirs is None else theirs for ours, theirs in zip(means, own, strict=False)
    ]
    return outlook._replace(means=tuple(means))


def _reason(outlook: Outlook, forecast: ItemForecast, period: str) -> str:
    now, usual = outlook.means[0], sum(outlook.means) / len(outlook.means)
    if not usual:
        return messages.NO_DEMAND_EXPECTED()
    season = ""
    if abs(now / usual - 1) >= 0.1:
        season = messages.IN_SEASON(
            share=abs(now / usual - 1), direction="above" if now > usual else "below"
        )
    return messages.EXPECTED(
        mean=amount(now), period=period, memory=max(round(forecast.memory), 1), season=season
    )


def _remarks(
    timeline: Timeline, history: History, forecast: ItemForecast, is_overridden: bool
) -> Iterator[str]:
    period, sales = timeline.period, np.count_nonzero(history.figures > 0)
    if not is_overridden:
        if not sales:
            yield messages.NO_SALES(period=period)
        elif forecast.periods < _SHORT:
            yield messages.SHORT_HISTORY(periods=forecast.periods, period=period)
        elif sales < _FEW_SALES:
            yield messages.FEW_SALES(sales=sales, period=period)
        if forecast.idle:
            yield messages.SALES_STOPPED(periods=forecast.idle, period=period)
    if forecast.launch is not None:
        yield messages.LAUNCH(first=day_of(timeline, history, forecast.launch))
    for at, counted in forecast.outliers:
        day, sold = day_of(timeline, history, at), float(history.figures[at])
        yield messages.OUTLIER(sold=sold, counted=counted, period=period, start=day)


def day_of(timeline: Timeline, history: History, index: int) -> date:
    """The first day of one of a history's periods."""
    back = len(history.figures) - index
    if timeline.period == "month":
        start = timeline.start_of(timeline.number_of(timeline.as_of) - back)
        return start if history.elapsed else start + timedelta(min(timeline.as_of.day, 28) - 1)
    return timeline.day_after(-back - history.elapsed)


def without_stock_outs(timeline: Timeline, seller: Seller) -> tuple[Floats, list[str]]:
    site, history = seller.site, seller.history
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
