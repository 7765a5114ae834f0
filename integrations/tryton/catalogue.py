"""Tryton's products, with their sites and terms, as the items of a plan."""

from collections import defaultdict
from dataclasses import dataclass, field

from integrations.tryton.positions import Position, Positions
from integrations.tryton.rpc import Tryton, to_days
from integrations.tryton.units import converted, unit_fields
from integrations.tryton.warehouses import Warehouses, in_sequence
from integrations.web import Record


@dataclass
class Item:
    product: Record
    terms: Record | None  # Those of its first supplier.
    sites: dict[int, Record] = field(default_factory=dict)  # By warehouse.
    checks: list[str] = field(default_factory=list)

    @property
    def key(self) -> str:
        return str(self.product["code"] or f"#{self.product['id']}")

    def as_request(self) -> Record:
        cost = self.product["cost_price"]
        return {
            "key": self.key,
            "description": self.product["name"],
            "unit_cost": float(cost["decimal"]) if cost else None,
            "active": self.product["purchasable"],
            "sites": list(self.sites.values()),
        }


def read_items(erp: Tryton, warehouses: Warehouses, positions: Positions) -> list[Item]:
    """The goods that some warehouse sells, holds or awaits."""
    fields = (
        "sequence template product party.name lead_time_used quantity_minimal quantity_rounding"
    )
    offers = defaultdict(list)
    for row in in_sequence(
        erp.find("purchase.product_supplier", [("company", "=", erp.company)], fields)
    ):
        offers[row["template"], row["product"]].append(row)

    fields = "code name template cost_price purchasable"
    fields += f" {unit_fields('default_uom')} {unit_fields('purchase_uom')}"
    goods = [("type", "=", "goods"), ("consumable", "=", False)]
    items = []
    for product in erp.find("product.product", goods, fields):
        terms = offers[product["template"], product["id"]] + offers[product["template"], None]
        item = Item(product, terms[0] if terms else None)
        for warehouse in warehouses.active:
            if (product["id"], warehouse) in positions:
                _add_site(item, warehouse, warehouses, positions)
        if item.sites:
            items.append(item)
    return items


def _add_site(item: Item, warehouse: int, warehouses: Warehouses, positions: Positions) -> None:
    """Adds its source too."""
    if warehouse in item.sites:
        return
    position = positions.get((item.product["id"], warehouse), Position())
    item.checks += position.checks
    site = item.sites[warehouse] = {
        "name": warehouses.name(warehouse),
        "on_hand": position.on_hand,
        "reserved": position.reserved,
        "open_orders": position.open_orders,
        "sales": position.sales,
    }
    if source := warehouses.source(item.product["id"], warehouse):
        site["source"] = warehouses.name(source)
        site["lead_time_days"] = warehouses.days_between(source, warehouse)
        _add_site(item, source, warehouses, positions)
        item.sites[source]["sales"] = item.sites[source]["sales"] or None
    elif item.terms and item.product["purchasable"]:
        site |= _buying_terms(item.product, item.terms)
        if site["lead_time_days"] is None:
            item.checks.append(f"{site['supplier']} has no lead time in Tryton. Enter one.")


def _buying_terms(product: Record, terms: Record) -> Record:
    """A supplier's quantities are in the purchase unit."""
    units = product["purchase_uom."], product["default_uom."]
    multiple = converted(terms["quantity_rounding"] or units[0]["rounding"], *units)
    return {
        "supplier": terms["party."]["name"],
        "lead_time_days": to_days(terms["lead_time_used"]) if terms["lead_time_used"] else None,
        "min_order": converted(terms["quantity_minimal"] or 0, *units),
        # A unit that is bought whole, such as a box, is a pack too.
        "order_multiple": multiple if terms["quantity_rounding"] or multiple > 1 else None,
    }
