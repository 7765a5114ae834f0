"""Whether a file writes its sales as positive or as negative numbers."""

import numpy as np

from basestock.files.sales.sales import Codes
from basestock.messages import sales as messages
from basestock.messages.choices import SALES_ARE, choice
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
        counts = messages.SIGN_COUNTS(positive=positive, negative=negative)
        advice = messages.RECEIPTS_ADVICE()
        if not asked and (sign < 0 or negative >= _MANY_LINES):
            choices = [choice("sales_sign", s, SALES_ARE(sign=s)) for s in ("negative", "positive")]
            raise InputError.at(
                "sales_sign",
                messages.AMBIGUOUS_SALES_SIGN(counts=counts, advice=advice, choices=choices),
            )
        warnings.append(
            messages.HEAVY_RETURNS(counts=counts, other=other, word=word, advice=advice)
        )
    elif sign < 0 and not asked:
        warnings.append(messages.SALES_ARE_NEGATIVE())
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
