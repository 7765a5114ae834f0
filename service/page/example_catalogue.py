"""An invented hardware business for the page's example. Its dates run up to the day given."""

import csv
import io
import math
import random
from collections.abc import Iterable
from datetime import date, timedelta

_WEEKS = 80
# By supplier: the lead time in days, and each item's name, weekly sales, cost and pack.
_RANGE = {
    ("Fastener Works", 14): [
        ("Wood screw 4 x 40, box", 64, 3.1, 20),
        ("Wood screw 5 x 60, box", 38, 4.6, 20),
        ("Wall plug 8 mm, bag", 51, 1.4, 50),
        ("Coach bolt M10", 17, 0.6, 100),
    ],
    ("Door Fittings", 21): [
        ("Butt hinge 75 mm", 26, 2.4, 12),
        ("Shelf bracket", 33, 1.9, 24),
        ("Gate latch", 7, 6.8, 6),
        ("Mortice lock", 2, 18.5, 1),
    ],
    ("Paint Supply", 7): [
        ("Masking tape", 44, 1.2, 36),
        ("Wall paint, white, 5 l", 15, 16.0, 4),
        ("Brush 50 mm", 12, 2.7, 10),
        ("Wood stain, 1 l", 5, 9.4, 6),
    ],
}
_SHOPS = {"North shop": 0.65, "South shop": 0.35}
_STOCK = (
    "Item,Description,Site,Source,Supplier,On hand,On order,Expected,Lead time (days),"
    "Pack size,Cost"
)


def example_catalogue(today: date) -> dict[str, str]:
    """The sales and the stock list, as CSV."""
    chance, sales, stock = random.Random(7), list[Iterable[object]](), list[Iterable[object]]()
    items = [(*terms, *item) for terms, each in _RANGE.items() for item in each]
    for number, (supplier, days, name, mean, cost, pack) in enumerate(items):
        code, has_shops = f"H-{101 + number}", number % 4 == 0
        for site, share in (_SHOPS if has_shops else {"Depot": 1.0}).items():
            for week in range(_WEEKS):
                rate = share * mean * (1 + 0.2 * math.sin(2 * math.pi * week / 52))
                sold = max(round(chance.gauss(rate, 1.3 * math.sqrt(rate))), 0)
                sales.append((today - timedelta(7 * (_WEEKS - week) - 6), code, site, sold))
            if has_shops:
                stock.append(
                    (code, name, site, "Depot", "", int(share * mean * 0.7), "", "", 2, "", cost)
                )
        on_hand = int(mean * (days / 7 + 1) * chance.uniform(0.5, 1.3))
        due = today + timedelta(days + 20 if number == 5 else days // 2)
        coming = (pack * math.ceil(mean / pack), due) if number % 3 == 2 else ("", "")
        stock.append((code, name, "Depot", "", supplier, on_hand, *coming, days, pack, cost))
    return {"sales": _csv("Date,Item,Site,Quantity", sales), "items": _csv(_STOCK, stock)}


def _csv(header: str, rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([header.split(","), *rows])
    return text.getvalue()
