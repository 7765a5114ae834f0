"""What the methods that tabulate orders have in common."""

from abc import abstractmethod

from solver.chain import Chain, Stock
from solver.methods.solution import Solution


class TableSolution(Solution):
    """Its `orders` raise OutOfReachError for a state that the table cannot grow to."""

    @abstractmethod
    def nearest(self, stock: Stock) -> Stock:
        """A state in the table as first solved, with no more stock in any slot above the gate."""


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
