"""The connector as a command, between a real Tryton and a real service."""

import json
import re
import subprocess
import sys
import threading
from contextlib import contextmanager
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import pytest

from tests.integrations.erp import PASSWORD, SALES, WEEKS, days, money
from tests.support.servers import ROOT, clean_environment

PURCHASE, SHIPMENT = "purchase.purchase", "stock.shipment.internal"


@pytest.fixture
def run(company, service, tmp_path):
    def run(*options, status=0, tryton=company.server.url, url=service.url, **environment):
        saved = tmp_path / "request.json"
        # -S leaves only the standard library to import.
        command = [sys.executable, "-S", "-m", "integrations.tryton", tryton, url]
        command += ["--user", "planner", "--save-request", saved, *options]
        settings = {"TRYTON_PASSWORD": PASSWORD, "TRYTON_PASSWORD_FILE": "", "no_proxy": "*"}
        settings = clean_environment() | settings | environment
        done = subprocess.run(command, cwd=ROOT, env=settings, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        assert settings["TRYTON_PASSWORD"] not in done.stdout + done.stderr
        done.rows = [json.loads(line) for line in done.stdout.splitlines()]
        done.request = json.loads(saved.read_text()) if saved.exists() else None
        return done

    return run


@contextmanager
def relay(company, goes_on):
    """Tryton behind a line that loses the reply to a call unless `goes_on(method)`."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            call = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            headers = {k: v for k, v in self.headers.items() if k == "Authorization"}
            reply = client.post(f"{company.server.url}/rpc/", json=call, headers=headers)
            if goes_on(call["method"]):
                self.send_response_only(reply.status_code)
                self.end_headers()
                self.wfile.write(reply.content)

    with (
        httpx.Client(trust_env=False, timeout=60) as client,
        HTTPServer(("127.0.0.1", 0), Handler) as server,
    ):
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/erp"
        finally:
            server.shutdown()


def drafted(company):
    """Code, warehouse and quantity of every draft line in Tryton."""
    find, fields = company.erp.find, "product.code quantity"
    lines = find("purchase.line", [("purchase.state", "=", "draft")], f"{fields} warehouse.name")
    unsent = [("shipment.state", "=", "draft", SHIPMENT)]
    moves = find("stock.move", unsent, f"{fields} to_location.parent.name")
    return sorted(
        (
            row["product."]["code"],
            (row.get("warehouse.") or row["to_location."]["parent."])["name"],
            row["quantity"],
        )
        for row in lines + moves
    )


def printed(done):
    return sorted((row["key"], row["site"], row["quantity"]) for row in done.rows)


def sites_of(catalogue):
    return {
        (item["key"], site["name"]): site for item in catalogue["items"] for site in item["sites"]
    }


def on_order(done, *site):
    return sum(order["quantity"] for order in sites_of(done.request)[site]["open_orders"])


def by_hand(company):
    """The company as a request, written without the connector."""

    def dated(ago, quantity):
        return {"date": str(company.today - timedelta(days=ago)), "quantity": quantity}

    def shop(code, name, days, *returns, **stock):
        sales = [dated(7 * week, SALES[code, name] + week % 3) for week in range(WEEKS + 1)]
        return {
            "name": name,
            "source": "Depot",
            "lead_time_days": days,
            "sales": [*returns, *sales],
            **stock,
        }

    depot = {"name": "Depot", "supplier": "Acme"}
    packs = {"order_multiple": 24, "min_order": 48}
    hinge = [
        depot | packs | {"lead_time_days": 14, "on_hand": 20, "open_orders": [dated(1, 12)]},
        shop("00417", "North", 2, on_hand=8, reserved=5),
        shop("00417", "South", 3, dated(20, -1), on_hand=3),
    ]
    glue = [
        depot | {"lead_time_days": 7, "min_order": 25, "on_hand": 4},
        shop("GLUE", "North", 2, on_hand=1),
    ]
    items = [{"key": "00417", "sites": hinge}, {"key": "GLUE", "sites": glue}]
    return {"as_of": str(company.today), "items": items}


def planned(service, **request):
    reply = service.http.post("/plans", **request)
    while reply.status_code == 202:
        reply = service.http.get(f"/plans/{reply.json()['id']}")
    assert reply.status_code == 200, reply.text
    return reply.json()


def test_the_drafts_are_the_plan_of_the_company_written_by_hand(company, service, run):
    done = run()
    sent = sites_of(done.request)
    assert sent.keys() == sites_of(by_hand(company)).keys()
    for key, site in sites_of(by_hand(company)).items():
        assert {name: value for name, value in sent[key].items() if value} == site

    plan = sites_of(planned(service, json=by_hand(company)))
    orders = {key: site["order"] for key, site in plan.items()}
    assert all(orders.values())
    orders["00417", "Depot"] /= 12
    assert orders["00417", "Depot"] in range(4, 100, 2)
    assert orders["GLUE", "Depot"] >= 25
    assert drafted(company) == printed(done) == sorted((*key, n) for key, n in orders.items())

    fields = "note unit unit_price purchase"
    hinge, glue = company.erp.find("purchase.line", [("purchase.state", "=", "draft")], fields)
    assert (hinge["unit"], float(hinge["unit_price"]["decimal"])) == (company.box, 30)
    assert hinge["purchase"] == glue["purchase"]
    assert plan["00417", "Depot"]["reason"] in hinge["note"]
    item = planned(service, json=by_hand(company))["items"][0]
    (late,) = (each["message"] for each in item["warnings"] if each["code"] == "overdue-receipt")
    assert f"Check: {late}" in hinge["note"]
    notes = "".join(note["message"] for note in company.erp.find("ir.note", [], "message"))
    assert all(site["reason"] in notes for (_, name), site in plan.items() if name != "Depot")


def test_a_dry_run_writes_nothing_and_a_second_run_replaces_the_first(company, run):
    dry = run("--dry-run")
    assert drafted(company) == []
    assert run().rows == dry.rows
    first = company.ids(PURCHASE), company.ids(SHIPMENT)
    assert run("--dry-run").request == dry.request
    assert (company.ids(PURCHASE), company.ids(SHIPMENT)) == first
    assert drafted(company) == printed(run()) == printed(dry)
    assert not set(company.ids(SHIPMENT)) & set(first[1])
    assert run("--dry-run").request == dry.request


@pytest.mark.parametrize("is_processed", [False, True])
def test_what_a_buyer_took_up_is_kept_and_not_ordered_again(company, run, is_processed):
    first = run()
    purchases, shipments = company.ids(PURCHASE, ("state", "=", "draft")), company.ids(SHIPMENT)
    if is_processed:
        company.confirm(PURCHASE, purchases)
    else:
        company.call(PURCHASE, "quote", purchases)
    company.call(SHIPMENT, "wait", shipments)

    second = run()
    assert set(purchases) <= set(company.ids(PURCHASE))
    assert set(shipments) <= set(company.ids(SHIPMENT))
    for code, site, quantity in printed(first):
        units = 12 * quantity if (code, site) == ("00417", "Depot") else quantity
        assert on_order(second, code, site) == on_order(first, code, site) + units
    sent_out = sum(n for code, site, n in printed(first) if code == "00417" and site != "Depot")
    assert sites_of(second.request)["00417", "Depot"]["reserved"] == sent_out
    assert not [row for row in second.rows if row["site"] == "Depot"]


def test_a_draft_that_a_person_made_or_edited_is_kept_and_counted(company, run):
    run()
    glue = ("product", "=", company.products["GLUE"])
    company.call("purchase.line", "write", company.ids("purchase.line", glue), {"quantity": 40})
    company.purchase("GLUE", 7, company.unit, reference="basestock")
    before = company.ids(PURCHASE)
    second = run()
    assert company.ids(PURCHASE) == before
    assert on_order(second, "GLUE", "Depot") == 47
    assert "counts as ordered" in second.stderr


@pytest.mark.parametrize("cut", [f"{PURCHASE}.delete", f"{PURCHASE}.create", f"{SHIPMENT}.create"])
def test_a_failure_half_way_orders_nothing_twice(company, run, cut):
    whole = printed(run())
    with relay(company, lambda method: method != f"model.{cut}") as url:
        run(tryton=url, status=2)
    left = drafted(company)
    assert len(set(left)) == len(left)
    assert set(left) <= set(whole)
    run()
    assert drafted(company) == whole


def test_a_draft_confirmed_during_the_run_stops_it(company, run):
    run()
    shipments = company.ids(SHIPMENT)

    def buyer_steps_in(method):
        if method == f"model.{PURCHASE}.on_change":
            company.confirm(PURCHASE, company.ids(PURCHASE, ("state", "=", "draft")))
        return True

    with relay(company, buyer_steps_in) as url:
        assert "changed during the run" in run(tryton=url, status=2).stderr
    assert company.ids(PURCHASE, ("state", "=", "draft")) == []
    assert company.ids(SHIPMENT) == shipments


def test_items_that_cannot_be_ordered_are_reported_and_spoil_no_other(company, run):
    company.add_product("ORPHAN")
    company.add_product("SLOW", {"lead_time": days(100_000)})
    company.add_product("IDLE")
    company.sell_weekly("Depot", {"ORPHAN": 2, "SLOW": 2})
    company.book(company.move("IDLE", 3, "supplier", "South"))
    done = run(status=1)
    faults = [line.split(": ")[1] for line in done.stderr.splitlines() if line.startswith("Not ")]
    assert faults == ["ORPHAN", "SLOW"]
    assert {code for code, _, _ in drafted(company)} == {"00417", "GLUE"}


def test_a_purchase_line_has_the_products_taxes(company, run):
    kind = company.create("account.account.type", name="Tax", statement="balance")
    account = company.create("account.account", name="Tax", type=kind)
    accounts = {"invoice_account": account, "credit_note_account": account}
    tax = company.create(
        "account.tax",
        name="VAT",
        description="VAT",
        type="percentage",
        rate=money("0.2"),
        **accounts,
    )
    company.call(
        "product.category", "write", [company.category], {"supplier_taxes": [("add", [tax])]}
    )
    run()
    lines = company.erp.find("purchase.line", [("purchase.state", "=", "draft")], "taxes")
    assert [line["taxes"] for line in lines] == [[tax], [tax]]


def test_an_order_point_lets_one_shop_buy_for_itself(company, run):
    where = {"product": company.products["GLUE"], "location": company.warehouses["North"]}
    company.create("stock.order_point", **where, type="purchase", min_quantity=0, target_quantity=1)
    (row,) = (row for row in run().rows if row["key"] == "GLUE")
    assert (row["site"], row["from"]) == ("North", "Acme")
    assert ("GLUE", "North", row["quantity"]) in drafted(company)


def test_a_key_a_password_file_and_a_plan_that_is_not_ready(company, run, start_service, tmp_path):
    key = "k" * 32
    keyed = start_service(api_keys=key)
    assert "401" in run(url=keyed.url, status=2).stderr
    assert drafted(company) == []
    file = tmp_path / "password"
    file.write_text(f"{PASSWORD}\n")
    secrets = {"TRYTON_PASSWORD": "not-this-one", "TRYTON_PASSWORD_FILE": str(file)}
    done = run("--wait", "0", url=keyed.url, BASESTOCK_API_KEY=key, **secrets)
    assert drafted(company) == printed(done) != []
    assert re.search(r"GET.*/plans/", keyed.log)


def test_a_wrong_password_is_named_but_not_shown(run):
    assert "Check --user" in run(status=2, TRYTON_PASSWORD="not-this-one").stderr


@pytest.mark.parametrize(
    "fields",
    [
        "product/rec_name from_location/rec_name to_location/rec_name quantity unit/rec_name "
        "planned_date effective_date state.translated",
        "product/code from_location/name to_location/name internal_quantity effective_date state",
    ],
)
def test_trytons_export_of_its_moves_plans_the_same_demand(company, service, fields):
    export = httpx.get(
        f"{company.server.url}/r/base/data/stock.move",
        params={"f": fields.split()},
        auth=("planner", PASSWORD),
        trust_env=False,
    )
    assert export.status_code == 200, export.text
    request = by_hand(company)
    for item in request["items"]:
        item["sites"] = [
            {"sales": [line for site in item["sites"] for line in site.get("sales", [])]}
        ]
    files = {"sales": ("moves.csv", export.content)}
    from_file = planned(service, files=files, params={"as_of": request["as_of"]})

    def demand(plan):
        return {key: (site["forecast"], site["order"]) for (key, _), site in sites_of(plan).items()}

    assert demand(from_file) == demand(planned(service, json=request))
