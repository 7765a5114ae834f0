"""What holds for every network and every state."""

from functools import cache

import numpy as np
import pytest

from solver import solve_network
from solver.hosting import network_tables, restore_network

KINDS = ("steady", "seasonal", "forecast")
SOURCES = {"W": None, "M": "W", "A": "M", "B": "M", "C": "W", "Idle": "W", "X": None, "Y": None}
PHASES = 3


def demand_of(kind, mean, unit):
    def part(scale):
        values = [0, mean * scale * unit, 2 * mean * scale * unit]
        return {"type": "discrete", "values": values, "probabilities": [0.3, 0.4, 0.3]}

    if kind == "steady":
        return part(2)
    return {"type": kind, "seasons" if kind == "seasonal" else "periods": [*map(part, (1, 3, 2))]}


@cache
def solved(seed):
    rng, kind, unit = np.random.default_rng(seed), KINDS[seed % 3], (1, 0.25)[seed % 2]
    means = {name: int(rng.integers(1, 3)) for name in "ABCXY" + "M" * (seed % 4 < 2)}
    flows, sites, load = dict.fromkeys(SOURCES, 0), [], 0
    for name, mean in means.items():
        while name:
            flows[name], name = flows[name] + 2 * mean, SOURCES[name]
    for name, source in SOURCES.items():
        site = {"name": name, "source": source, "lead_time": int(rng.integers(3))}
        site["holding_cost"] = {"W": 0.3, "M": 0.6}.get(name, rng.uniform(0.6, 2))
        if name in means:
            site["demand"] = demand_of(kind, means[name], unit)
            site["backorder_cost"] = rng.uniform(3, 30)
        rules = {"order_multiple": 3 * unit, "min_order": 5 * unit, "fixed_cost": 6}
        rules["capacity"] = (2 * flows[name] + 6) * unit
        site |= {rule: size for rule, size in rules.items() if seed > 1 and rng.random() < 0.3}
        if source is None:
            site["capacity_use"] = float(rng.choice([0, 0.7, 2])) if name != "W" else 1
            load += site["capacity_use"] * flows[name] * unit
        sites.append(site)
    sites = [sites[at] for at in rng.permutation(len(sites))]
    network = {"sites": sites, "unit": unit, "shared_capacity": 1.4 * load}
    return network, solve_network(network)


def time_of(seed, now):
    return [{}, {"state": now % PHASES + 1}, {"period": now % PHASES + 1}][seed % 3]


def check_orders(network, stock, orders):
    taken = 0
    for site in network["sites"]:
        name, order = site["name"], orders[site["name"]]
        assert 0 <= order <= site.get("capacity", np.inf)
        assert order % site.get("order_multiple", network["unit"]) == 0
        assert order == 0 or order >= site.get("min_order", 0)
        shipped = sum(orders[each] for each, source in SOURCES.items() if source == name)
        assert shipped <= max(stock[name], 0)
        taken += order * site.get("capacity_use", 0)
    assert taken <= network["shared_capacity"] + 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_orders_are_allowed_in_any_state_and_the_same_once_restored(seed):
    (network, policy), rng = solved(seed), np.random.default_rng(seed)
    restored, unit = restore_network(policy.network, network_tables(policy)), network["unit"]
    assert policy.lower_bound <= policy.cost + policy.cost_error
    assert (restored.cost, restored.lower_bound) == (policy.cost, policy.lower_bound)
    for now in range(60):
        stock, lines, size = {}, {}, rng.choice([4, 20, 500])
        for site in network["sites"]:
            stock[site["name"]] = unit * int(rng.integers(-size * ("demand" in site), size))
            lines[site["name"]] = (unit * rng.integers(9, size=site["lead_time"])).tolist()
        asked = {"in_transit": {n: line for n, line in lines.items() if line}, **time_of(seed, now)}
        action = policy.action(stock, **asked)
        check_orders(network, stock, action.orders)
        assert restored.action(stock, **asked) == action


@pytest.mark.parametrize("seed", [0, 1, 3, 4])
def test_a_replay_clears_every_backlog_and_costs_what_was_said(seed):
    (network, policy), rng = solved(seed), np.random.default_rng(seed)
    sites = {site["name"]: site for site in network["sites"]}
    stock = {name: -20 * network["unit"] * ("demand" in site) for name, site in sites.items()}
    lines = {name: [0] * site["lead_time"] for name, site in sites.items()}
    costs, last_clear = [], {}
    for now in range(1_300):
        moving = {name: line for name, line in lines.items() if line}
        orders = policy.action(stock, in_transit=moving, **time_of(seed, now)).orders
        check_orders(network, stock, orders)
        cost = 0
        for name, site in sites.items():
            lines[name].append(orders[name])
            stock[name] += lines[name].pop(0)
            if source := site["source"]:
                stock[source] -= orders[name]
                cost += sites[source]["holding_cost"] * sum(lines[name])
            if demand := site.get("demand"):
                part = demand["seasons"][now % PHASES] if "seasons" in demand else demand
                stock[name] -= part["values"][np.searchsorted([0.3, 0.7], rng.random())]
        for name, site in sites.items():
            cost += site["holding_cost"] * max(stock[name], 0)
            cost += site.get("backorder_cost", 0) * max(-stock[name], 0)
            cost += site.get("fixed_cost", 0) * (orders[name] > 0)
            if stock[name] >= 0:
                last_clear[name] = now
        costs.append(cost)
    assert min(last_clear[name] for name in sites) > 1_250
    batches = np.reshape(costs[100:], (20, -1)).mean(axis=1)
    assert abs(batches.mean() - policy.cost) <= 3 * batches.std() / 19**0.5 + policy.cost_error


@pytest.mark.parametrize("periods", [1, 2, 7])
@pytest.mark.parametrize("seed", range(3))
def test_a_very_short_simulation_says_so(seed, periods):
    found = solved(seed)[1].simulate(periods=periods)
    assert np.isfinite([found.cost, found.cost_error, *found.fill_rate.values()]).all()
    assert found.periods >= periods
    assert found.warnings
