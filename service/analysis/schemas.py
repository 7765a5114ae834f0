"""The schemas of the analyses' replies."""

from pydantic import create_model

from basestock import FillRate
from service.analysis.replies import CAPACITY_PLAN, DECOMPOSITION, SIMULATION
from service.http.shapes import Shape
from service.policies.schemas import SolvedPolicy

_FILL_RATE = Shape(
    FillRate,
    {
        "backorder_cost": "The least that meets the target.",
        "fill_rate": "The share of demand that is met in its own period.",
        "fill_rate_error": "The 95% half-width of a simulated rate, else 0.",
        "fill_rate_below": "With the next lower cost, which misses the target; null if even the "
        "lowest cost meets it.",
    },
)

Decomposition = DECOMPOSITION.schema
CapacityPlan = CAPACITY_PLAN.schema
Simulation = SIMULATION.schema
FillRatePolicy = create_model(
    "FillRatePolicy", __base__=SolvedPolicy, **_FILL_RATE.fields("policy")
)
