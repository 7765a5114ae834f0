"""The policy that the relaxation suggests: a target and a ladder for every claim."""

import math
from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.networks.allocation import GAP
from solver.networks.curves import Curve, shortage
from solver.networks.kernel import Rule
from solver.networks.network import OUTSIDE
from solver.networks.relaxation import Relaxation
from solver.networks.tree import Tree
from solver.simulation.ordering import UNLIMITED

_MOST_RUNGS, _FEWEST_RUNGS, _MOST_LEVELS = 256, 24, 3_000_000
_BENDS = 1e-4  # Closer than this to its end slopes, a curve needs no rungs.
# The share of its wait that counts against a unit built ahead: as a reserve, and for a peak.
_WAITING_IN_RESERVE, _WAITING_FOR_PEAK = 0.08, 0.25
_LOOKAHEAD = 13  # periods, over which stock built ahead is used up


def first_rule(relaxation: Relaxation) -> Rule:
    tree, sites = relaxation.tree, len(relaxation.tree.sites)
    keeping = [at for at in range(sites) if tree.children[at] and tree.sites[at].demand]
    own = {at: claim for claim, at in enumerate(keeping, start=sites)}
    costs = [
        *relaxation.costs,
        *([shortage(tree.shortage[at]).after(pmf) for pmf in tree.own[at]] for at in keeping),
    ]
    groups = [list(tree.roots)]
    groups += [[*c, *([own[at]] if at in own else [])] for at, c in enumerate(tree.children) if c]
    uses, phases = np.append(tree.uses, np.ones(len(own))), tree.phases
    plain = np.array([[curve.best for curve in each] for each in costs], dtype=np.int64).T
    targets = np.c_[relaxation.levels, plain[:, sites:]]
    terms = np.tile([1, 1, 1, UNLIMITED], (len(costs), 1))
    for at in reversed(range(sites)):
        later = [tree.phase(phase + int(tree.lead_times[at]) + 1) for phase in range(phases)]
        targets[:, at] += (
            (targets - plain)[later][:, tree.children[at]].sum(axis=1) if tree.children[at] else 0
        )
        terms[at], above = _terms(tree, at, costs[at][0])
        targets[:, at] += above

    rungs = int(np.clip(_MOST_LEVELS // (phases * len(costs)), _FEWEST_RUNGS, _MOST_RUNGS))
    ladders = np.zeros((phases, rungs, len(costs)), dtype=np.int64)
    for group in groups[1:]:
        for phase in range(phases):
            curves = [costs[claim][phase] for claim in group]
            ladders[phase][:, group] = _ladder(curves, uses[group], rungs)
    if sharing := relaxation.sharing:
        _share_capacity(relaxation, plain, targets, ladders)
    # A site that has to order early, for its capacity or its batches, has its need early too.
    early = np.maximum(targets - plain - terms[:, GAP] // 2, 0)
    early[:, sharing] = 0
    ladders += early[:, None]
    return Rule(
        np.array([*tree.sources, *keeping], dtype=np.int64),
        tree.lead_times,
        np.concatenate(groups).astype(np.int64),
        np.cumsum([0, *map(len, groups)], dtype=np.int64),
        uses,
        float(tree.shared_capacity),
        terms.astype(np.int64),
        np.ascontiguousarray(targets),
        ladders,
        _reach(tree),
    )


def _terms(tree: Tree, at: int, cost: Curve) -> tuple[list[int], int]:
    """The columns of `terms`; and how far above its best position a batch should end."""
    rules, mean = tree.rules[at], float(tree.means[:, at].mean())
    limit = int(tree.limits[at])
    if rules.is_plain:
        return [1, 1, 1, limit], 0
    holding = max(tree.added_holding[at], tree.holding[at] / 10)
    economic = math.sqrt(
        2 * rules.fixed_cost * mean * (1 / holding - 1 / min(cost.slopes[0], -1e-12))
    )
    if at in tree.roots and tree.uses[at]:
        economic = min(economic, tree.shared_capacity / tree.uses[at])
    # An order is placed some way below the reorder point, by half a period's demand on average.
    gap = max(
        rules.least, rules.multiple * round((min(economic, limit) - mean / 2) / rules.multiple)
    )
    if not rules.is_multiple_only and gap == rules.least > rules.multiple:
        gap = max(int(gap - mean / 2), gap // 2, rules.multiple)
    if not mean:  # With no demand, any stock would stay for ever.
        return [rules.multiple, rules.least, gap, limit], 0
    low, high = 0, gap  # The best stretch of positions has the same cost at both of its ends.
    while high - low > 1:
        middle = (low + high) // 2
        is_cheaper = cost.at(cost.best + middle) < cost.at(cost.best + middle - gap)
        low, high = (middle, high) if is_cheaper else (low, middle)
    return [rules.multiple, rules.least, gap, limit], low


def _ladder(curves: Sequence[Curve], uses: Floats, rungs: int) -> Ints:
    """By rung and claim. The rungs lie evenly along the units that all could hold together."""
    parts = []
    for (_, _, slopes), use in zip(curves, uses, strict=True):
        margin = _BENDS * (slopes[-1] - slopes[0])
        first, last = slopes.searchsorted([slopes[0] + margin, slopes[-1] - margin])
        parts.append(np.append(slopes[first : last + 1], slopes[0] + margin / 2) / use)
    prices = np.unique(np.concatenate(parts))
    prices = prices[np.linspace(0, len(prices) - 1, rungs).round().astype(int)]
    prices += 1e-12 * np.abs(prices)
    levels = [
        np.where(prices * use > curve.slopes[0], curve.below(prices * use), -UNLIMITED // 4)
        for curve, use in zip(curves, uses, strict=True)
    ]
    return np.array(levels).T


def _share_capacity(relaxation: Relaxation, plain: Ints, targets: Ints, ladders: Ints) -> None:
    """Raises the items' targets until together they hold what the capacity calls for."""
    tree, items = relaxation.tree, relaxation.sharing
    uses, levels = tree.uses[items], relaxation.shared_levels
    waiting = _WAITING_IN_RESERVE if tree.periods == 1 else _WAITING_FOR_PEAK
    paces = tree.means_over(np.full(len(tree.sites), _LOOKAHEAD))[:, items] / _LOOKAHEAD
    for phase in range(tree.phases):
        own = plain[phase, items]
        extra = max(levels[min(phase, tree.periods - 1)] - own @ uses, 0)
        ahead = plain[tree.phase(phase + _LOOKAHEAD), items] - own
        pace = np.maximum(paces[phase] + ahead / _LOOKAHEAD, 1e-6)
        # No item gets far more of it than its part in the load.
        most = np.minimum(extra / uses, 4 * extra * pace / (pace @ uses) + 2)
        curves = [
            _with_waiting(relaxation.costs[at][phase], waiting * tree.holding[at] / rate, int(room))
            for at, rate, room in zip(items, pace, most, strict=True)
        ]
        ladders[phase][:, items] = _ladder(curves, uses, ladders.shape[1])
        rises = [
            c.slopes[best - c.start : -1] / u for c, best, u in zip(curves, own, uses, strict=True)
        ]
        order = np.argsort(np.concatenate(rises), kind="stable")
        owners = np.repeat(np.arange(len(items)), list(map(len, rises)))[order]
        taken = owners[uses[owners].cumsum() - uses[owners] / 2 <= extra]
        raised = np.bincount(taken, minlength=len(items))
        alone = relaxation.levels[phase, items] - own  # what its own capacity calls for
        targets[phase, items] += np.where(raised > 0, np.maximum(raised - alone, 0), 0)


def _with_waiting(cost: Curve, rate: float, room: int) -> Curve:
    """Up to `room` above the best position. A unit built ahead is held until it is sold, and only
    then frees any capacity."""
    slopes = cost.slopes_over(cost.start, cost.best + room + 1)
    slopes[cost.best - cost.start :] += rate * np.arange(room + 1)
    return Curve(cost.start, cost.value, slopes)


def _reach(tree: Tree) -> Ints:
    """Over the time that its source's order takes: what it can take, and what it will use."""
    sources = np.array(tree.sources)
    periods = np.where(sources == OUTSIDE, 1, tree.lead_times[sources] + 1)
    used = tree.means_over(periods)
    batches = np.array([rules.least for rules in tree.rules])
    taken = np.where(
        tree.limits < UNLIMITED, np.minimum(tree.limits, 2**50) * (periods + 1), UNLIMITED
    )
    return np.stack([np.broadcast_to(taken, used.shape), np.ceil(used) + batches], axis=2).astype(
        np.int64
    )
