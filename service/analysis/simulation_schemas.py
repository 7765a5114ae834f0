"""The schema of a simulation's reply."""

from service.analysis.replies import SIMULATION

Simulation = SIMULATION.schema
