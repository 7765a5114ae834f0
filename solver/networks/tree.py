"""A network in whole units: who supplies whom, and the demand that passes through each site."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.chain.pmf import Pmf, extent, pmf_of
from solver.model.demand import Forecast, parts_of
from solver.model.distributions import Distribution
from solver.model.order_rules import largest_order, rules_of
from solver.networks.curves import NO_DEMAND, check_size, plus, total_of
from solver.networks.network import OUTSIDE, Network
from solver.simulation.ordering import UNLIMITED


class Tree:
    """Sites are renumbered so that each comes after its source, and next to its siblings.

    Time runs over *phases*: one for steady demand, the seasons of a cycle, or a forecast's periods
    and as many of its last as its orders take to reach the customers.
    """

    def __init__(
        self, network: Network, units: Sequence[float] = (), labels: Sequence[str] = ()
    ) -> None:
        """A plan's items each have a unit of their own, and their sites may share names."""
        self.network = network
        fed: dict[int, list[int]] = {}
        for at, source in enumerate(network._sources):
            fed.setdefault(source, []).append(at)
        self.places = list(fed[OUTSIDE])  # of each site in the network as given
        for place in self.places:
            self.places += fed.get(place, [])
        number = {place: at for at, place in enumerate(self.places)} | {OUTSIDE: OUTSIDE}
        self.sites = [network.sites[place] for place in self.places]
        self.units = [units[place] if units else network.unit for place in self.places]
        self.labels = [labels[at] if labels else network.sites[at].name for at in self.places]
        self.sources = [number[network._sources[place]] for place in self.places]
        self.children = [[number[each] for each in fed.get(place, [])] for place in self.places]
        self.roots = range(len(fed[OUTSIDE]))
        self.rules = list(map(rules_of, self.sites, self.units))
        self.capacities = list(map(largest_order, self.sites, self.units))
        self.lead_times = np.array([site.lead_time for site in self.sites], dtype=np.int64)
        # The periods from an order from outside until it can be at the site.
        self.delays = self.lead_times.copy()
        for at, source in enumerate(self.sources):
            self.delays[at] += 0 if source == OUTSIDE else self.delays[source] + 1
        varying = network._varying
        self.is_cycle = not isinstance(varying, Forecast)
        self.periods = len(parts_of(varying)) if varying else 1
        self.phases = self.periods + (0 if self.is_cycle else int(self.delays.max()))
        self._pmfs: dict[tuple[Distribution, float], Pmf] = {}
        self._sums: dict[tuple[Pmf, Pmf], Pmf] = {}

    def phase(self, period: int) -> int:
        return period % self.phases if self.is_cycle else min(period, self.phases - 1)

    @cached_property
    def holding(self) -> Floats:
        """Per unit, as are all rates here."""
        return np.multiply([site.holding_cost for site in self.sites], self.units, dtype=float)

    @cached_property
    def added_holding(self) -> Floats:
        return np.asarray(self.holding - np.append(self.holding, 0)[self.sources])

    @cached_property
    def shortage(self) -> Floats:
        """Backlog also undoes the holding cost that a position below 0 would save."""
        dearest = max(site.backorder_cost or 0 for site in self.sites)
        rates = [site.backorder_cost or dearest for site in self.sites]
        return np.asarray(np.multiply(rates, self.units) + self.holding)

    @cached_property
    def uses(self) -> Floats:
        """Of the shared capacity, or of the source's stock."""
        is_shared = self.network.shared_capacity is not None
        uses = np.ones(len(self.sites))
        uses[self.roots] = [
            self.sites[at].capacity_use * self.units[at] * is_shared for at in self.roots
        ]
        return uses

    @property
    def shared_capacity(self) -> float:
        return self.network.shared_capacity or 0.0

    @cached_property
    def limits(self) -> Ints:
        return np.array([each or UNLIMITED for each in self.capacities], dtype=np.int64)

    @cached_property
    def own(self) -> list[list[Pmf]]:
        """By site and phase: the demand of its own customers."""
        found = []
        for site, unit in zip(self.sites, self.units, strict=True):
            parts = (
                [self._pmf(p, unit) for p in parts_of(site.demand).values()] if site.demand else []
            )
            found.append(parts + [(parts or [NO_DEMAND])[-1]] * (self.phases - len(parts)))
        return found

    @cached_property
    def flows(self) -> list[list[Pmf]]:
        """By site and phase: its own demand and that of all the sites below it."""
        flows = list(self.own)
        for at in reversed(range(len(flows))):
            if below := self.children[at]:
                phases = list(zip(flows[at], *(flows[child] for child in below), strict=True))
                totals = {parts: total_of(parts) for parts in set(phases)}
                flows[at] = [totals[parts] for parts in phases]
        return flows

    @cached_property
    def means(self) -> Floats:
        """Of the flows, by phase and site."""
        return np.array([[pmf.mean for pmf in phases] for phases in self.flows]).T

    def flow_over(self, at: int, phase: int, periods: int) -> Pmf:
        if periods == 1:
            return self.flows[at][self.phase(phase)]
        half = periods // 2
        pair = self.flow_over(at, phase, half), self.flow_over(at, phase + half, periods - half)
        if pair not in self._sums:
            self._sums[pair] = plus(*pair)
        return self._sums[pair]

    def means_over(self, periods: Ints) -> Floats:
        """By phase and site: the mean flow of so many periods, which may differ by site."""
        times = [self.phase(period) for period in range(self.phases + int(periods.max()))]
        totals = np.pad(self.means[times].cumsum(axis=0), ((1, 0), (0, 0)))
        ends = np.arange(self.phases)[:, None] + periods
        return np.asarray(np.take_along_axis(totals, ends, 0) - totals[: self.phases])

    def _pmf(self, part: Distribution, unit: float) -> Pmf:
        if (pmf := self._pmfs.get((part, unit))) is None:
            low, high = extent(part)
            check_size((high - low) / unit)
            pmf = self._pmfs[part, unit] = pmf_of(part, unit, (low, high))
        return pmf
