"""Between the user's quantities and whole numbers of the model's `unit`."""

import math

import numpy as np

from solver.arrays import Floats

# 0.3 / 0.1 is 2.9999999999999996, and must count as 3.
_RELATIVE_FUZZ = 4e-16
_FUZZ = 1e-9


def units_down(quantity: float, unit: float) -> int:
    """The whole units within `quantity`."""
    ratio = quantity / unit
    return math.floor(ratio + _FUZZ + abs(ratio) * _RELATIVE_FUZZ)


def units_nearest(quantity: float, unit: float) -> int:
    """The nearest whole number of units; a half goes up."""
    return units_down(quantity + unit / 2, unit)


def quantity_of(units: int, unit: float) -> int | float:
    """`units` in the user's terms, free of binary noise, and an int when whole."""
    if unit.is_integer():
        return units * int(unit)
    quantity = float(f"{units * unit:.15g}")
    return int(quantity) if quantity.is_integer() else quantity


def is_multiple(quantity: float, unit: float) -> bool:
    """Whether `quantity` is a whole number of units."""
    return units_down(quantity, unit) == -units_down(-quantity, unit)


def all_units_nearest(quantities: Floats, unit: float) -> Floats:
    """`units_nearest` for an array; floats, since a count may pass the range of an int."""
    ratios = (quantities + unit / 2) / unit
    return np.asarray(np.floor(ratios + _FUZZ + np.abs(ratios) * _RELATIVE_FUZZ))
