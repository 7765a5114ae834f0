"""Improves a rule by trying moves on the same drawn demand.

The relaxation assumes that stock can be moved back. Where demand is lumpy or sites are unlike, it
pays to keep more at the source, and batches call for more stock upstream.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.networks.allocation import GAP, LEAST, MULTIPLE
from solver.networks.kernel import Rule
from solver.networks.tree import Tree
from solver.networks.trial import Result, Trial

_FEW = 6  # claims of one depth, which are then also tuned one by one
_FIRST_STEP, _LAST_STEP = 0.25, 0.06  # in standard deviations


class Move(NamedTuple):
    """By claim: the change of its target and of its gap, for a step of 1."""

    targets: Floats
    gaps: Floats


def tuned(tree: Tree, rule: Rule, trial: Trial, tries: int, tick: Callable[[], None]) -> Rule:
    """A move is kept only if it saves more than chance would explain."""
    best, result, moves = rule, trial.of(rule), list(_moves(tree, rule))
    if result.is_too_short and tree.shared_capacity and all(each.is_plain for each in tree.rules):
        # So short a run would set the stock for the capacity worse than the relaxation did.
        moves = [move for move in moves if not move.targets[tree.roots].any()]
    sizes, steps = np.zeros(len(moves)), np.full(len(moves), _FIRST_STEP)
    while tries > 0 and (np.abs(steps) >= _LAST_STEP).any():
        for at in np.flatnonzero(np.abs(steps) >= _LAST_STEP):
            for step in (steps[at], -steps[at]):
                other = _moved(rule, moves, sizes + step * (np.arange(len(moves)) == at))
                if tries <= 0 or _is_same(other, best):
                    continue
                found, tries = trial.of(other), tries - 1
                tick()
                if _saves(result, found):
                    best, result, steps[at] = other, found, 1.5 * step
                    sizes[at] += step
                    break
            else:
                steps[at] /= 2.5
    return best


def _moves(tree: Tree, rule: Rule) -> Iterator[Move]:
    sites, claims = len(tree.sites), len(rule.sources)
    spreads = [tree.flow_over(at, 0, int(tree.lead_times[at]) + 1).std for at in range(sites)]
    spreads += [tree.own[at][0].std for at in rule.sources[sites:]]
    gaps, depths = rule.terms[:, GAP], np.zeros(claims, dtype=int)
    variances = np.square(spreads) + (gaps**2.0 - 1) / 12
    for claim, source in enumerate(rule.sources):
        if source >= 0:
            depths[claim] = depths[source] + 1
            variances[source] += (gaps[claim] ** 2.0 - 1) / 4
    scales, nothing = np.sqrt(variances), np.zeros(claims)
    kinds = 2 * depths + (np.arange(claims) >= sites)
    has_choice = np.append([not each.is_multiple_only for each in tree.rules], nothing[sites:] > 0)
    has_demand = np.append(tree.means.any(axis=0), np.ones(claims - sites, dtype=bool))
    classes = [(kinds == kind) & has_demand for kind in np.unique(kinds[has_demand])]
    for members in classes:
        yield Move(members * scales, nothing)
        if (batched := members & has_choice).any():
            yield Move(batched * gaps * 0.8, batched * gaps * 1.0)
    for members in classes:
        if 1 < members.sum() <= _FEW:
            yield from (
                Move((np.arange(claims) == c) * scales, nothing) for c in members.nonzero()[0]
            )
        elif members.sum() > _FEW:
            means = np.append(tree.means.mean(axis=0), scales[sites:])
            variation = scales / np.maximum(means, 1e-9)
            if (lumpy := members & (variation > 1.1 * np.median(variation[members]))).any():
                yield Move(lumpy * scales, nothing)


def _moved(rule: Rule, moves: list[Move], sizes: Floats) -> Rule:
    targets, gaps = (sizes @ np.array(part) for part in zip(*moves, strict=True))
    terms, multiples = rule.terms.copy(), rule.terms[:, MULTIPLE]
    floor = np.minimum(terms[:, GAP], np.maximum(terms[:, LEAST] // 2, multiples))
    terms[:, GAP] = np.maximum(terms[:, GAP] + np.rint(gaps), floor)
    # Among many sites, small steps move some of them by a whole unit and others not at all.
    dither = (0.5 + np.arange(len(targets)) * 0.618034) % 1 if len(targets) > 2 * _FEW else 0.5
    return rule._replace(targets=rule.targets + np.floor(targets + dither).astype(int), terms=terms)


def _is_same(one: Rule, other: Rule) -> bool:
    return np.array_equal(one.targets, other.targets) and np.array_equal(one.terms, other.terms)


def _saves(before: Result, after: Result) -> bool:
    saving, error = before._replace(costs=before.costs - after.costs).cost_and_error
    return saving > error / 2
