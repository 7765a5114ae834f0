"""Today's orders for sites that are not one chain, for their outlooks.

Fill-rate targets are priced, and the policy is tuned, on the network as it would be if the coming
demand lasted. What that changes is then carried over to the plan for the coming periods.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solver.forecasting.advising import NEARLY_FULL, in_step, laws_ahead
from solver.forecasting.one_site import OneSite
from solver.forecasting.outlook import Outlook
from solver.forecasting.places import Place, SiteAdvice, path_of, site_at, terms_at
from solver.forecasting.terms import Terms, periods_ahead
from solver.messages import forecasting as messages
from solver.messages.networks import AT_SITE
from solver.model.demand import Demand
from solver.model.distributions import Distribution
from solver.model.model import Stage
from solver.networks import kernel
from solver.networks.allocating import AllocatingRule
from solver.networks.allocation import GAP, LIMIT
from solver.networks.first_rule import first_rule
from solver.networks.network import OUTSIDE, Network
from solver.networks.relaxation import Relaxation
from solver.networks.state import State
from solver.networks.tree import Tree
from solver.networks.trial import Trial
from solver.networks.tuning import tuned
from solver.units import quantity_of, units_down, units_nearest
from solver.validation import quoted

_WORK, _FEWEST_PERIODS, _MOST_PERIODS, _TRIES = 30_000, 1_500, 5_000, 14
_PRICINGS, _TOLERANCE, _LARGEST_RISE = 3, 1.1, 3.0  # The last two are of the share not met.
_LONGEST_HORIZON = 80


def advise_network(places: Sequence[Place], capacity: float | None) -> list[SiteAdvice]:
    """Each place has its `unit`. The orders from outside share the `capacity`."""
    plan = _Plan(places, capacity)
    prices, fill_rates, tree, rule = plan.steady()
    if not plan.is_steady:
        plain = first_rule(Relaxation(tree)) if rule else None
        tree = plan.tree(plan.forecasts(), prices, with_capacities=True)
        coming = first_rule(Relaxation(tree))
        if rule and plain:
            terms = coming.terms.copy()
            terms[:, GAP] = np.maximum(terms[:, GAP] + (rule.terms - plain.terms)[:, GAP], 1)
            coming = coming._replace(
                targets=coming.targets + rule.targets - plain.targets, terms=terms
            )
        rule = coming
    return list(plan.advice(tree, rule or first_rule(Relaxation(tree)), prices, fill_rates))


class _Plan:
    def __init__(self, places: Sequence[Place], capacity: float | None) -> None:
        self._places, self._capacity = places, capacity
        self._units = [place.unit or 1.0 for place in places]
        self._terms = {at: terms_at(places, at) for at, place in enumerate(places) if place.outlook}
        self._outlooks = {at: place.outlook for at, place in enumerate(places) if place.outlook}
        self._cover = math.floor(max(terms.cover for terms in self._terms.values()))
        self._flows = np.zeros((len(places), self._cover + _LONGEST_HORIZON))
        for at, outlook in self._outlooks.items():
            self._flows[list(path_of(places, at))] += outlook.ahead(self._flows.shape[1])
        self._means = self._flows[:, : self._cover + 3].mean(axis=1)
        self._uses = np.array([p.capacity_use * (p.source == OUTSIDE) for p in places])
        limits = np.array([place.stage.capacity or math.inf for place in places])
        load = max((self._means / limits).max(), self._uses @ self._means / (capacity or math.inf))
        self._is_full = load >= NEARLY_FULL
        as_given = all(isinstance(places[at].demand, Distribution) for at in self._outlooks)
        self.is_steady = (
            all(outlook.is_steady for outlook in self._outlooks.values())
            and not any(place.extra_lead_time for place in places)
            # A cost is not asked to provide for a forecast as if it held for ever.
            and (load == 0 or (as_given and load < 1 - 1e-6))
        )

    def tree(
        self, demands: dict[int, Demand], prices: dict[int, float], with_capacities: bool
    ) -> Tree:
        sites = [
            site_at(self._places, at, unit, demands.get(at), prices.get(at))
            for at, unit in enumerate(self._units)
        ]
        if not with_capacities:
            sites = [site.model_copy(update={"capacity": None}) for site in sites]
        capacity = self._capacity if with_capacities else None
        network = Network.model_construct(sites=tuple(sites), shared_capacity=capacity)
        return Tree(network, self._units, [place.name for place in self._places])

    def steady(self) -> tuple[dict[int, float], dict[int, float], Tree, kernel.Rule | None]:
        """The backorder costs, the fill rates that they reach, and the rule if it was tuned."""
        places, demands = self._places, {at: self._lasting(at) for at in self._outlooks}
        targets = {at: rate for at in demands if (rate := places[at].fill_rate)}
        prices = {at: places[at].backorder_cost or self._first_price(at) for at in demands}
        is_limited = self.is_steady or not self._is_full
        tree, rates = self.tree(demands, prices, is_limited), dict[int, float]()
        is_lumpy = any(2 * pmfs[0].std > pmfs[0].mean > 0 for pmfs in tree.own) and any(
            tree.children
        )
        needs_tuning = is_lumpy or not all(rules.is_plain for rules in tree.rules)
        if not (targets or needs_tuning):
            return prices, rates, tree, None
        periods = int(np.clip(_WORK // len(places), _FEWEST_PERIODS, _MOST_PERIODS))
        trial, plain = Trial(tree, periods, seed=0), first_rule(Relaxation(tree))
        tries = min(_TRIES, 100 * _WORK // (periods * len(places))) * needs_tuning
        rule = best = tuned(tree, plain, trial, tries, lambda: None) if tries else plain
        for left in reversed(range(_PRICINGS if targets else 0)):
            totals = trial.of(rule).per_period[:, np.argsort(tree.places)]
            met, asked = totals[kernel.MET], totals[kernel.DEMAND]
            rates = {at: float(met[at] / asked[at]) if asked[at] else 1.0 for at in demands}
            misses = {at: (1 - rates[at]) / (1 - target) for at, target in targets.items()}
            if not left or max(misses.values()) <= _TOLERANCE:
                break
            prices |= {
                a: prices[a] * min(m**1.5, _LARGEST_RISE) for a, m in misses.items() if m > 1
            }
            tree = self.tree(demands, prices, is_limited)
            rule = first_rule(Relaxation(tree))
            rule = rule._replace(
                targets=rule.targets + best.targets - plain.targets, terms=best.terms
            )
        return prices, rates if is_limited else {}, tree, rule

    def forecasts(self) -> dict[int, Demand]:
        orders = [periods_ahead(self._outlooks[at], terms) for at, terms in self._terms.items()]
        limits = [
            (p.stage.capacity, flow) for p, flow in zip(self._places, self._flows, strict=True)
        ]
        for capacity, flow in [*limits, (self._capacity, self._uses @ self._flows)]:
            if capacity:
                stage = Stage.model_construct(holding_cost=1.0, capacity=capacity)
                terms = Terms([stage], 0, None, None, (), ())
                orders.append(periods_ahead(Outlook(tuple(flow), 1, 0), terms))
        horizon = self._cover + min(max(orders), _LONGEST_HORIZON) - 1
        return {
            at: laws_ahead(outlook, self._places[at].extra_lead_time, self._units[at], horizon)
            for at, outlook in self._outlooks.items()
        }

    def advice(
        self, tree: Tree, rule: kernel.Rule, prices: dict[int, float], fill_rates: dict[int, float]
    ) -> Iterator[SiteAdvice]:
        places, units = [self._places[at] for at in tree.places], tree.units
        stock, lines, terms = [], [], rule.terms.copy()
        for at, (place, unit) in enumerate(zip(places, units, strict=True)):
            stock.append((units_down if tree.children[at] else units_nearest)(place.stock, unit))
            lines.append([units_down(each, unit) for each in place.in_transit])
            if place.most < math.inf:
                most = tree.rules[at].largest_within(units_down(place.most, unit))
                terms[at, LIMIT] = min(terms[at, LIMIT], most)
        state = State(stock, lines, 0, [])
        wanted = AllocatingRule(tree, rule).decided(state)[1]
        today = AllocatingRule(tree, rule._replace(terms=terms))
        decided = today.decided(state)
        for at, own, said in zip(
            np.argsort(tree.places).tolist(),
            self._places,
            today.explained(state, decided),
            strict=True,
        ):
            order, limit, reason = said
            is_capped = terms[at, LIMIT] == decided[2, at] < wanted[at]
            level, given = int(rule.targets[0, at]), tree.places[at]
            amounts = (int(wanted[at]), level, level - int(terms[at, GAP]))
            wants, shown, point = (quantity_of(each, units[at]) for each in amounts)
            yield SiteAdvice(
                *(order, "most" if is_capped else limit, reason, wants, shown, point),
                *(prices.get(given), fill_rates.get(given), units[at]),
                tuple(self._overload(given, own)),
            )

    def _overload(self, at: int, place: Place) -> Iterator[str]:
        ahead = float(self._flows[at, : self._cover + 12].mean())
        if place.stage.capacity and ahead >= place.stage.capacity:
            note = messages.DEMAND_ABOVE_CAPACITY(demand=ahead, capacity=place.stage.capacity)
            yield messages.DEMAND_ABOVE_SITE_CAPACITY(
                said=AT_SITE(name=quoted(place.name), note=note)
            )

    def _lasting(self, at: int) -> Demand:
        place, outlook = self._places[at], self._outlooks[at]
        if isinstance(place.demand, Distribution) and not place.extra_lead_time:
            return place.demand
        mean = float(outlook.ahead(self._cover + 3).mean())
        mean = mean if outlook.is_steady else max(mean, float(np.mean(outlook.means)) / 10)
        widening = 1 + place.extra_lead_time / (place.stage.lead_time + 1)
        return outlook.law(
            mean, float(outlook.variances(np.array(mean))) * widening, self._units[at]
        )

    def _first_price(self, at: int) -> float:
        """As if its source never ran out."""
        place, unit = self._places[at], self._units[at]
        assert place.fill_rate
        stage = in_step(place.stage, unit).model_copy(update={"capacity": None})
        terms = self._terms[at]._replace(stages=[stage])
        return OneSite(self._outlooks[at], terms, unit).cost_for(place.fill_rate)
