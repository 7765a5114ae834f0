"""Ourselves against ourselves, on two stages. Memory is the most that the solve has allocated."""

import tracemalloc
from functools import partial
from itertools import pairwise

from benchmarks.peers.rows import Data, Row, interleaved, solve_seconds, unseen
from benchmarks.sizes import HORIZONS, SPREADS, Size, model_of, solved

LAWS = {"Poisson": SPREADS["narrow"], "gamma": SPREADS["wide"]}
_MEANS = (100, 1_000, 10_000, 100_000)


def volume(law: str, horizon: str) -> list[Row]:
    models = [_model(law, HORIZONS[horizon], mean) for mean in _MEANS]
    sizes = zip(_MEANS, _seconds(models, 3), map(_allocated, models), strict=True)
    rows = []
    for (less, seconds, memory), (more, more_seconds, more_memory) in pairwise(sizes):
        name = f"Mean {more:,} to {less:,}, {law}, {horizon}"
        rows.append(Row(name, more_seconds, seconds, most=15))
        rows.append(Row("  its memory", more_memory, memory, most=12, in_bytes=True))
    return rows


def load(law: str, horizon: str) -> list[Row]:
    models = [_model(law, HORIZONS[horizon], 99, load) for load in (0.99, 0.8)]
    return [_pair(f"Load 99% to 80%, {law}, {horizon}", models, 10)]


def discount(law: str) -> list[Row]:
    models = [_model(law, {"type": "discounted", "discount": beta}, 100) for beta in (0.999, 0.9)]
    return [_pair(f"Discount 0.999 to 0.9, {law}", models, 3)]


def _pair(name: str, models: list[Data], most: float) -> Row:
    seconds = _seconds(models, 5)
    note = " / ".join(f"{_allocated(model) / 1e6:.2g}" for model in models) + " MB allocated"
    return Row(name, *seconds, most=most, note=note)


def _model(law: str, horizon: Data, mean: float, load: float = 0.9) -> Data:
    return model_of(Size("", 0, mean, (load, load)), LAWS[law], horizon)


def _seconds(models: list[Data], rounds: int) -> list[float]:
    for model in models:
        solved(model, "exact")
    return interleaved(rounds, *(partial(solve_seconds, model, 0.05) for model in models))


def _allocated(model: Data) -> int:
    tracemalloc.start()
    try:
        solved(unseen(model), "exact")
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
