"""The CPU time of forecasting alone, as items and periods grow. See docs/performance.md.

OMP_NUM_THREADS=1 python -m benchmarks.forecasting
"""

import time

import numpy as np

from solver.forecasting.catalogue import Series, forecast_catalogue

_SIZES = ((1, 104), (100, 104), (1_000, 104), (10_000, 104), (1_000, 416))
_WEEKS = 52


def seconds(items: int, periods: int, fill_rate: float | None) -> float:
    """On seeded, seasonal and lumpy sales, from slow movers to best sellers."""
    rng = np.random.default_rng(0)
    seasons = 1 + 0.4 * np.sin(2 * np.pi * np.arange(periods) / _WEEKS)
    means = rng.lognormal(1.5, 1.5, (items, 1)) * seasons * rng.gamma(4, 1 / 4, (items, periods))
    series = [Series(row, 3, fill_rate=fill_rate) for row in rng.poisson(means).astype(float)]
    start = time.process_time()
    forecast_catalogue(series, _WEEKS)
    return time.process_time() - start


def main() -> None:
    seconds(10, 104, 0.95)  # loads SciPy
    print(
        "| Items | Weeks | An item, with a backorder cost | With a fill rate |\n|---|---|---|---|"
    )
    for items, periods in _SIZES:
        cells = [f"{1e3 * seconds(items, periods, rate) / items:.2f} ms" for rate in (None, 0.95)]
        print(f"| {items:,} | {periods} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
