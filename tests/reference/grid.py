"""Every physical state of a chain within given bounds, and one period's recursion over them.

An array over the grid has the axes: demand state; then, for each stage from the customer up,
its stock and one axis per period of its pipeline, next arrival first.

The bounds change the problem in two ways. Backlog below `floor` is forgotten, and no order may
lift a stage's stock plus pipeline above its ceiling.
"""

import functools
import itertools

import numpy as np


class Grid:
    def __init__(self, chain, floor, ceilings, slots):
        self.chain, self.floor = chain, floor
        self.x1 = np.arange(floor, ceilings[0] + 1)
        ranges, self.axes = [np.arange(chain.states)], []
        for stage, lead in enumerate(chain.leads):
            self.axes.append(len(ranges))
            ranges.append(np.arange(ceilings[stage] + 1) if stage else self.x1)
            ranges += [np.arange(slots[stage] + 1)] * lead
        self.shape = tuple(map(len, ranges))
        if np.prod(self.shape) > 30_000_000:
            raise ValueError(f"a grid of {self.shape} is too large for brute force")

        amounts = np.ix_(*ranges)
        self.outside = np.zeros(self.shape, dtype=bool)
        self.holding = 0.0
        senders = [*chain.holding[1:], 0.0]
        for stage, axis in enumerate(self.axes):
            pipeline = sum(amounts[axis + 1 : axis + 1 + chain.leads[stage]])
            self.outside |= amounts[axis] + pipeline > ceilings[stage]
            self.holding = self.holding + senders[stage] * pipeline
            if stage:
                self.holding = self.holding + chain.holding[stage] * amounts[axis]
        self.falls = [[self._fall(mass) for mass in demand.masses] for demand in chain.demands]

    def _fall(self, mass):
        """How demand moves x1, as a matrix, and stage 1's expected cost at the period's end."""
        rows = np.arange(len(self.x1))
        matrix, cost = np.zeros((len(rows), len(rows))), np.zeros(len(rows))
        for demand, chance in enumerate(mass):
            matrix[rows, np.maximum(rows - demand, 0)] += chance
            left = self.x1 - demand
            cost += chance * np.maximum(self.chain.holding[0] * left, -self.chain.backorder * left)
        return matrix, cost[:, None]

    def before_demand(self, following, period, discount):
        """The cost from the moment when shipments have moved, given next period's values."""
        which = (period - 1) % len(self.falls)
        demand = self.chain.demands[which]
        values = np.where(self.outside, 0.0, following).reshape(*self.shape[:2], -1)
        if not demand.moves_first:
            values = _mixed(demand.transitions, values)
        for state, (matrix, cost) in enumerate(self.falls[which]):
            values[state] = discount * (matrix @ values[state]) + cost
        if demand.moves_first:
            values = _mixed(demand.transitions, values)
        values = values.reshape(self.shape) + self.holding
        values[self.outside] = np.inf
        return values

    def before_orders(self, values):
        """The least over all orders, as nested minima.

        Stage 1 draws first, then stage 2, and so on, so none can ship what has just arrived.
        """
        for stage in reversed(range(len(self.axes))):
            values = self._least_over_order(values, stage)
        return values

    def _least_over_order(self, values, stage):
        axis, lead = self.axes[stage], self.chain.leads[stage]
        lands, source = axis + lead, axis + lead + 1
        if stage == len(self.axes) - 1:
            values, most = values[..., None], self.shape[lands] - 1
        else:
            most = min(self.shape[lands], self.shape[source]) - 1
        lead_in = (slice(None),) * lands
        best = values[(*lead_in, slice(0, 1) if lead else slice(None))].copy()
        for order in range(1, int(min(most, self.chain.capacities[stage])) + 1):
            if not self.chain.allows(stage, order):
                continue
            taken = order if source < len(self.shape) else 0
            before = slice(0, 1) if lead else slice(0, -order)
            after = slice(order, order + 1) if lead else slice(order, None)
            here = best[(*lead_in, before, slice(taken, None))]
            there = values[(*lead_in, after, slice(0, -taken or None))]
            np.minimum(here, there + self.chain.fixed_costs[stage], out=here)
        if lead:
            stock, arriving = np.ix_(range(self.shape[axis]), range(self.shape[axis + 1]))
            # Only states outside the bounds are clipped.
            best = best.take(stock + arriving, axis=axis, mode="clip")
        return best.reshape(self.shape)

    def index(self, state, stock, pipelines):
        places = itertools.chain(*([x, *line] for x, line in zip(stock, pipelines, strict=True)))
        x1, *rest = places
        return (state - 1, x1 - self.floor, *rest)

    def outcomes(self, state, stock, pipelines):
        """Every order that is possible within the bounds, and the index that it leads to."""
        choices = []
        for stage, axis in enumerate(self.axes):
            lead = self.chain.leads[stage]
            most = min(self.chain.capacities[stage], self.shape[axis + lead] - 1)
            sizes = range(min([most, *stock[stage + 1 : stage + 2]]) + 1)
            choices.append(np.array([size for size in sizes if self.chain.allows(stage, size)]))
        orders = [order.ravel() for order in np.meshgrid(*choices, indexing="ij")]
        lines = [[*line, order] for line, order in zip(pipelines, orders, strict=True)]
        shipped = [0, *orders[:-1]]
        stock = [x + line[0] - out for x, line, out in zip(stock, lines, shipped, strict=True)]
        index = np.broadcast_arrays(*self.index(state, stock, [line[1:] for line in lines]))
        fits = functools.reduce(np.logical_and, map(np.less, index, self.shape))
        return np.column_stack(orders)[fits], tuple(place[fits] for place in index)


def _mixed(transitions, values):
    return values if len(values) == 1 else np.tensordot(transitions, values, axes=1)
