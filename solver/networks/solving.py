"""From a network to its policy."""

from collections.abc import Callable, Mapping
from itertools import count

from solver.errors import InputError, with_names
from solver.networks.answers import Summary
from solver.networks.as_chain import ChainRule, chain_of, site_naming
from solver.networks.network import Network
from solver.networks.policy import NetworkPolicy
from solver.networks.tree import Tree
from solver.solving import rising, solve

# The work of a simulation is its periods times its sites.
_TUNING_WORK, _MEASURING_WORK = 150_000, 1_200_000
_FEWEST_TUNING, _FEWEST_MEASURING, _FEWEST_CYCLES = 400, 2_000, 20
_TRIES = 36
_ERROR, _MOST_LONGER = 0.005, 4


def solve_network(
    network: Network | Mapping[str, object], *, progress: Callable[[float], None] | None = None
) -> NetworkPolicy:
    """Find a policy for a network, given as a Network or as plain data, with its simulated cost
    and a proven lower bound. One that is a single chain is solved as `solve` does it.

    `progress` and the errors are as for `solve`.
    """
    network = network if isinstance(network, Network) else Network.parse(network)
    tree, report = Tree(network), rising(progress)
    try:
        if chain := chain_of(tree):
            rule = ChainRule(tree, solve(chain, progress=report))
            return NetworkPolicy(tree, rule, rule.summary)
    except InputError as fault:
        raise with_names(fault, site_naming(tree)) from None

    from solver.networks.allocating import AllocatingRule  # Numba takes a second to load.
    from solver.networks.first_rule import first_rule
    from solver.networks.relaxation import Relaxation
    from solver.networks.trial import Trial
    from solver.networks.tuning import tuned

    relaxation, sites, ticks = Relaxation(tree), len(tree.sites), count(10)
    bound, least = relaxation.lower_bound, _FEWEST_CYCLES * tree.phases
    report(0.15)
    trial = Trial(tree, max(_TUNING_WORK // sites, _FEWEST_TUNING, least // 4), seed=[1, 0])
    best = tuned(
        tree,
        first_rule(relaxation),
        trial,
        _TRIES,
        lambda: report(next(ticks) / (_TRIES + 20)),
    )
    periods = max(_MEASURING_WORK // sites, _FEWEST_MEASURING, least)
    for longer in (1, _MOST_LONGER):
        trial = Trial(tree, longer * periods, seed=[2, longer])
        result = trial.of(best)
        if twin := relaxation.twin:
            steadied = result._replace(costs=result.costs - trial.luck(twin))
            result = min(result, steadied, key=lambda each: each.cost_and_error[1])
        cost, error = result.cost_and_error
        if error <= _ERROR * cost and not result.is_too_short:
            break
        report(0.9)
    summary = Summary(cost, error, bound, is_exact=False, is_unsettled=result.is_too_short)
    return NetworkPolicy(tree, AllocatingRule(tree, best), summary)
