"""Whether a file writes its sales as positive or as negative numbers."""

import numpy as np

from basestock.files.sales.sales import Codes
from solver import InputError
from solver.hosting import Floats

_MANY_LINES = 20
_HEAVY = 0.5  # Returns seldom come near this share of the sales; receipts do.


def sales_sign(items: Codes, quantities: Floats, asked: str | None, warnings: list[str]) -> int:
    negative, positive = int((quantities < 0).sum()), int((quantities > 0).sum())
    usual = -1 if negative > positive else 1
    sign = {"positive": 1, "negative": -1, None: usual}[asked]
    word, other = ("positive", "negative")[::sign]
    if _returned_share(items, sign * quantities) > _HEAVY:
        counts = f"The quantities are {positive:,} positive and {negative:,} negative"
        advice = "If they are receipts, name the column of movement types, or export sales alone."
        if not asked and (sign < 0 or negative >= _MANY_LINES):
            raise InputError.at(
                "sales_sign",
                f"{counts}, too evenly to tell the sales. Give sales_sign=negative or "
                f"sales_sign=positive, and the others are netted as returns. {advice}",
            )
        warnings.append(
            f"{counts}. The {other} ones were netted as returns, though they are over half as "
            f"much as the {word} ones. {advice} If they are the sales, give sales_sign={other}."
        )
    elif sign < 0 and not asked:
        warnings.append("Sales are negative in this file. Positive quantities count as returns.")
    return sign


def _returned_share(items: Codes, quantities: Floats) -> float:
    """Without cancellations, which match a sale of the same item exactly and may be of any size."""
    is_sale, is_return = quantities > 0, quantities < 0
    if not is_return.any():
        return 0
    pairs = items + 1j * np.abs(quantities)
    cancels = np.isin(pairs[is_return], np.unique(pairs[is_sale]))
    returns = -quantities[is_return]
    sold = quantities[is_sale].sum() - returns[cancels].sum()
    return float(returns[~cancels].sum() / sold) if sold > 0 else np.inf
