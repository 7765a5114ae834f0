"""One walk through a catalogue's history, which forecasts at every step from what was known then.

Each item has many simple forecasts: a level that forgets at its own rate, times an index. The
index is flat; the seasons of the catalogue, the group or the item; or the moves of like items.
They are averaged by their past errors, the item's own and the catalogue's.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.forecasting.indices import SeasonalIndices
from solver.forecasting.pooling import Pools, ratio

_OWN_RECORD, _SHARED_RECORD = 0.25, 30  # how far past errors decide the weights
_SIZE_BANDS, _FEWEST_IN_BAND = 4, 20
SMOOTHING = np.array([0, 0.05, 0.1, 0.2, 0.35, 0.6])
_LONGEST_SCORED = 8
_HALF_TRUSTED_AT = 10  # items
_BIAS_KEPT = 0.85  # of a period's weight in the bias, after the next
_BIAS_LASTING = 0.6


class Walk(NamedTuple):
    totals: Floats  # by item and period: the forecast made then, for the item's horizon
    paths: Floats  # by item and season: the last forecast, from the next period on
    memory: Floats  # by item: the periods that its level rests on


def walk(sales: Floats, cycle: int, horizons: Ints, groups: Ints) -> Walk:
    """`sales` has NaN where unknown. `groups` is 0 for an item that has none."""
    known = np.isfinite(sales).astype(np.float64)
    sales = np.nan_to_num(sales)
    means = ratio(sales.sum(axis=1), known.sum(axis=1))
    weights = 1 / (means + 1)
    pools = [Pools(np.zeros_like(groups), weights)] + [Pools(groups, weights)] * bool(
        np.ptp(groups)
    )
    tide = _tide(sales, known, cycle, means, groups) if len(sales) > 1 else None
    walker = _Walker(sales, known, cycle, weights, pools, tide)
    scored = min(int(np.median(horizons)), _LONGEST_SCORED)
    totals = np.empty((len(sales), sales.shape[1] + 1))
    rounds, rest = np.divmod(horizons, cycle)
    for period in range(totals.shape[1]):
        path = walker.step(period, scored)
        totals[:, period] = rounds * path.sum(axis=1) + (
            path * (np.arange(cycle) < rest[:, None])
        ).sum(axis=1)
    return Walk(totals, path, walker.memory())


class _Tide(NamedTuple):
    moves: Floats  # by group and period
    paths: Floats  # by group, period and the periods ahead
    of_item: Ints


def _tide(sales: Floats, known: Floats, cycle: int, means: Floats, groups: Ints) -> _Tide:
    """How like items have moved together: those of a group, or else those of like size."""
    bands = min(max(len(sales) // _FEWEST_IN_BAND, 1), _SIZE_BANDS)
    by_size = _bands_of(np.log1p(means), bands)
    pool = Pools(np.where(groups > 0, groups + bands, by_size), 1 / (means + 1))
    moves = ratio(pool.sums(sales), pool.sums(known * means[:, None]), np.nan)
    has_moved, moves = np.isfinite(moves).astype(np.float64), np.nan_to_num(moves)
    walker = _Walker(moves, has_moved, cycle, np.ones(len(moves)), [], None)
    paths = [walker.step(period, 3) for period in range(sales.shape[1] + 1)]
    return _Tide(moves, np.stack(paths, axis=1), pool.of_item)


def _bands_of(sizes: Floats, bands: int) -> Ints:
    """By k-means, so that a border falls into a gap and not among like items."""
    centres = np.quantile(sizes, (np.arange(bands) + 0.5) / bands)
    for _ in range(20):
        nearest = np.abs(sizes[:, None] - centres).argmin(axis=1)
        counts = np.bincount(nearest, minlength=bands).astype(np.float64)
        centres = ratio(np.bincount(nearest, sizes, bands).astype(np.float64), counts, centres)
    return np.asarray(nearest)


class _Walker:
    def __init__(
        self,
        sales: Floats,
        known: Floats,
        cycle: int,
        weights: Floats,
        pools: list[Pools],
        tide: _Tide | None,
    ) -> None:
        self._sales, self._known, self._cycle = sales, known, cycle
        self._item_weights, self._pools, self._tide = weights, pools, tide
        self._indices = SeasonalIndices(sales, known, cycle)
        items, rates, kinds = len(sales), len(SMOOTHING), 2 + len(pools) + bool(tide)
        # Discounted sums: of sales, of the periods known in each season, and of the group's moves.
        self._sold, self._moved = np.zeros((2, items, rates))
        self._seen = np.zeros((items, rates, cycle))
        self._errors, self._scored = np.zeros((items, kinds, rates)), np.zeros(items)
        self._made: dict[int, tuple[Floats, Floats, Floats]] = {}
        self._actual = self._expected = 0.0
        # What a few items have in common is mostly chance. Groups' own moves are taken in full.
        self._trust = items / (items + _HALF_TRUSTED_AT) if pools else 1.0
        self._weights = np.ones_like(self._errors)

    def step(self, period: int, horizon: int) -> Floats:
        """Takes in the period before, and forecasts a cycle from this one on."""
        if period:
            self._add(period - 1)
        if made := self._made.pop(period - horizon, None):
            self._score(slice(period - horizon, period), *made)
        flat = np.ones((len(self._sales), self._cycle))
        seasonal = self._indices.indices(self._pools) or [flat] * (len(self._pools) + 1)
        indices = np.stack([flat, *seasonal], axis=1)
        usual = indices @ self._seen.swapaxes(1, 2)
        ahead = np.roll(indices, -period, axis=2)
        if tide := self._tide:
            usual = np.concatenate([usual, self._moved[:, None]], axis=1)
            ahead = np.concatenate([ahead, tide.paths[tide.of_item, period][:, None]], axis=1)
        levels = ratio(self._sold[:, None], usual)
        shares = (self._weights * levels).sum(axis=2) / self._weights.sum(axis=(1, 2))[:, None]
        path = (shares[:, None] @ ahead)[:, 0]
        seasons = np.arange(horizon) % self._cycle
        has_begun = np.asarray(self._seen[:, 0].any(axis=1), dtype=np.float64)
        each = levels * ahead[..., seasons].sum(axis=2)[..., None]
        self._made[period] = each, path[:, seasons].sum(axis=1), has_begun
        # The catalogue's recent bias is expected to last in part: the levels catch up too.
        bias = self._actual / self._expected if self._expected and self._tide else 1.0
        return np.asarray(path * np.clip(bias, 0.5, 2) ** (_BIAS_LASTING * self._trust))

    def memory(self) -> Floats:
        weights = self._weights.sum(axis=1)
        return np.asarray((weights * self._seen.sum(axis=2)).sum(axis=1) / weights.sum(axis=1))

    def _add(self, period: int) -> None:
        known = self._known[:, period, None]
        kept = 1 - SMOOTHING * known  # An unknown period ages nothing.
        self._sold = kept * self._sold + self._sales[:, period, None]
        self._seen *= kept[..., None]
        self._seen[:, :, period % self._cycle] += known
        if tide := self._tide:
            self._moved = kept * self._moved + known * tide.moves[tide.of_item, period, None]
        self._indices.add(period)

    def _score(self, periods: slice, each: Floats, averaged: Floats, has_begun: Floats) -> None:
        counts = self._known[:, periods].min(axis=1) * has_begun
        actual = self._sales[:, periods].sum(axis=1)
        self._errors += counts[:, None, None] * (each - actual[:, None, None]) ** 2
        self._scored += counts
        weights = self._item_weights * counts
        self._actual = _BIAS_KEPT * self._actual + float(weights @ actual)
        self._expected = _BIAS_KEPT * self._expected + float(weights @ averaged)
        least = self._errors.min(axis=(1, 2), keepdims=True)
        floor = 1e-3 * self._errors.mean(axis=(1, 2), keepdims=True) + 1e-12
        losses = np.log((self._errors + floor) / (least + floor))
        has_errors = (least[:, 0, 0] > 0) * 1.0
        shared = np.tensordot(has_errors, losses, 1) / max(has_errors.sum(), 1)
        logs = -_OWN_RECORD * self._scored[:, None, None] * losses
        logs -= _SHARED_RECORD * self._trust * shared
        if self._tide:  # Many items together show a turn long before the record can.
            logs[:, -1] += 2 * (np.log(self._trust) + self._trust)
        self._weights = np.exp(logs - logs.max(axis=(1, 2), keepdims=True))
