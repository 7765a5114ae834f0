"""The columns of an item file, by the names that people give them."""

import difflib
import re
from typing import NamedTuple

from basestock.files.tables.cells import names, plain, words_of
from basestock.messages import items as messages
from solver import InputError
from solver.hosting import MAX_STAGES, quoted

_NAMES = {
    "stock": "stock, x, on hand, onhand stock, stock on hand, qty on hand, quantity on hand, soh,"
    "on hand qty, on hand quantity, in stock, current stock, inventory, stock qty, quantity, qty,"
    "unrestricted, balance qty, actual qty, bestand, lagerbestand",
    "in_transit": "in transit, transit, in transit qty, qty in transit, stock in transit, on order,"
    "qty on order, quantity on order, on order qty, incoming, open orders, open po, ordered qty,"
    "qty on purch order, open po qty, open order qty, open purchase orders, unterwegs,"
    "bestellbestand",
    "holding_cost": "holding cost, holding costs, holding, carrying cost, storage cost,lagerkosten",
    "capacity": "capacity, max order, maximum order, max order qty, maximum order quantity,"
    "kapazitat",
    "lead_time": "lead time, lt, delivery time, lieferzeit, wiederbeschaffungszeit",
    "backlog": "backlog, backorders, backordered, backorder qty, ruckstand",
    "backorder_cost": "backorder cost, backlog cost, shortage cost, stockout cost, penalty cost",
    "fill_rate": "fill rate, target fill rate, fill rate target, service level, service target,"
    "target service level, service level target, servicegrad, lieferbereitschaft",
    "unit": "unit",
    "order_multiple": "order multiple, multiple, pack, pack size, pack qty, pack quantity,"
    "case size, case pack, case qty, multiple quantity, rounding value, rundungswert",
    "min_order": "min order, minimum order, moq, min order qty, min order quantity,"
    "minimum order qty, minimum order quantity, minimum lot size, mindestbestellmenge",
    "fixed_cost": "fixed cost, fixed costs, order cost, ordering cost, fixed order cost,"
    "cost order, setup cost, bestellkosten",
    "reserved": "reserved, reserved qty, qty reserved, reserved quantity, reserved stock,"
    "allocated, allocated qty, qty allocated, committed, committed qty, qty committed, reserviert",
    "max_stock": "max stock, maximum stock, max stock level, maximum stock level,"
    "maximum inventory, max inventory, hochstbestand",
}
# A name that is only like one of these is no misspelling, and of two columns the surer is taken.
_LOOSE_NAMES = {
    "outgoing": "outgoing, outgoing qty, outgoing quantity, qty on sales order, on sales order",
    "free": "free to use, free to use quantity, free stock, free qty, available, available qty,"
    "qty available, quantity available, available quantity, available stock, verfugbar",
    "projected": "forecasted, forecasted quantity, forecasted qty, projected qty",
    "forecast": "demand forecast, sales forecast, forecast demand, absatzprognose, forecast",
    "group": "group, product group, item group, material group, category, product category,"
    "item category, item category code, family, product family, warengruppe",
    "expected": "expected arrival, expected date, expected receipt date, expected delivery date,"
    "expected delivery, expected, arrival date, eta, due date, due, delivery date, scheduled date,"
    "required by, liefertermin, lieferdatum",
    "site": "site, warehouse, warehouse code, plant, werk, store, branch, location code, location",
    "source": "source, source site, source warehouse, supplied by, supplied from, resupply from,"
    "supplying plant, supplying warehouse, replenish from, transfer from code",
    "description": "description, item description, material description, product description,"
    "item name, product name, name, bezeichnung, beschreibung, materialkurztext",
    "supplier": "supplier, supplier name, vendor, vendor name, default supplier, preferred vendor,"
    "supplier code, supplier no, vendor no, lieferant",
    "unit_cost": "cost, purchase price, cost price, standard cost, last direct cost, average cost,"
    "valuation rate, standard price, einkaufspreis, einstandspreis",
    "active": "active, is active, enabled, aktiv",
    "discontinued": "discontinued, inactive, disabled, obsolete, archived, auslaufartikel",
    "status": "item status, product status, status",
}
_STRICT = {name: field for field, listed in _NAMES.items() for name in names(listed)}
_LOOSE = {plain(n): field for field, listed in _LOOSE_NAMES.items() for n in listed.split(",")}
_FIELDS = _STRICT | _LOOSE
ORDER_RULES = ("order_multiple", "min_order", "fixed_cost")
STOCK_FIELDS = ("stock", "reserved", "outgoing", "free", "projected")
STAGE_TERMS = ("holding_cost", "capacity", "lead_time", "max_stock", *ORDER_RULES)
STAGE_FIELDS = (*STOCK_FIELDS, "in_transit", "expected", *STAGE_TERMS)
TEXT_FIELDS = ("site", "source", "description", "supplier", "group")
STATE_FIELDS = ("active", "discontinued", "status")
DAYS = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
_TIME_WORDS = {
    "day": "day days daily d tage",
    "week": "week weeks weekly wk wks woche wochen",
    "month": "month months monthly monat monate",
    "year": "year years yearly annual yr jahr",
}
_TIMES = {word: time for time, words in _TIME_WORDS.items() for word in words.split()}
_NEEDS = {"source": "site", "expected": "in_transit"}
_TIMED = ("lead_time", "holding_cost", "backorder_cost", "capacity")
_FILLERS = {
    "stage",
    "stufe",
    "pro",
    "at",
    "per",
    "period",
    "periods",
    "pcs",
    "ea",
    "eur",
    "usd",
    "gbp",
}
_TELLING = re.compile(
    r"stock|hand|invent|avail|bestand|lager|qty|quantit|menge|transit|order|\bpo\b|bestell|lead"
    r"|liefer|capac|kapaz|\bmax|\bmin|moq|service|fill|target|holding|pack|warehouse|\bdc\b"
    r"|reserv|alloc|commit|outgoing|block|expired|quarantin|damaged|forecast"
)


