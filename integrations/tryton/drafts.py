"""A plan's orders as draft purchases and internal shipments."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from integrations.tryton.catalogue import Item
from integrations.tryton.ownership import PURCHASE, REFERENCE, SHIPMENT, Drafts, delete_drafts
from integrations.tryton.rpc import Tryton, from_date
from integrations.tryton.units import converted, writable
from integrations.tryton.warehouses import Warehouses
from integrations.web import Record


@dataclass
class Order:
    item: Item
    warehouse: int
    site: Record  # As the plan has it.
    checks: list[str]

    @property
    def source(self) -> str | None:
        return self.item.sites[self.warehouse].get("source")

    @property
    def unit(self) -> Record:
        return dict(self.item.product["default_uom." if self.source else "purchase_uom."])

    @property
    def quantity(self) -> float:
        exact = converted(self.site["order"], self.item.product["default_uom."], self.unit)
        return writable(exact, self.unit)

    @property
    def note(self) -> str:
        return "\n".join([self.site["reason"], *(f"Check: {each}" for each in self.checks)])

    def as_line(self) -> Record:
        product = self.item.product["id"]
        return {"product": product, "quantity": self.quantity, "unit": self.unit["id"]}


def replace_drafts(
    erp: Tryton, warehouses: Warehouses, old: Drafts, orders: list[Order], today: date
) -> None:
    """The old go first, and each new one is tagged as it is made, so a failure doubles nothing."""
    bought, moved = defaultdict(list), defaultdict(list)
    for order in orders:
        if start := warehouses.provisioning(order.item.product["id"], order.warehouse):
            moved[start, warehouses.storage(order.warehouse), order.site["due"]].append(order)
        elif order.item.terms:
            bought[order.item.terms["party."]["id"], order.warehouse].append(order)
    purchases = [_purchase(erp, *key, lines) for key, lines in bought.items()]
    shipments = [_shipment(erp, *key, lines, today) for key, lines in moved.items()]

    delete_drafts(erp, old)
    erp.call(PURCHASE, "create", purchases)
    ids = erp.call(SHIPMENT, "create", shipments)
    # A move has no field for text.
    notes = [
        {
            "resource": f"{SHIPMENT},{id_}",
            "message": "\n\n".join(f"{order.item.key}: {order.note}" for order in lines),
        }
        for id_, lines in zip(ids, moved.values(), strict=True)
    ]
    erp.call("ir.note", "create", notes)


def _purchase(erp: Tryton, party: int, warehouse: int, orders: list[Order]) -> Record:
    header = {"company": erp.company, "party": party, "warehouse": warehouse}
    header |= _filled(erp, PURCHASE, header | {"lines": []}, "party")
    lines = []
    for order in orders:
        assert order.item.terms
        line = order.as_line() | {"type": "line", "product_supplier": order.item.terms["id"]}
        filled = _filled(erp, "purchase.line", line | {"purchase": header, "taxes": []}, "product")
        taxes = [tax["id"] for _, tax in filled.get("taxes", {}).get("add", [])]
        priced = {"unit_price": filled.get("unit_price"), "taxes": [("add", taxes)]}
        lines.append(line | priced | {"note": order.note})
    return header | {"reference": REFERENCE, "lines": [("create", lines)]}


def _filled(erp: Tryton, model: str, values: Record, entered: str) -> Record:
    """What Tryton's form fills in when a person enters that field: addresses, prices, taxes."""
    changes = erp.call(model, "on_change", values | {"id": -1}, [entered])
    return {name: value for name, value in changes.items() if not name.endswith(".")}


def _shipment(
    erp: Tryton, start: int, end: int, due: str, orders: list[Order], today: date
) -> Record:
    route = {
        "company": erp.company,
        "from_location": start,
        "to_location": end,
        "planned_date": from_date(date.fromisoformat(due)),
    }
    moves = [("create", [route | order.as_line() for order in orders])]
    return route | {"reference": REFERENCE, "planned_start_date": from_date(today), "moves": moves}
