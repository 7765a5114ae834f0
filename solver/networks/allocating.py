"""The orders of a network that is not one chain, and their reasons."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from solver.arrays import Arrays, Ints
from solver.messages import networks as messages
from solver.messages import reasons
from solver.messages.simulation import RUN_TOO_SHORT
from solver.networks import kernel
from solver.networks.allocation import GAP
from solver.networks.answers import NetworkAction, NetworkLimit, NetworkSimulation
from solver.networks.network import OUTSIDE
from solver.networks.notes import notes_on
from solver.networks.state import State
from solver.networks.tree import Tree
from solver.networks.trial import Trial
from solver.policy.answers import Amount, tidy
from solver.policy.reasons import rule_behind
from solver.policy.sentences import StageFacts, reason_for
from solver.simulation.step import stock_of
from solver.units import quantity_of
from solver.validation import quoted
from solver.wording import Joined

_MOST_NAMED = 3


class AllocatingRule:
    def __init__(self, tree: Tree, rule: kernel.Rule) -> None:
        self._tree, self.rule = tree, rule

    @classmethod
    def restore(cls, tree: Tree, tables: Arrays) -> "AllocatingRule":
        parts = {name: np.array(tables[name]) for name in kernel.Rule._fields}
        rule = kernel.Rule(**parts)  # type: ignore[arg-type]
        return cls(tree, rule._replace(shared_capacity=float(tree.shared_capacity)))

    def tables(self) -> Arrays:
        return {name: np.atleast_1d(part) for name, part in self.rule._asdict().items()}

    def size(self) -> int:
        return sum(each.nbytes for each in self.tables().values())

    def notes(self) -> list[str]:
        return notes_on(self._tree)

    def action(self, state: State) -> NetworkAction:
        tree, warnings = self._tree, list(state.warnings)
        for site, line in zip(tree.sites, state.pipelines, strict=True):
            if len(line) > site.lead_time + 1 and any(late := line[site.lead_time + 1 :]):
                quantity = quantity_of(sum(late), tree.network.unit)
                warnings.append(messages.LATE_GOODS(quantity=quantity, name=quoted(site.name)))
        names = [site.name for site in tree.network.sites]
        orders, limits, sentences = zip(*self.explained(state, self.decided(state)), strict=True)
        return NetworkAction(
            dict(zip(names, orders, strict=True)),
            dict(zip(names, limits, strict=True)),
            dict(zip(names, sentences, strict=True)),
            "approximate",
            tuple(warnings),
        )

    def simulate(self, periods: int, seed: int) -> NetworkSimulation:
        tree, result = self._tree, Trial(self._tree, periods, [0, seed]).of(self.rule)
        totals, every = (
            result.per_period * tree.units,
            {tree.sites[at].name: at for at in self._as_given},
        )
        selling = {name: at for name, at in every.items() if tree.sites[at].demand}
        asked, met = totals[kernel.DEMAND], totals[kernel.MET]
        cost, error = result.cost_and_error
        return NetworkSimulation(
            tidy(cost),
            tidy(error),
            {name: tidy(met[at] / asked[at]) if asked[at] else 1.0 for name, at in selling.items()},
            {name: tidy(totals[kernel.STOCK, at]) for name, at in every.items()},
            {name: tidy(totals[kernel.BACKLOG, at]) for name, at in selling.items()},
            len(result.costs) * (1 if tree.is_cycle else tree.periods),
            (RUN_TOO_SHORT(outcomes="policy"),) * result.is_too_short,
        )

    @cached_property
    def _as_given(self) -> list[int]:
        return [int(at) for at in np.argsort(self._tree.places)]

    def _amount(self, at: int, units: int) -> Amount:
        """`at` is a site, or the claim of one's own customers."""
        units_of = self._tree.units
        unit = units_of[at if at < len(units_of) else self.rule.sources[at]]
        return units if unit == 1 else quantity_of(units, unit)

    def decided(self, state: State) -> Ints:
        stock = stock_of(state.on_hand, state.pipelines, self._tree.lead_times)
        return kernel.decide(self.rule, state.period, stock)

    def explained(self, state: State, decided: Ints) -> Iterator[tuple[Amount, NetworkLimit, str]]:
        """Each site's order, limit and reason, in the network's own order."""
        tree = self._tree
        positions, wanted, orders = decided.tolist()
        targets, gaps = self.rule.targets[state.period].tolist(), self.rule.terms[:, GAP].tolist()
        shortages: dict[int, str] = {}
        for at in self._as_given:
            order, source, rules = orders[at], tree.sources[at], tree.rules[at]
            amount = int if tree.units[at] == 1 else partial(self._amount, at)
            if order < wanted[at]:
                if source not in shortages:
                    shortages[source] = self._shortage(state, source, decided)
                said = reasons.ORDER(quantity=amount(order)) if order else reasons.NO_ORDER()
                text = messages.CUT(order=said, wanted=amount(wanted[at]), why=shortages[source])
                yield amount(order), "shared_capacity" if source == OUTSIDE else "supply", text
                continue
            before, level, limit = positions[at], targets[at], rule_behind(rules, order)
            if before + (order if rules.is_plain else 0) >= level:
                limit = "target"
            elif order == tree.capacities[at] and before + order + rules.multiple <= level:
                limit = "capacity"
            facts = StageFacts(
                bool(tree.children[at]),
                amount(order),
                amount(before),
                amount(before + order),
                limit,
                amount(level),
                any(state.pipelines[at]),
                None if rules.is_plain else amount(level - gaps[at]),
                tree.sites[at],
            )
            yield amount(order), limit, reason_for(facts)

    def _shortage(self, state: State, source: int, decided: Ints) -> str:
        """Who got what there was."""
        tree, (_, wanted, orders) = self._tree, decided
        claims = np.flatnonzero((self.rule.sources == source) & (self.rule.uses > 0))
        taken = orders[claims] * self.rule.uses[claims]
        served = claims[np.argsort(-taken, kind="stable")][: np.count_nonzero(taken)].tolist()
        parts: list[str] = [
            messages.GOT(
                name=quoted(tree.labels[c]) if c < len(tree.sites) else messages.OWN_CUSTOMERS(),
                quantity=self._amount(c, int(orders[c])),
            )
            for c in served[:_MOST_NAMED]
        ]
        if len(served) > _MOST_NAMED:
            parts.append(messages.OTHERS_GOT(count=len(served) - _MOST_NAMED))
        who = messages.WENT_TO(shares=Joined(parts, ", ")) if parts else ""
        if source == OUTSIDE:
            asked = float(wanted[claims] @ self.rule.uses[claims])
            return messages.CAPACITY_SHORT(has=tree.network.shared_capacity, asked=asked, who=who)
        asked = self._amount(source, int(wanted[tree.children[source]].sum()))
        has, name = self._amount(source, max(state.on_hand[source], 0)), quoted(tree.labels[source])
        return messages.STOCK_SHORT(name=name, has=has, asked=asked, who=who)
