"""What each warehouse has sold, holds, has promised and awaits."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta

from integrations.tryton.ownership import PURCHASE, SHIPMENT, Drafts
from integrations.tryton.rpc import Tryton, from_date, to_date
from integrations.tryton.units import converted
from integrations.tryton.warehouses import Warehouses
from integrations.web import Record, RunFailed

_MOVE_FIELDS = "product internal_quantity from_location to_location"
_READINGS = 3


@dataclass
class Position:
    on_hand: float = 0
    reserved: float = 0
    sales: list[Record] = field(default_factory=list)
    open_orders: list[Record] = field(default_factory=list)
    checks: list[str] = field(default_factory=list)


Positions = defaultdict[tuple[int, int | None], Position]  # By product and warehouse.


def read_positions(
    erp: Tryton, warehouses: Warehouses, own: Drafts, since: date, today: date
) -> Positions:
    # Goods that are received between two calls would count twice, or not at all.
    for _ in range(_READINGS):
        pending = _pending(erp, warehouses, own, today)
        stocks = {each: _stock(erp, each, today) for each in warehouses.active}
        if pending == _pending(erp, warehouses, own, today):
            break
    else:
        raise RunFailed("Open orders kept changing while they were read. Run at a quieter time.")
    for warehouse, products in stocks.items():
        for product in products:
            pending[product["id"], warehouse].on_hand = product["quantity"]
    _add_sales(pending, erp, warehouses, since)
    return pending


def _stock(erp: Tryton, warehouse: int, today: date) -> list[Record]:
    where = {"locations": [warehouse], "stock_date_end": from_date(today)}
    rows = erp.find("product.product", [("type", "=", "goods")], "quantity", **where)
    return [row for row in rows if row["quantity"]]


def _add_sales(positions: Positions, erp: Tryton, warehouses: Warehouses, since: date) -> None:
    domain = [
        ("company", "=", erp.company),
        ("state", "=", "done"),
        ("effective_date", ">=", from_date(since)),
        [
            "OR",
            ("to_location.type", "in", ["customer", "production"]),
            ("from_location.type", "=", "customer"),
        ],
    ]
    for move in erp.find("stock.move", domain, f"{_MOVE_FIELDS} effective_date"):
        is_return = warehouses.locations[move["from_location"]]["type"] == "customer"
        warehouse = warehouses.around(move["to_location" if is_return else "from_location"])
        quantity = -move["internal_quantity"] if is_return else move["internal_quantity"]
        line = _dated(to_date(move["effective_date"]), quantity)
        positions[move["product"], warehouse].sales.append(line)


def _pending(erp: Tryton, warehouses: Warehouses, own: Drafts, today: date) -> Positions:
    positions: Positions = defaultdict(Position)

    def expect(position: Position, due: Record | None, quantity: float) -> None:
        # Tryton drops a date that is past when a purchase is confirmed.
        day = to_date(due) if due else today - timedelta(days=1)
        position.open_orders.append(_dated(day, quantity))
        if not due:
            position.checks.append("A receipt has no date in Tryton, and counts as due yesterday.")

    unsent = erp.find(SHIPMENT, [("state", "in", ["request", "draft"])], "rec_name")
    drafts = {f"{SHIPMENT},{each['id']}": each for each in unsent}
    domain = [("company", "=", erp.company), ("state", "in", ["staging", "draft", "assigned"])]
    for move in erp.find("stock.move", domain, f"{_MOVE_FIELDS} planned_date shipment"):
        start, end = (warehouses.around(move[side]) for side in ("from_location", "to_location"))
        draft = drafts.get(move["shipment"])
        if start == end or (draft and draft["id"] in own[SHIPMENT]):
            continue
        positions[move["product"], start].reserved += move["internal_quantity"]
        expect(positions[move["product"], end], move["planned_date"], move["internal_quantity"])
        if draft:
            positions[move["product"], end].checks.append(_counted("shipment", draft))

    # Until an order is processed it has lines but no moves.
    for line in _lines(erp, "purchase", ["draft", "quotation", "confirmed"], "delivery_date"):
        if line["order"]["id"] not in own[PURCHASE]:
            position = positions[line["product"], line["order"]["warehouse"]]
            if line["quantity"] < 0:
                position.reserved -= line["quantity"]
            else:
                expect(position, line["delivery_date"], line["quantity"])
            if line["order"]["state"] != "confirmed":
                position.checks.append(_counted("purchase", line["order"]))
    for line in _lines(erp, "sale", ["confirmed"], ""):
        if line["quantity"] > 0:
            positions[line["product"], line["order"]["warehouse"]].reserved += line["quantity"]
    return positions


def _lines(erp: Tryton, kind: str, states: list[str], more_fields: str) -> list[Record]:
    domain = [
        (f"{kind}.company", "=", erp.company),
        (f"{kind}.state", "in", states),
        ("type", "=", "line"),
        ("product", "!=", None),
        ("quantity", "!=", 0),
    ]
    fields = f"product quantity unit.factor product.default_uom.factor {more_fields}"
    fields += f" {kind}.warehouse {kind}.state {kind}.rec_name"
    lines = erp.find(f"{kind}.line", domain, fields)
    for line in lines:
        line["order"] = line[f"{kind}."]
        stock_unit = line["product."]["default_uom."]
        line["quantity"] = converted(line["quantity"], line["unit."], stock_unit)
    return lines


def _dated(day: date, quantity: float) -> Record:
    return {"date": day.isoformat(), "quantity": quantity}


def _counted(kind: str, order: Record) -> str:
    name = f"{order['rec_name']} (id {order['id']})"  # A draft may have no number yet.
    return f"The unconfirmed {kind} {name} counts as ordered. Confirm or cancel it."
