"""How far rounding to the model's unit moves its demand."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.chain.pmf import Pmf
from solver.model.demand import Demand, parts_of
from solver.model.distributions import is_whole, stated_mean, stated_std

MEAN_TOLERANCE, STD_TOLERANCE = 0.01, 0.05
_CURVE_TOLERANCE = 0.1  # A normal or gamma demand asks to be rounded, but not to be replaced.


class Rounding(NamedTuple):
    mean_shift: float = 1.0  # as solved over as given
    std_shift: float = 1.0
    distortion: float = 0.0  # the share of the mean that was moved, if that rules out `exact`


def rounding_of(demand: Demand, unit: float, pmfs: Sequence[Pmf]) -> Rounding:
    parts = parts_of(demand).values()
    means, stds = list(map(stated_mean, parts)), list(map(stated_std, parts))
    if not (total := sum(means)):
        return Rounding()
    # One season's gain must not hide another's loss.
    moved = sum(abs(pmf.mean * unit - mean) for pmf, mean in zip(pmfs, means, strict=True)) / total
    is_coarse = moved > MEAN_TOLERANCE and (
        all(map(is_whole, parts)) or (unit > 1 and moved > _CURVE_TOLERANCE)
    )
    has_spread = sum(stds) > 1e-9 * total
    return Rounding(
        sum(pmf.mean for pmf in pmfs) * unit / total,
        sum(pmf.std for pmf in pmfs) * unit / sum(stds) if has_spread else 1.0,
        moved if is_coarse else 0.0,
    )
