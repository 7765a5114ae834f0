"""A network's optimum by value iteration over all states and orders. It shares no solver code."""

from itertools import product

import numpy as np


def optimum(network, lowest=-14, highest=10, largest=5):
    """The least mean cost. Lead times are 0 or 1, and demand is discrete or seasons of that."""
    sites = network["sites"]
    count, names = len(sites), [site["name"] for site in sites]
    sources = [names.index(site["source"]) if "source" in site else None for site in sites]
    slow = [at for at, site in enumerate(sites) if site.get("lead_time")]
    axes = [np.arange(lowest if "demand" in site else 0, highest + 1) for site in sites]
    axes += [np.arange(largest + 1)] * len(slow)
    grid, shape = np.meshgrid(*axes, indexing="ij"), [len(axis) for axis in axes]
    moving = dict(zip(slow, grid[count:], strict=True))

    moves = []  # For each order, the state that it leads to before demand; -1 if it is not allowed.
    for orders in product(range(largest + 1), repeat=count):
        bought = [at for at in range(count) if sources[at] is None]
        taken = sum(orders[at] * sites[at].get("capacity_use", 1) for at in bought)
        if taken > network.get("shared_capacity", np.inf):
            continue
        allowed, after = np.ones(shape, bool), []
        for at in range(count):
            shipped = sum(orders[each] for each in range(count) if sources[each] == at)
            stock = grid[at] - shipped + moving.get(at, orders[at])
            allowed &= (shipped <= np.maximum(grid[at], 0)) & (stock <= highest)
            after.append(stock - axes[at][0])
        after += [np.full(shape, orders[at]) for at in slow]
        moves.append(np.where(allowed, np.ravel_multi_index(after, shape, mode="clip"), -1))
    moves = np.array(moves)

    cost = sum(
        np.maximum(site["holding_cost"] * stock, -site.get("backorder_cost", 0) * stock)
        for site, stock in zip(sites, grid, strict=False)
    )
    for at in slow:
        if sources[at] is not None:
            cost = cost + sites[sources[at]]["holding_cost"] * moving[at]
    demands = {
        at: site["demand"].get("seasons", [site["demand"]])
        for at, site in enumerate(sites)
        if "demand" in site
    }
    seasons, values = max(map(len, demands.values())), np.zeros(shape)
    for _ in range(5_000):
        new = values
        for season in reversed(range(seasons)):
            new = new + cost
            for at, parts in demands.items():
                part = parts[season % len(parts)]
                new = sum(
                    chance * new.take(np.arange(shape[at]) - size, axis=at, mode="clip")
                    for size, chance in zip(part["values"], part["probabilities"], strict=True)
                )
            new = np.append(new, 1e9)[moves].min(axis=0)
        gains = ((new - values) / seasons)[new < 1e8]
        if np.ptp(gains) < 1e-5:
            return float(gains.mean())
        values = np.minimum(new - new.min(), 1e9)
    raise ValueError("the values did not settle")
