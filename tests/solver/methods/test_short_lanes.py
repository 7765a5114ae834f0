"""The window that follows the top echelon gives what the long one does."""

import random
from itertools import count

import numpy as np
import pytest

from benchmarks.gaps import small_chain
from solver import InputError, Model
from solver.methods.lanes import sizing
from solver.methods.lanes.solution import LaneSolution
from solver.methods.selection import select_method


def chain_in_lanes(seed, seconds=0.3):
    for attempt in count():
        rng = random.Random(f"{seed} {attempt}")
        model = small_chain(rng) | {"backorder_cost": rng.choice([0.02, 1, 9, 200])}
        try:
            found = select_method(Model.parse(model))
        except InputError:
            continue
        is_quick = found.method == "lanes" and found.seconds < seconds and not found.choice.reach
        if is_quick and sizing.window_following_top(found.chain):
            break
    return found.chain


@pytest.mark.parametrize("seed", range(25))
def test_thresholds_and_cost_are_the_same(seed, monkeypatch):
    chain = chain_in_lanes(seed)
    short = LaneSolution.solve(chain)
    monkeypatch.setattr(sizing, "window_following_top", lambda _: None)
    long = LaneSolution.solve(chain)
    assert short.summary.exact
    assert short.summary.cost == pytest.approx(long.summary.cost, rel=1e-7)
    for name in ("thresholds", "levels"):
        np.testing.assert_array_equal(short.tables()[name], long.tables()[name])
