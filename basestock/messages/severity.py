"""Which warnings mean that an order may be wrong unless the planner acts. All others are `info`."""

from solver.hosting import Message

_SERIOUS = frozenset(
    {
        # The stock and what is on order
        "stock-unknown",
        "shortfall",
        "overdue-receipt",
        "late-receipt",
        "receipt-after-stock-out",
        "key-repeated",
        "cut-by-max-stock",
        # The demand
        "history-gap",
        "future-sales",
        "sales-not-counted",
        "short-history",
        "sales-stopped",
        "out-of-stock-now",
        "demand-above-capacity",
        "resource-lacks-items",
        "resource-overloaded",
        "rationed",
        "target-out-of-reach",
        # The solve
        "fixed-cost-against-assumed",
        "source-cost-against-assumed",
        "coarse-unit",
        "unit-above-spread",
        "target-at-source",
        "order-lasts-years",
        "orders-by-rule-of-thumb",
        # The files
        "not-in-item-file",
        "figures-unused",
        "forecast-may-be-stock",
        "site-not-in-item-file",
        "sites-disagree",
        "mixed-units",
        "history-ends-early",
        "long-gap",
        "heavy-returns",
        "quantity-may-be-money",
        "all-outflows-counted",
        "itemless-lines-skipped",
        "second-run-of-periods",
        "similar-codes",
        "codes-shortened",
        "error-cells",
        "likely-sales-skipped",
        "second-quantity",
        "marked-lines-counted",
        "blank-status-counted",
        "unknown-kinds-counted",
        "credit-notes-netted",
        "duplicate-lines",
        "item-column-guessed",
        "measures-differ",
        "stock-in-packs",
        "on-order-and-in-transit",
        "blocked-subtracted",
        "same-on-each-row",
    }
)


def is_serious(warning: str) -> bool:
    return isinstance(warning, Message) and warning.code in _SERIOUS
