"""Optimal orders for serial supply chains whose stages have limited capacity.

The names exported here are the whole public interface. Every submodule is private.
"""

from solver.answers import Action, Cost, Levels
from solver.demand import Forecast, Markov, Seasonal
from solver.distributions import Discrete, Empirical, Gamma, NegativeBinomial, Normal, Poisson
from solver.errors import FieldError, InputError, TooLargeError
from solver.horizon import Average, Discounted, Finite
from solver.model import Model, Stage
from solver.policy import Policy
from solver.solving import solve

__all__ = [
    "Action",
    "Average",
    "Cost",
    "Discounted",
    "Discrete",
    "Empirical",
    "FieldError",
    "Finite",
    "Forecast",
    "Gamma",
    "InputError",
    "Levels",
    "Markov",
    "Model",
    "NegativeBinomial",
    "Normal",
    "Poisson",
    "Policy",
    "Seasonal",
    "Stage",
    "TooLargeError",
    "solve",
]
