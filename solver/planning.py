"""The choice of method, from estimates made before any memory is taken."""

import math
from dataclasses import replace
from typing import NamedTuple

from solver.chain import Chain
from solver.consistency import check_load
from solver.demand import parts_of
from solver.errors import TooLargeError
from solver.methods import budget, exact
from solver.methods.solution import MethodName
from solver.model import Model
from solver.notes import mean_shift
from solver.pmf import extent

_MOST_POINTS = 4_000_000  # in all the distributions together


class Route(NamedTuple):
    """The decisions of a plan that a stored policy must remember."""

    method: MethodName
    mean_shift: float
    has_no_demand: bool


class Plan(NamedTuple):
    """How a model will be solved, and the estimated seconds and bytes that takes."""

    route: Route
    chain: Chain
    seconds: float
    memory: float

    @property
    def method(self) -> MethodName:
        return self.route.method


def plan(model: Model) -> Plan:
    """Raises InputError for a model that cannot be solved as asked."""
    points = sum(high - low for low, high in map(extent, parts_of(model.demand).values()))
    if points / model.unit > _MOST_POINTS:
        raise too_large(model, points / model.unit / _MOST_POINTS)
    chain = Chain.of(model)
    if chain.periods is None:
        check_load(model, [mean * model.unit for mean in chain.demand.means])
    has_no_demand = chain.is_average and chain.demand.most == 0
    chain = stand_in(chain) if has_no_demand else chain
    method, work = exact.cheapest(chain)
    if not work.fits(budget.SOLVE):
        raise too_large(model, max(map(float.__truediv__, map(float, work), budget.SOLVE)))
    route = Route(method, mean_shift(model, list(chain.demand.pmfs)), has_no_demand)
    return Plan(route, chain, *work)


def stand_in(chain: Chain) -> Chain:
    """With no demand, surplus stock is held for ever and the average-cost recursion has no fixed
    point. In the limit any backlog is filled as fast as can be, as it is in this chain."""
    discount = 1 - 1 / (4 * chain.slots)
    return replace(
        chain, discount=discount, shortage=100 * chain.slots * sum(chain.echelon_holding)
    )


def too_large(model: Model, factor: float) -> TooLargeError:
    unit = model.unit * 10 ** math.ceil(math.log10(min(factor, 1e12)))
    return TooLargeError.at(
        "unit",
        f"Solving this exactly would take about {factor:.2g} times the time or memory allowed. "
        f"Give a larger `unit`, such as {unit:g}.",
    )
