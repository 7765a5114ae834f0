"""Fits the first half of each item's history, and replays the second. See docs/fitting.md.

python -m benchmarks.backtest [--bucket day] [--shuffle] FILE...
"""

import argparse
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from basestock.files.sales.options import CHOICES, Options
from basestock.files.sales.reading import Series, read_histories
from solver import Average, Fit, Model, Outcome, Policy, Stage, meet_fill_rate, simulate, solve
from solver.arrays import Floats

SHOP_HOLDING, WAREHOUSE_HOLDING, BACKORDER, SHOP_LEAD_TIME = 1.0, 0.4, 9.0, 1
HEADROOMS = (1.25, 2.0, None)  # the shop's capacity over the earlier part's mean demand
RULES = ("Fitted policy", "Uncapacitated levels", "Normal safety stock")
TARGET = 0.95
_RESAMPLES = 2_000


class Item(NamedTuple):
    """All that is decided comes from `fit` and `earlier`; `later` is only replayed."""

    fit: Fit
    earlier: Floats  # from the launch on
    later: Floats
    first_state: int | None  # the season of the first earlier period

    def model(self, headroom: float | None) -> Model:
        unit = self.fit.unit
        capacity = headroom and math.ceil(headroom * self.earlier.mean() / unit) * unit
        shop = Stage(holding_cost=SHOP_HOLDING, capacity=capacity, lead_time=SHOP_LEAD_TIME)
        return Model(
            stages=(shop, Stage(holding_cost=WAREHOUSE_HOLDING)),
            backorder_cost=BACKORDER,
            demand=self.fit.demand,
            horizon=Average(),
            unit=unit,
        )

    def normal_levels(self) -> list[float]:
        """The mean demand of each echelon's protection time, and z standard deviations of it."""
        z = NormalDist().inv_cdf(BACKORDER / (BACKORDER + SHOP_HOLDING))
        mean, std = self.earlier.mean(), self.earlier.std(ddof=1)
        times = (SHOP_LEAD_TIME + 1, SHOP_LEAD_TIME + 2)
        return [float(mean * time + z * std * math.sqrt(time)) for time in times]

    def replay(self, policy: Policy) -> list[Outcome]:
        """By rule. Each first runs through the earlier part, and so starts from its own stock."""
        run = simulate(
            policy,
            demand=[*self.earlier, *self.later],
            warm_up=len(self.earlier),
            state=self.first_state,
            base_stock=self.normal_levels(),
        )
        assert run.own_levels
        return [run.policy, run.uncapacitated_levels, run.own_levels]


def split(series: Series, middle: int) -> Item | None:
    """None for an item that has nothing to fit or nothing to replay."""
    start, stop = series.fitted.start, series.fitted.stop
    if not (start + 2 <= middle < stop and series.history[start:middle].any()):
        return None
    fit = series._replace(history=series.history[:middle], fitted=range(start, middle)).fit()
    launch = start if fit.state else middle - int(np.count_nonzero(fit.expected))
    state = (series.first_season - 1 + launch) % series.cycle + 1 if series.cycle else None
    return Item(
        fit, series.history[launch:middle], series.history[middle:stop], fit.state and state
    )


def ratio(tops: Floats, bottoms: Floats, form: str, less: float = 0) -> str:
    """The ratio of the sums, with its 95% interval from resampling the items."""
    picks = np.random.default_rng(0).integers(len(tops), size=(_RESAMPLES, len(tops)))
    with np.errstate(invalid="ignore"):
        ratios = tops[picks].sum(axis=1) / bottoms[picks].sum(axis=1)
    low, high = np.nanpercentile(ratios, [2.5, 97.5]) - less
    return f"{tops.sum() / bottoms.sum() - less:{form}} ({low:{form}} to {high:{form}})"


def tables(items: Sequence[Item]) -> Iterator[str]:
    sold = np.array([item.later.sum() for item in items])
    yield "| Capacity | Rule | Cost over the policy's | Items cheaper / dearer | Fill rate |"
    yield "|---|---|---|---|---|"
    for headroom in HEADROOMS:
        outcomes = [item.replay(solve(item.model(headroom))) for item in items]
        costs = np.array([[each.cost for each in row] for row in outcomes]).T
        rates = np.array([[each.fill_rate for each in row] for row in outcomes]).T
        for rule, cost, rate in zip(RULES, costs, rates, strict=True):
            over = tally = ""
            if rule != RULES[0]:
                over = ratio(cost, costs[0], "+.1%", less=1)
                tally = f"{(cost < costs[0]).sum()} / {(cost > costs[0]).sum()}"
            if headroom or rule != RULES[1]:  # With no limit, those levels are the policy's.
                filled = rate @ sold / sold.sum()
                yield f"| {_name(headroom)} | {rule} | {over} | {tally} | {filled:.1%} |"
    yield f"\n| Capacity | Fill rate with a target of {TARGET:.0%} | Items that reached it |"
    yield "|---|---|---|"
    for headroom in HEADROOMS:
        found = [meet_fill_rate(item.model(headroom), TARGET).policy for item in items]
        rate = np.array([i.replay(p)[0].fill_rate for i, p in zip(items, found, strict=True)])
        reached = f"{(rate[sold > 0] >= TARGET).sum()} of {(sold > 0).sum()}"
        yield f"| {_name(headroom)} | {ratio(rate * sold, sold, '.1%')} | {reached} |"


def report(path: Path, bucket: str | None, shuffle: bool) -> Iterator[str]:
    read = read_histories(path.read_bytes(), Options(bucket=bucket))
    middle, rng = len(read.buckets) // 2, np.random.default_rng(0)
    for series in read.items if shuffle else ():
        rng.shuffle(series.history[series.fitted.start : series.fitted.stop])
    items = [item for series in read.items if (item := split(series, middle))]
    yield f"\n{path.name}: {len(items)} of {len(read.items)} items have sales to fit."
    if not any(item.later.any() for item in items):
        yield "None of them has sales to replay."
        return
    growth = sum(i.later.mean() for i in items) / sum(i.earlier.mean() for i in items) - 1
    yield f"Fitted on {middle} of {len(read.buckets)} periods; demand then moves {growth:+.0%}."
    yield f"{sum(item.fit.state is not None for item in items)} items have seasons.\n"
    yield from tables(items)


def _name(headroom: float | None) -> str:
    return f"{headroom:g} × mean" if headroom else "No limit"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--bucket", choices=CHOICES["bucket"])
    parser.add_argument("--shuffle", action="store_true", help="a control with no drift in demand")
    asked = parser.parse_args(arguments)
    for path in asked.files:
        for line in report(path, asked.bucket, asked.shuffle):
            print(line, flush=True)


if __name__ == "__main__":
    main()
