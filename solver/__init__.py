"""Optimal orders for serial supply chains whose stages have limited capacity.

The names exported here are the whole public interface. Every submodule is private.
"""

from solver.demand import Forecast, Markov, Seasonal
from solver.distributions import Discrete, Empirical, Gamma, NegativeBinomial, Normal, Poisson
from solver.errors import FieldError, InputError, TooLargeError
from solver.horizon import Average, Discounted, Finite
from solver.model import Model, Stage

__all__ = [
    "Average",
    "Discounted",
    "Discrete",
    "Empirical",
    "FieldError",
    "Finite",
    "Forecast",
    "Gamma",
    "InputError",
    "Markov",
    "Model",
    "NegativeBinomial",
    "Normal",
    "Poisson",
    "Seasonal",
    "Stage",
    "TooLargeError",
]