class Column(NamedTuple):
    field: str
    stage: int  # 0 for a field of the whole item
    time: str | None = None  # as in `Lead time (days)` and `Holding cost per year`


def column_of(name: str) -> Column | None:
    rest, stage, time = _parts(name)
    if not (field := _FIELDS.get(rest)) or (time and field not in _TIMED):
        return None
    if field not in STAGE_FIELDS:
        return None if stage else Column(field, 0, time)
    return Column(field, stage or 1, time) if stage <= MAX_STAGES else None


def may_bear_on_orders(name: str) -> bool:
    """Of a column that is not known: `Warehouse stock` may, and `Price` does not."""
    return bool(_TELLING.search(" ".join(words_of(name))))


def find_columns(header: list[str], item_at: int) -> tuple[dict[int, Column], list[str]]:
    """By position; and the names that mean nothing here. A misspelt one is refused."""
    columns: dict[int, Column] = {}
    ignored = []
    for at, name in enumerate(header):
        if at == item_at or not name:
            continue
        if (column := column_of(name)) is None:
            if near := difflib.get_close_matches(_parts(name)[0], _STRICT, n=1, cutoff=0.86):
                raise InputError.at(
                    "file", messages.MISSPELT_COLUMN(column=quoted(name), nearest=_FIELDS[near[0]])
                )
            ignored.append(name)
            continue
        if "%" in name and column.field in _LOOSE_NAMES:
            ignored.append(name)
            continue
        if "%" in name and column.field != "fill_rate":
            raise InputError.at("file", messages.PERCENTAGE_COLUMN(column=quoted(name)))
        other = next((other for other, taken in columns.items() if taken[:2] == column[:2]), None)
        if other is None:
            columns[at] = column
        elif column.field in _LOOSE_NAMES:
            surer, rival = sorted((other, at), key=lambda c: [*_LOOSE].index(_parts(header[c])[0]))
            columns[surer] = columns.pop(other)
            ignored.append(header[rival])
        else:
            first, second = quoted(header[other]), quoted(name)
            message = messages.COLUMN_REPEATED(first=first, second=second, field=column.field)
            raise InputError.at("file", message)
    found = {column[:2] for column in columns.values()}
    for at, (field, stage, _) in list(columns.items()):
        if field in _NEEDS and (_NEEDS[field], stage) not in found:
            ignored.append(header[at])
            del columns[at]
    return columns, ignored


def _parts(name: str) -> tuple[str, int, str | None]:
    text = " ".join(words_of(name))
    words = re.sub(r"\b(?:per unit|in units|units)\b|\bin (?=days|weeks|months)", "", text).split()
    if "cost" in words:
        words = [word for word in words if word not in ("unit", "and")]
    stage = next((word for word in words if word.isdecimal() and int(word)), "0")
    time = next((_TIMES[word] for word in words if word in _TIMES), None)
    rest = [w for w in words if w not in _FILLERS and w not in _TIMES and (w != stage or w == "0")]
    if _FIELDS.get("".join(rest)) == "fixed_cost" and (time or re.search(r"\bunits?\b", text)):
        return "", 0, None  # `Order cost per unit` is a price, and no cost of placing an order.
    return "".join(rest), int(stage), time
