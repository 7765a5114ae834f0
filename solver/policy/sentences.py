"""Each order's reason in words."""

from functools import lru_cache
from typing import NamedTuple

from solver.messages import reasons
from solver.model.model import Stage
from solver.model.order_rules import RULE_FIELDS
from solver.wording import Message, Name

# By whether the stage is upstream, and whether goods are in transit.
_STOCKS = {
    (is_upstream, has_transit): reasons.WITH_TRANSIT(stock=stock) if has_transit else stock
    for is_upstream, stock in enumerate([reasons.STOCK(), reasons.ECHELON_STOCK()])
    for has_transit in (False, True)
}


class StageFacts(NamedTuple):
    """What the sentence on one stage's order rests on, in the user's units."""

    stage: int  # from 0
    order: float
    before: float
    after: float
    limited_by: str
    level: float | None = None
    has_transit: bool = False  # to this stage or one below
    reorder_point: float | None = None
    terms: Stage | None = None


def reason_for(facts: StageFacts) -> Message:
    stage, quantity, before, after, limited_by, level, has_transit, reorder_point, terms = facts
    order, stock = _order(quantity), _STOCKS[stage > 0, has_transit]
    if terms and limited_by in RULE_FIELDS:
        rule = reasons.RULES[limited_by](amount=getattr(terms, limited_by))
        known = {"order": order, "stock": stock, "before": before, "rule": rule}
        if reorder_point is None:
            return (reasons.BEST_BATCH if quantity else reasons.BATCH_NOT_WORTH_IT)(**known)
        template = reasons.AT_REORDER_POINT if quantity else reasons.ABOVE_REORDER_POINT
        return template(**known, reorder_point=reorder_point)
    if limited_by == "target":
        if level is None or after < level:
            return reasons.MORE_COSTS_MORE(order=order, stock=stock, before=before)
        template = reasons.RAISED_TO_LEVEL if quantity else reasons.LEVEL_COVERED
        return template(order=order, stock=stock, before=before, level=level)
    short = "" if level is None or level <= after else _short(level - after)
    if limited_by == "supply":
        return reasons.SUPPLY(order=order, source=Name(f"stage {stage + 2}"), short=short)
    template = reasons.CAPACITY if limited_by == "capacity" else reasons.DOWNSTREAM_CAPACITY
    return template(order=order, short=short)


# Wording takes as long as the look-up itself, and these parts recur across a batch.
@lru_cache(maxsize=1024, typed=True)
def _order(quantity: float) -> Message:
    return reasons.ORDER(quantity=quantity) if quantity else reasons.NO_ORDER()


@lru_cache(maxsize=1024, typed=True)
def _short(short: float) -> Message:
    return reasons.SHORT_OF_LEVEL(short=short)
