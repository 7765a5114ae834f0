"""What is answered for a network."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Protocol

from pydantic import Field

from solver.arrays import Arrays
from solver.errors import InputError
from solver.messages import networks as messages
from solver.networks.answers import NetworkAction, NetworkSimulation, Summary
from solver.networks.network import Network
from solver.networks.state import Pipelines, State, read_state
from solver.networks.tree import Tree
from solver.policy.answers import Optimality, optimality_of, tidy
from solver.validation import NUMERIC, Spec, parse

_USUAL_WORK, _MOST_WORK = 1_000_000, 20_000_000  # in periods times sites


class Rule(Protocol):
    def action(self, state: State) -> NetworkAction: ...
    def simulate(self, periods: int, seed: int) -> NetworkSimulation: ...
    def notes(self) -> list[str]: ...
    def tables(self) -> Arrays: ...
    def size(self) -> int: ...


class NetworkScenario(Spec):
    """What to simulate."""

    periods: Annotated[int, Field(ge=1), NUMERIC] | None = Field(
        None, description="How many count. Default: a million over the number of sites."
    )
    seed: Annotated[int, Field(ge=0, lt=2**63), NUMERIC] = 0


class NetworkPolicy:
    """A solved network, as returned by `solve_network`. It may be shared between threads."""

    def __init__(self, tree: Tree, rule: Rule, summary: Summary) -> None:
        self._tree, self._rule, self._summary = tree, rule, summary

    def __repr__(self) -> str:
        return (
            f"<NetworkPolicy {self.optimality}: cost {self.cost:g}, at least {self.lower_bound:g}>"
        )

    @property
    def network(self) -> Network:
        return self._tree.network

    @property
    def optimality(self) -> Optimality:
        return optimality_of(self._summary.is_exact)

    @property
    def cost(self) -> float:
        """The mean per period: in the long run, or over a forecast's periods."""
        return tidy(self._summary.cost)

    @property
    def cost_error(self) -> float:
        """The 95% half-width of a simulated cost, else 0."""
        return tidy(self._summary.error)

    @property
    def lower_bound(self) -> float:
        """No policy costs less."""
        return tidy(self._summary.lower_bound)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What was rounded or approximated."""
        return (*self._rule.notes(), *[messages.COST_UNSETTLED()] * self._summary.is_unsettled)

    def action(
        self,
        stock: Mapping[str, float],
        *,
        in_transit: Pipelines | None = None,
        period: int = 1,
        state: int | None = None,
    ) -> NetworkAction:
        """Today's orders. The arguments are those of `Policy.action`, by the sites' names."""
        return self._rule.action(read_state(self._tree, stock, in_transit, period, state))

    def simulate(self, *, periods: int | None = None, seed: int = 0) -> NetworkSimulation:
        """Run the policy on drawn demand, for each site's fill rate and stock."""
        asked, sites = (
            parse(NetworkScenario, {"periods": periods, "seed": seed}),
            len(self._tree.sites),
        )
        if (asked.periods or 0) * sites > _MOST_WORK:
            raise InputError.at("periods", messages.TOO_MANY_PERIODS(limit=_MOST_WORK // sites))
        return self._rule.simulate(asked.periods or _USUAL_WORK // sites, asked.seed)
