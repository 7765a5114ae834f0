"""A real Tryton server on loopback, and a small company in it."""

import os
import shutil
import socket
import sqlite3
import subprocess
from contextlib import closing
from datetime import timedelta
from pathlib import Path

from integrations.tryton.rpc import Refused, Tryton, from_date, to_date
from tests.support.servers import ROOT, eventually

HOME = ROOT / Path(os.environ.get("TRYTON_HOME", "build/tryton"))
PASSWORD = "only-for-the-connector-7"
WEEKS = 16
# What each shop sells in a week, before a ripple of 0 to 2.
SALES = {("00417", "North"): 9, ("00417", "South"): 5, ("GLUE", "North"): 3}


def money(amount):
    return {"__class__": "Decimal", "decimal": str(amount)}


def days(count):
    return {"__class__": "timedelta", "seconds": count * 86_400}


class Server:
    def __init__(self, folder):
        assert (HOME / "erp.sqlite").exists(), "Run these with `make test-tryton`."
        self.database = shutil.copy(HOME / "erp.sqlite", folder)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}/erp"
        settings = folder / "trytond.conf"
        settings.write_text(
            f"[database]\nuri = sqlite://\npath = {folder}\n[web]\nlisten = 127.0.0.1:{self.port}\n"
        )
        with (folder / "trytond.log").open("w") as log:
            command = [HOME / "bin/trytond", "-c", settings, "-d", "erp"]
            self.process = subprocess.Popen(command, stdout=log, stderr=log)

    def admin(self):
        eventually(self._listens)
        return Tryton(self.url, "admin", (HOME / "password").read_text().strip())

    def _listens(self):
        assert self.process.poll() is None, "Tryton stopped; see trytond.log"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


def copy_database(source, target):
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)


