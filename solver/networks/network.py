"""What is asked: sites that order from one another or from outside, and a capacity they share."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, model_validator

from solver import limits
from solver.errors import FieldError, InputError
from solver.messages import model as on_models
from solver.messages import networks as messages
from solver.model.consistency import stage_faults
from solver.model.demand import Forecast, Markov, Seasonal, TaggedDemand, parts_of
from solver.model.distributions import PositiveQuantity, stated_mean
from solver.model.model import Rate, Stage, Unit
from solver.model.order_rules import largest_order, rules_of
from solver.units import is_multiple, units_down
from solver.validation import NUMERIC, Spec, parse, quoted, unknown_name

_FINEST = 1e-4
OUTSIDE = -1  # as a site's source


class Site(Stage):
    """A stage with a name. It may have customers, and may supply any number of other sites."""

    name: str = Field(min_length=1, max_length=limits.MAX_NAME_LENGTH)
    source: str | None = Field(None, description="The site that it orders from; null for outside.")
    demand: TaggedDemand | None = Field(None, description="Of its own customers, per period.")
    backorder_cost: Rate | None = Field(None, description="Required with `demand`.")
    capacity_use: Annotated[float, Field(ge=0, le=limits.MAX_QUANTITY), NUMERIC] = Field(
        1.0, description="How much of `shared_capacity` each unit ordered from outside takes."
    )


class Network(Spec):
    """Sites with the timing and the costs of a chain's stages. The cost is the mean per period."""

    sites: tuple[Site, ...] = Field(min_length=1, max_length=limits.MAX_NETWORK_SITES)
    shared_capacity: PositiveQuantity | None = Field(
        None, description="The most that a period's orders from outside may take together."
    )
    unit: Unit = Field(1.0, description="The step of all quantities, demand included.")

    @classmethod
    def parse(cls, data: object) -> Self:
        """Build a network from plain data, raising InputError with every fault found."""
        return parse(cls, data)

    @cached_property
    def _places(self) -> dict[str, int]:
        return {site.name: at for at, site in reversed(list(enumerate(self.sites)))}

    @cached_property
    def _sources(self) -> list[int]:
        return [OUTSIDE if s.source is None else self._places[s.source] for s in self.sites]

    def _path(self, at: int) -> list[int]:
        """The site and those that it draws on, as far as a chain may be long."""
        path = [at]
        while self._sources[path[-1]] != OUTSIDE and len(path) <= limits.MAX_STAGES:
            path.append(self._sources[path[-1]])
        return path

    @cached_property
    def _varying(self) -> Seasonal | Forecast | None:
        """The first demand that changes with time. All others that do are of its kind."""
        demands = (site.demand for site in self.sites)
        return next((each for each in demands if isinstance(each, Seasonal | Forecast)), None)

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        for check in (_name_faults, _site_faults, _load_faults):
            if faults := list(check(self)):
                raise InputError(*faults)
        return self


def _name_faults(network: Network) -> Iterator[FieldError]:
    for at, site in enumerate(network.sites):
        if network._places[site.name] != at:
            yield FieldError(f"sites.{at}.name", messages.NAME_REPEATED(name=quoted(site.name)))
        if site.source is not None and site.source not in network._places:
            yield FieldError(f"sites.{at}.source", unknown_name(site.source, network._places))
    if not any(site.demand for site in network.sites):
        yield FieldError("sites.0.demand", messages.NO_CUSTOMERS())


