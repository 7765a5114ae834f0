"""What is asked of the orders of a network's sites, and what is answered."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.forecasting.advising import in_step
from solver.forecasting.outlook import Outlook
from solver.forecasting.terms import Terms, unit_for
from solver.limits import MIN_UNIT
from solver.model.demand import Demand, Forecast, Markov
from solver.model.distributions import Poisson
from solver.model.model import Stage
from solver.networks.network import OUTSIDE, Network, Site
from solver.policy.answers import Amount

_FINEST = 0.01  # of the unit that suits an item's largest site


class Place(NamedTuple):
    """One site. Those of one tree are counted in the same unit."""

    name: str
    source: int  # its place in the list, or OUTSIDE
    stage: Stage
    stock: float
    in_transit: Sequence[float]
    most: float  # that it may order today
    capacity_use: float = 1.0
    unit: float | None = None
    outlook: Outlook | None = None
    demand: Demand | None = None  # where the outlook was made of one
    extra_lead_time: float = 0.0
    backorder_cost: float | None = None
    fill_rate: float | None = None


class SiteAdvice(NamedTuple):
    order: Amount
    limited_by: str
    reason: str
    wanted: Amount  # with no limit on today's order or on its supply
    level: Amount  # for the stock here and downstream
    reorder_point: Amount  # of the same
    backorder_cost: float | None
    fill_rate: float | None
    unit: float
    warnings: tuple[str, ...]


def unit_of_tree(places: Sequence[Place]) -> float:
    """For the sites of one tree. Raises InputError where they make no network."""
    units = [unit_for(p.outlook, terms_at(places, at)) for at, p in enumerate(places) if p.outlook]
    unit = max(min(units, default=1.0), _FINEST * max(units, default=1.0))
    if not places[0].unit:
        sizes = [unit, *(p.stage.order_multiple for p in places if p.stage.order_multiple)]
        unit = float(f"{math.gcd(*(round(s / MIN_UNIT) for s in sizes)) * MIN_UNIT:.12g}") or unit
        while any(p.stage.capacity and p.stage.capacity < unit for p in places) and unit > MIN_UNIT:
            unit /= 10
    sites = [
        site_at(places, at, unit, _checked_demand(p), p.backorder_cost or 1.0)
        for at, p in enumerate(places)
    ]
    sites = [site.model_copy(update={"capacity_use": 1.0}) for site in sites]
    Network.parse({"sites": sites, "unit": unit})
    return unit


def _checked_demand(place: Place) -> Demand | None:
    """One that passes any check on the load, unless its kind is to be refused."""
    if isinstance(place.demand, Markov):
        return place.demand
    return Forecast(periods=(Poisson(mean=0),)) if place.outlook else None


def path_of(places: Sequence[Place], at: int) -> Iterator[int]:
    while at != OUTSIDE:
        yield at
        at = places[at].source


def terms_at(places: Sequence[Place], at: int) -> Terms:
    place, stages = places[at], [places[each].stage for each in path_of(places, at)]
    aims = place.backorder_cost, place.fill_rate
    return Terms(stages, place.extra_lead_time, *aims, (), (), place.unit)


def site_at(
    places: Sequence[Place], at: int, unit: float, demand: Demand | None, price: float | None
) -> Site:
    place = places[at]
    return Site.model_construct(
        **dict(in_step(place.stage, unit)),
        name=str(at),
        source=None if place.source == OUTSIDE else str(place.source),
        demand=demand,
        backorder_cost=price if demand else None,
        capacity_use=place.capacity_use,
    )
