"""Tryton's units of measure. A plan is in each product's default unit."""

import math

from integrations.web import Record

_DIGITS = 9  # Drops the noise of binary fractions.


def unit_fields(name: str) -> str:
    return f"{name}.factor {name}.rounding {name}.symbol"


def converted(quantity: float, unit: Record, to_unit: Record) -> float:
    return float(round(quantity * unit["factor"] / to_unit["factor"], _DIGITS))


def writable(quantity: float, unit: Record) -> float:
    """Rounded up to the unit's precision, as Tryton refuses more digits."""
    steps = math.ceil(round(quantity / unit["rounding"], 6))
    return float(round(steps * unit["rounding"], _DIGITS))
