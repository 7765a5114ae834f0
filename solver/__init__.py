"""Optimal orders for serial supply chains whose stages have limited capacity.

The names exported here are the whole public interface. Every submodule is private.
"""

from solver.analysis.capacity import CapacityPlan, CapacityPoint, plan_capacity
from solver.analysis.decomposition import Decomposition, Echelon, decompose
from solver.analysis.fill_rate.search import FillRate, meet_fill_rate
from solver.analysis.settling import periods_to_settle
from solver.analysis.simulator.results import Outcome, Simulation, Start, Step
from solver.analysis.simulator.simulating import simulate
from solver.errors import FieldError, InputError, TooLargeError
from solver.fitting.fit import Fit, fit_demand
from solver.model.demand import Forecast, Markov, Seasonal
from solver.model.distributions import Discrete, Empirical, Gamma, NegativeBinomial, Normal, Poisson
from solver.model.horizon import Average, Discounted, Finite
from solver.model.model import Model, Stage
from solver.networks.answers import NetworkAction, NetworkSimulation
from solver.networks.network import Network, Site
from solver.networks.policy import NetworkPolicy
from solver.networks.solving import solve_network
from solver.policy.answers import Action, Cost, Levels
from solver.policy.policy import Policy
from solver.solving import solve

__all__ = [
    "Action",
    "Average",
    "CapacityPlan",
    "CapacityPoint",
    "Cost",
    "Decomposition",
    "Discounted",
    "Discrete",
    "Echelon",
    "Empirical",
    "FieldError",
    "FillRate",
    "Finite",
    "Fit",
    "Forecast",
    "Gamma",
    "InputError",
    "Levels",
    "Markov",
    "Model",
    "NegativeBinomial",
    "Network",
    "NetworkAction",
    "NetworkPolicy",
    "NetworkSimulation",
    "Normal",
    "Outcome",
    "Poisson",
    "Policy",
    "Seasonal",
    "Simulation",
    "Site",
    "Stage",
    "Start",
    "Step",
    "TooLargeError",
    "decompose",
    "fit_demand",
    "meet_fill_rate",
    "periods_to_settle",
    "plan_capacity",
    "simulate",
    "solve",
    "solve_network",
]
