"""What a service needs in order to store the policies of networks."""

import numpy as np

from solver.arrays import Arrays
from solver.networks.answers import Summary
from solver.networks.as_chain import ChainRule, chain_of
from solver.networks.network import Network
from solver.networks.policy import NetworkPolicy
from solver.networks.tree import Tree
from solver.snapshot import restore

_PER_SITE = 3_000  # bytes, of its own objects and of each part of its demand


def network_tables(policy: NetworkPolicy) -> Arrays:
    """Plain arrays from which `restore_network` makes the same policy."""
    return {"network": np.array(policy._summary, dtype=float), **policy._rule.tables()}


def restore_network(network: Network, tables: Arrays) -> NetworkPolicy:
    cost, error, bound, is_exact, is_unsettled = tables["network"].tolist()
    tree, summary = Tree(network), Summary(cost, error, bound, bool(is_exact), bool(is_unsettled))
    if chain := chain_of(tree):
        return NetworkPolicy(tree, ChainRule(tree, restore(chain, tables)), summary)
    from solver.networks.allocating import AllocatingRule  # Numba takes a second to load.

    return NetworkPolicy(tree, AllocatingRule.restore(tree, tables), summary)


def network_size(policy: NetworkPolicy) -> int:
    """Bytes in memory."""
    tree = policy._tree
    return policy._rule.size() + _PER_SITE * len(tree.sites) * (1 + tree.periods // 4)
