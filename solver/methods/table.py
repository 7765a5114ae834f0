"""What the methods that tabulate orders have in common."""

from abc import abstractmethod

from solver.arrays import Ints
from solver.chain.chain import Chain, Stock, positions
from solver.chain.process import When
from solver.methods.solution import Estimate, Solution, orders_by_levels


class TableSolution(Solution):
    """Its `orders` raise OutOfReachError for a state that the table cannot grow to."""

    lower_levels: Ints  # of the stages below the gate, by phase, state and stage

    @abstractmethod
    def nearest(self, stock: Stock) -> Stock:
        """A state in the table as first solved, with no more stock in any slot above the gate."""

    @abstractmethod
    def cost_of_moving(self, stock: Stock, moving: Stock, when: When) -> float:
        """The cost from `stock`, less the holding cost that is not in `moving`."""

    def rule_of_thumb(self, stock: Stock, when: When) -> list[int]:
        """The orders of the nearest state in the table, less the stock that it leaves out."""
        near, effective_capacities = self.nearest(stock), self.chain.effective_capacities
        orders = self.orders(near, when, build=False).orders
        for stage, (real, seen) in enumerate(zip(positions(stock), positions(near), strict=True)):
            orders[stage] = max(orders[stage] - max(real - seen, 0), 0)
            flow = effective_capacities[stage]
            if real < 0 and stage > self.chain.gate and flow and self.chain.narrows_at(stage):
                # A bottleneck whose whole stock would not fill the backlog has no time to lose.
                orders[stage] = min(flow, stock[stage + 1][0]) if stage + 1 < len(stock) else flow
        return orders

    def orders_below(self, stock: Stock, when: When) -> list[int]:
        unlimited = [None] * self.chain.gate
        return orders_by_levels(self.lower_levels[when].tolist(), stock, unlimited, unlimited)

    def periods_to_move(self, when: When) -> int:
        """A unit that takes longer than this to reach the gate changes no cost that counts."""
        return int(min(self.chain.periods_that_count(when.phase), 1e18)) + self.chain.slots

    def cost(self, stock: Stock, when: When) -> Estimate:
        chain = self.chain
        moving = cut_upstream(chain, stock, self.periods_to_move(when))
        idle = 0.0
        for stage, (whole, cut) in enumerate(zip(positions(stock), positions(moving), strict=True)):
            lead_time = chain.lead_times[stage]
            rate = chain.echelon_holding[stage] * chain.discount**lead_time
            idle += (whole - cut) * rate * chain.annuity(when.phase + lead_time)
        return Estimate(self.cost_of_moving(stock, moving, when) + idle)


def cut_upstream(chain: Chain, stock: Stock, periods: int) -> Stock:
    """Of the stock above the gate, only the first units: those it can pass in so many periods."""
    room = periods * (chain.capacities[chain.gate] or 0)
    kept = list(stock[: chain.gate + 1])
    for slots in stock[chain.gate + 1 :]:
        quantities = []
        for quantity in slots:
            quantities.append(min(quantity, room))
            room -= quantities[-1]
        kept.append(tuple(quantities))
    return tuple(kept)
