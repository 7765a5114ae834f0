"""Runs our plans and each common rule through the second half of a history."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from basestock.backtest.panel import Panel, panel_of
from basestock.backtest.replay import Outcome, Terms, replay
from basestock.backtest.rivals import RIVALS, Rival, levels, whole_history
from basestock.catalogue import defaults
from basestock.catalogue.planning import Progress, plan
from basestock.catalogue.request import SiteTerms
from basestock.files.sales.buckets import CYCLES
from basestock.files.sales.reading import Histories
from basestock.messages import backtest as messages
from solver import InputError
from solver.hosting import Floats, parse, quoted

OURS = "basestock"
_FEWEST_PERIODS, _MOST_COUNTED, _WARM_UP = 8, 104, 8
_ORDERS_IN_A_MINUTE = 10_000
_NEAR_TARGET = 0.01


class Comparison(NamedTuple):
    terms: Terms
    outcomes: dict[str, Outcome]  # by rule, ours first
    notes: list[str]

    def verdict(self) -> str:
        outcomes, target = self.outcomes, self.terms.fill_rate
        costs = {name: float(each.cost.sum()) for name, each in outcomes.items()}
        if target:
            near = [n for n, each in outcomes.items() if each.fill_rate >= target - _NEAR_TARGET]
            if not near:
                best = max(each.fill_rate for each in outcomes.values())
                names = [name for name, each in outcomes.items() if each.fill_rate == best]
                return messages.NONE_ON_TARGET(target=target, rule=" and ".join(names))
            names = [name for name in near if costs[name] == min(costs[n] for n in near)]
            say = messages.TIE_ON_TARGET if len(names) > 1 else messages.WON_ON_TARGET
            return say(target=target, rule=" and ".join(names))
        ours = costs.pop(OURS)
        rival = min(costs, key=costs.__getitem__)
        if ours == costs[rival]:
            return messages.TIE_ON_COST(rule=rival)
        winner, loser = (OURS, rival) if ours < costs[rival] else (rival, OURS)
        savings = outcomes[loser].cost - outcomes[winner].cost
        return messages.WON_ON_COST(
            winner=winner,
            loser=loser,
            share=float(savings.sum() / outcomes[loser].cost.sum()),
            cheaper=int((savings > 0).sum()),
            dearer=int((savings < 0).sum()),
        )


def compare(
    found: Histories,
    asked: Mapping[str, Any],
    max_items: int | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """`asked` has the fields of `Terms`, with None for a default."""
    terms, panel = _terms_of(asked), panel_of(found)
    length = panel.sales.shape[1]
    # The first orders must have arrived by the time that periods count.
    if length < (needed := _FEWEST_PERIODS + 4 * terms.lead_time):
        fault = messages.TOO_SHORT(periods=length, period=panel.period, needed=needed)
        raise InputError.at("", fault)
    counted = min(length // 2, _MOST_COUNTED)
    warm_up = max(min(_WARM_UP, length // 4), terms.lead_time)
    periods = range(length - counted - warm_up, length)
    (rows,) = np.nonzero((panel.sales[:, : periods.start] > 0).any(axis=1))
    count = min(len(rows), max_items or max(_ORDERS_IN_A_MINUTE // len(periods), 1))
    notes = [*panel.warnings]
    if left_out := len(panel.keys) - len(rows):
        notes.append(messages.LEFT_OUT(items=left_out, periods=periods.start, period=panel.period))
    if count < len(rows):
        notes.append(messages.SAMPLED(sample=count, items=len(rows)))
        rows = rows[np.arange(count) * len(rows) // count]
    panel = panel._replace(keys=[panel.keys[at] for at in rows], sales=panel.sales[rows])
    if not (panel.sales[:, -counted:] > 0).any():
        raise InputError.at("", messages.NOTHING_TO_REPLAY())
    notes.append(
        messages.REPLAYED(items=count, counted=counted, periods=length, period=panel.period)
    )

    def ours(past: Floats, net: Floats, in_transit: Floats) -> Floats:
        if progress:
            progress((past.shape[1] - periods.start) / len(periods))
        return _planned(panel, terms, past, net, in_transit)

    def theirs(rival: Rival, past: Floats, net: Floats, in_transit: Floats) -> Floats:
        position = net + in_transit.sum(axis=1)
        return np.asarray(np.maximum(levels(rival, past, terms, cycle) - position, 0))

    cycle = CYCLES[panel.period]
    opening = levels(whole_history, panel.sales[:, : periods.start], terms, cycle)
    run = partial(replay, panel.sales, periods, warm_up, opening, terms)
    outcomes = {OURS: run(ours)} | {n: run(partial(theirs, each)) for n, each in RIVALS.items()}
    return Comparison(terms, outcomes, notes)


def _terms_of(asked: Mapping[str, Any]) -> Terms:
    site = parse(SiteTerms, dict(asked))
    lead_time = site.lead_time or defaults.DEFAULT_LEAD_TIME
    if lead_time % 1:
        raise InputError.at("lead_time", messages.WHOLE_LEAD_TIME())
    fill_rate = defaults.share_of(site.fill_rate or defaults.DEFAULT_FILL_RATE)
    return Terms(
        int(lead_time),
        site.holding_cost or defaults.DEFAULT_HOLDING_COST,
        site.backorder_cost,
        None if site.backorder_cost else fill_rate,
        site.capacity,
    )


def _planned(panel: Panel, terms: Terms, past: Floats, net: Floats, in_transit: Floats) -> Floats:
    items = []
    for key, sold, stock, coming in zip(panel.keys, past, net.tolist(), in_transit, strict=True):
        site = {
            "history": [None if np.isnan(each) else each for each in sold.tolist()],
            "on_hand": max(stock, 0),
            "reserved": max(-stock, 0),
            "in_transit": coming.tolist(),
        }
        items.append({"key": key, "sites": [site]})
    orders = []
    for item in plan({"period": panel.period, "items": items}, defaults=terms._asdict()).items:
        if item.error:
            fault = messages.NO_ORDER(item=quoted(item.key), error=item.error.detail)
            raise InputError.at("", fault)
        assert item.sites
        orders.append(item.sites[0].order)
    return np.array(orders, dtype=float)