class Company:
    """A depot and two shops, as a buyer who is logged in as `admin` sees and changes them."""

    def __init__(self, server):
        self.server, self.erp = server, server.admin()
        self.currency = self.create("currency.currency", name="Euro", code="EUR", symbol="€")
        party = self.create("party.party", name="Hardware")
        company = self.create("company.company", party=party, currency=self.currency)
        member = {"companies": [("add", [company])], "company": company}
        self.call("res.user", "write", [self.erp.user_id], member)
        self.erp = server.admin()
        self.today = to_date(self.call("ir.date", "today"))
        groups = self.ids(
            "res.group", ("name", "in", ["Purchase", "Sales", "Stock", "Stock Administration"])
        )
        login = {"name": "Planner", "login": "planner", "password": PASSWORD}
        self.create("res.user", **login, **member, groups=[("add", groups)])
        self._add_warehouses()
        self._add_products()
        self._add_history()

    def call(self, model, method, *arguments):
        """Accepts Tryton's warnings, such as that a move has no origin."""
        while True:
            try:
                return self.erp.call(model, method, *arguments)
            except Refused as refusal:
                if refusal.error[0] != "UserWarning":
                    raise AssertionError(refusal.error) from None
                name = refusal.error[1][0]
                self.create("res.user.warning", user=self.erp.user_id, name=name, always=True)

    def create(self, model, **values):
        return self.call(model, "create", [values])[0]

    def ids(self, model, *domain):
        return [row["id"] for row in self.erp.find(model, list(domain), "id")]

    def day(self, offset):
        return from_date(self.today + timedelta(days=offset))

    def move(self, code, quantity, start, end, **more):
        values = {"product": self.products[code], "quantity": quantity, "unit": self.unit}
        values |= {"from_location": self.places[start], "to_location": self.places[end]}
        if {start, end} & {"customer", "supplier"}:
            values |= {"unit_price": money(2), "currency": self.currency}
        return values | more

    def book(self, *moves):
        self.call("stock.move", "do", self.call("stock.move", "create", list(moves)))

    def add_product(self, code, terms=None, unit=None):
        template = self.create(
            "product.template",
            name=f"Article {code}",
            code=code,
            type="goods",
            default_uom=self.unit,
            purchasable=True,
            purchase_uom=unit or self.unit,
            salable=True,
            sale_uom=self.unit,
            account_category=self.category,
        )
        self.products[code] = self.create("product.product", template=template)
        if terms:
            prices = [("create", [{"quantity": 0, "unit_price": money(30)}])]
            offer = {"template": template, "party": self.acme, "prices": prices}
            self.create("purchase.product_supplier", **offer, **terms)

    def sell_weekly(self, warehouse, levels):
        dock = f"{warehouse} dock"
        shipments = [
            self.create(
                "stock.shipment.out",
                customer=self.customer,
                delivery_address=self.address(self.customer),
                warehouse=self.warehouses[warehouse],
                warehouse_storage=self.places[warehouse],
                warehouse_output=self.places[dock],
                effective_date=self.day(-7 * week),
                moves=[
                    (
                        "create",
                        [
                            self.move(code, level + week % 3, dock, "customer")
                            for code, level in levels.items()
                        ],
                    )
                ],
            )
            for week in range(WEEKS + 1)
        ]
        for step in ("wait", "assign_force", "pick", "pack", "do"):
            self.call("stock.shipment.out", step, shipments)

    def address(self, party):
        return self.ids("party.address", ("party", "=", party))[0]

    def purchase(self, code, quantity, unit, **more):
        line = {"product": self.products[code], "quantity": quantity, "unit": unit}
        return self.create(
            "purchase.purchase",
            party=self.acme,
            invoice_address=self.address(self.acme),
            warehouse=self.warehouses["Depot"],
            lines=[("create", [line | {"unit_price": money(30)}])],
            **more,
        )

    def confirm(self, model, ids):
        self.call(model, "write", ids, {"invoice_method": "manual"})
        for step in ("quote", "confirm", "process"):
            self.call(model, step, ids)

    def _add_warehouses(self):
        kinds = ("customer", "supplier")
        self.places = {kind: self.ids("stock.location", ("type", "=", kind))[0] for kind in kinds}
        self.warehouses = {}
        for name in ("Depot", "North", "South"):
            source = self.places.get("Depot")
            self.places[name] = self.create(
                "stock.location",
                name=f"{name} shelves",
                type="storage",
                provisioning_location=source,
            )
            dock = self.create("stock.location", name=f"{name} dock", type="storage")
            self.places[f"{name} dock"] = dock
            zones = {"input_location": dock, "output_location": dock}
            self.warehouses[name] = self.create(
                "stock.location",
                name=name,
                type="warehouse",
                storage_location=self.places[name],
                **zones,
            )
        for shop, count in (("North", 2), ("South", 3)):
            ends = {
                "warehouse_from": self.warehouses["Depot"],
                "warehouse_to": self.warehouses[shop],
            }
            self.create("stock.location.lead_time", **ends, lead_time=days(count))

    def _add_products(self):
        (unit,) = self.erp.find("product.uom", [("symbol", "=", "u")], "category")
        self.unit, self.products = unit["id"], {}
        size = {"factor": 12, "rate": round(1 / 12, 12), "rounding": 1, "digits": 0}
        self.box = self.create(
            "product.uom", name="Box", symbol="box", category=unit["category"], **size
        )
        self.category = self.create("product.category", name="Goods", accounting=True)
        self.acme = self.create("party.party", name="Acme", addresses=[("create", [{}])])
        in_boxes = {"lead_time": days(14), "quantity_rounding": 2, "quantity_minimal": 4}
        self.add_product("00417", in_boxes, self.box)
        self.add_product("GLUE", {"lead_time": days(7), "quantity_minimal": 25})

    def _add_history(self):
        moves = [self.move("00417", 1, "customer", "South", effective_date=self.day(-20))]
        left = {("00417", "Depot"): 20, ("00417", "North"): 8, ("00417", "South"): 2}
        left |= {("GLUE", "Depot"): 4, ("GLUE", "North"): 1}
        for (code, place), quantity in left.items():
            weeks = range(WEEKS + 1) if (code, place) in SALES else ()
            opening = quantity + sum(SALES[code, place] + week % 3 for week in weeks)
            moves.append(
                self.move(code, opening, "supplier", place, effective_date=self.day(-7 * WEEKS))
            )
        self.book(*moves)
        self.customer = self.create("party.party", name="Joiner", addresses=[("create", [{}])])
        for shop in ("North", "South"):
            self.sell_weekly(shop, {code: n for (code, at), n in SALES.items() if at == shop})

        late = self.purchase("00417", 1, self.box, purchase_date=self.day(-30))
        self.confirm("purchase.purchase", [late])
        address = self.address(self.customer)
        line = {"product": self.products["00417"], "quantity": 5, "unit": self.unit}
        sale = self.create(
            "sale.sale",
            party=self.customer,
            invoice_address=address,
            shipment_address=address,
            warehouse=self.warehouses["North"],
            lines=[("create", [line | {"unit_price": money(4)}])],
        )
        self.confirm("sale.sale", [sale])
        waiting = self.ids("stock.shipment.out", ("state", "=", "waiting"))
        self.call("stock.shipment.out", "assign_try", waiting)
