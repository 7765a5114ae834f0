"""Drawn demand follows the probabilities that the solvers use, though it shares no code."""

import numpy as np
import pytest

from solver import Discrete, Empirical, Gamma, NegativeBinomial, Normal, Poisson
from solver.chain.pmf import extent, pmf_of
from solver.simulation.draws import draw_runs

COUNT = 200_000


@pytest.mark.parametrize("unit", [1.0, 0.5, 4.0])
@pytest.mark.parametrize(
    "demand",
    [
        Discrete(values=[0, 2, 9], probabilities=[0.499, 0.001, 0.5]),
        Empirical(history=[3, 3, 6, 10.3]),
        Poisson(mean=0.05),
        Poisson(mean=300),
        Poisson(mean=4e6),
        NegativeBinomial(mean=6, std=2.6),
        NegativeBinomial(mean=6, std=9),
        Normal(mean=2, std=5),
        Gamma(mean=7, std=9),
    ],
    ids=repr,
)
def test_draws_and_probabilities_agree(demand, unit):
    _, drawn = draw_runs(demand, unit, np.random.default_rng(0), np.arange(COUNT), 0, 0)
    pmf = pmf_of(demand, unit, extent(demand))
    seen = np.bincount(drawn - pmf.least, minlength=len(pmf.weights)) / COUNT
    # Kolmogorov and Smirnov's distance, at a level of 1 in 1,000.
    assert np.abs((seen - pmf.weights).cumsum()).max() < 1.95 / COUNT**0.5
