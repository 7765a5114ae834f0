"""The entry point of the simulator."""

from collections.abc import Iterable, Sequence

from solver.analysis.simulator.results import Simulation
from solver.analysis.simulator.scenario import Scenario
from solver.errors import InputError
from solver.policy.policy import Policy
from solver.policy.query import InTransit, QueryReader
from solver.validation import parse


def simulate(
    policy: Policy,
    *,
    periods: int | None = None,
    seed: int = 0,
    demand: Iterable[float] | None = None,
    states: Iterable[int] | None = None,
    base_stock: Iterable[float | None] | None = None,
    stock: Sequence[float] | None = None,
    in_transit: InTransit | None = None,
    period: int = 1,
    state: int | None = None,
    warm_up: int | None = None,
    path: bool = False,
) -> Simulation:
    """Run the policy, the uncapacitated levels and any `base_stock` levels on the same demand.

    Demand is drawn (`periods`, `seed`) or replayed (`demand`, with `states` if it is Markov).
    `stock`, `in_transit`, `period` and `state` give the start, as in `Policy.action`; without
    `stock` the policy stocks the chain first. `warm_up` periods are left out of the means, and
    `path` adds the periods one by one. Raises InputError.
    """
    asked = {
        "periods": periods,
        "seed": seed,
        "demand": demand,
        "states": states,
        "base_stock": base_stock,
        "period": period,
        "state": state,
        "warm_up": warm_up,
        "path": path,
    }
    scenario, model = parse(Scenario, asked), policy.model
    if faults := list(scenario.faults(model)):
        raise InputError(*faults)

    has_stock = stock is not None or bool(in_transit)
    if not has_stock:
        stock = [0] * len(model.stages)
        in_transit = dict.fromkeys(range(1, len(model.stages) + 1), 0)
    state = scenario.states[0] if scenario.states else scenario.state
    if state is None and not has_stock and scenario.demand is None:
        state = 1
    given = () if stock is None else stock
    query = QueryReader(model).read(given, in_transit, scenario.period, state, lambda _: True)

    query.refuse_past_lead_time()
    from solver.analysis.simulator.experiment import Experiment  # Numba takes a second to load.

    return Experiment(policy, scenario, query, has_stock).carry_out()