def _site_faults(network: Network) -> Iterator[FieldError]:
    sites = network.sites
    for at, site in enumerate(sites):
        path, field = network._path(at), f"sites.{at}"
        yield from stage_faults(site, network.unit, field)
        if len(path) > limits.MAX_STAGES:
            yield FieldError(f"{field}.source", messages.SOURCES_CIRCLE(limit=limits.MAX_STAGES))
            return
        if sum(sites[each].lead_time for each in path) > limits.MAX_TOTAL_LEAD_TIME:
            message = on_models.LEAD_TIMES_TOO_LONG(limit=limits.MAX_TOTAL_LEAD_TIME)
            yield FieldError(f"{field}.lead_time", message)
        if path[1:] and (upstream := sites[path[1]].holding_cost) > site.holding_cost:
            message = on_models.HOLDING_COST_RISES(upstream=upstream, downstream=site.holding_cost)
            yield FieldError(f"sites.{path[1]}.holding_cost", message)
        if site.capacity_use != 1 and (path[1:] or network.shared_capacity is None):
            yield FieldError(f"{field}.capacity_use", messages.USE_WITHOUT_CAPACITY())
        elif not path[1:] and network.shared_capacity:
            least = rules_of(site, network.unit).least * network.unit
            if least * site.capacity_use > network.shared_capacity * (1 + 1e-9):
                message = messages.ORDER_ABOVE_SHARED(least=least, name=quoted(site.name))
                yield FieldError("shared_capacity", message)
        yield from _demand_faults(network, at)


def _demand_faults(network: Network, at: int) -> Iterator[FieldError]:
    site, varying, field = network.sites[at], network._varying, f"sites.{at}"
    if (site.demand is None) != (site.backorder_cost is None):
        template = messages.BACKORDER_COST_NEEDED if site.demand else messages.COST_WITHOUT_DEMAND
        yield FieldError(f"{field}.backorder_cost", template())
    elif site.backorder_cost:
        costs = site.backorder_cost, *(network.sites[s].holding_cost for s in network._path(at))
        if max(costs) > limits.MAX_COST_RATIO * min(costs):
            message = on_models.COSTS_TOO_FAR_APART(limit=limits.MAX_COST_RATIO)
            yield FieldError(f"{field}.backorder_cost", message)
    if isinstance(site.demand, Markov):
        yield FieldError(f"{field}.demand.type", messages.MARKOV_NOT_SUPPORTED())
    elif varying and isinstance(site.demand, Seasonal | Forecast):
        count = len(parts_of(varying))
        if site.demand.type != varying.type or len(parts_of(site.demand)) != count:
            message = messages.DEMANDS_OUT_OF_STEP(kind=varying.type, count=count)
            yield FieldError(f"{field}.demand", message)


def _load_faults(network: Network) -> Iterator[FieldError]:
    """A forecast ends, so it may ask for more than a capacity."""
    if isinstance(network._varying, Forecast):
        return
    flows, sites = [0.0] * len(network.sites), network.sites
    for at, site in enumerate(sites):
        means = (
            [stated_mean(part) for part in parts_of(site.demand).values()] if site.demand else [0]
        )
        for each in network._path(at):
            flows[each] += sum(means) / len(means)
    for at, (site, flow) in enumerate(zip(sites, flows, strict=True)):
        if (largest := largest_order(site, network.unit)) and _fills(flow, largest * network.unit):
            message = on_models.OVERLOAD(mean=flow, capacity=largest * network.unit)
            yield FieldError(f"sites.{at}.capacity", message)
    load = sum(f * s.capacity_use for s, f in zip(sites, flows, strict=True) if s.source is None)
    if (capacity := _usable_capacity(network)) and _fills(load, capacity):
        yield FieldError("shared_capacity", messages.SHARED_OVERLOAD(load=load, capacity=capacity))


def _usable_capacity(network: Network) -> float | None:
    """Orders come in packs, and all may take a multiple of some amount."""
    steps = [
        (site.order_multiple or network.unit) * site.capacity_use
        for site in network.sites
        if site.source is None and site.capacity_use
    ]
    if not (network.shared_capacity and steps and all(is_multiple(s, _FINEST) for s in steps)):
        return network.shared_capacity
    step = math.gcd(*(round(each / _FINEST) for each in steps)) * _FINEST
    return units_down(network.shared_capacity, step) * step if step else network.shared_capacity


def _fills(load: float, capacity: float) -> bool:
    return load >= capacity * (1 - 1e-9)
