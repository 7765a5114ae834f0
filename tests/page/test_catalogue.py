"""The week's ordering, from two files to each supplier's list."""

import csv
import io
import json
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

MARKUP = "<img src=x onerror=alert(1)>"
STOCK = f"""Item,Description,Supplier,On hand,Lead time (days),Pack size,Cost,Blocked
A1,Hinge,Acme,10,14,12,2,0
B2,{MARKUP},Acme,900,14,,1,0
C3,Latch,Bolt & Co,5,7,,3,0
D4,Knob,Bolt & Co,9,7,,3,4
"""
DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const text of files) dataTransfer.items.add(new File([text], "export.csv"));
  dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""


def sales(status="Shipped"):
    days = [date.today() - timedelta(7 * week + 1) for week in range(30)]
    lines = [
        f"{day},{code},{18 + (week * 7) % 5},{status if week == 3 else 'Shipped'}"
        for week, day in enumerate(days)
        for code in ("A1", "B2", "C3", "D4")
    ]
    return "\n".join(["Date,SKU,Qty,Status", *lines])


def file(text):
    return {"name": "export.csv", "mimeType": "text/csv", "buffer": text.encode()}


def codes(page):
    return page.locator(".opener b")


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=name, exact=True).click()
    return download.value.path().read_bytes()


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


@pytest.fixture
def page(visit, service):
    page = visit(service.url + "/").page
    page.evaluate("localStorage.clear()")
    return page


@pytest.fixture
def planned(page):
    page.evaluate(DROP, [STOCK, sales()])  # in the wrong order
    expect(codes(page)).to_have_text(["D4", "A1", "C3"])
    return page


def test_the_table_shows_the_services_orders_and_filters_them(planned, service):
    plan = service.http.get("/plans/" + planned.url.partition("#plan=")[2]).json()
    orders = {item["key"]: item["sites"][0]["order"] for item in plan["items"]}
    expect(planned.get_by_label("Order of A1")).to_have_value(str(orders["A1"]))
    expect(planned.locator(".group", has_text="Acme")).to_contain_text(f"{2 * orders['A1']:.2f}")
    planned.click("#show-check")
    expect(codes(planned)).to_have_text(["D4"])
    planned.click("#show-all")
    planned.uncheck("#grouped")
    planned.click("#sort-stock")
    expect(codes(planned)).to_have_text(["D4", "C3", "A1", "B2"])
    planned.fill("#search", "onerror")
    expect(planned.locator(".opener")).to_have_text([f"B2 {MARKUP}"])


def test_an_edit_by_keyboard_is_checked_survives_a_reload_and_is_downloaded(planned):
    planned.get_by_label("Order of A1").fill("30")
    planned.keyboard.press("Enter")
    expect(planned.get_by_label("Order of C3")).to_be_focused()
    expect(planned.locator(".notices .error")).to_have_text(
        "It comes in packs of 12: order 24 or 36."
    )
    planned.reload()
    expect(planned.get_by_label("Order of A1")).to_have_value("30")
    (row,) = rows_of(downloaded(planned, "Acme as csv"))
    assert (row["item"], row["order"], row["order_value"]) == ("A1", "30", "60")
    assert "packs of 12" in row["check"]
    book = CalamineWorkbook.from_filelike(io.BytesIO(downloaded(planned, "Download orders (xlsx)")))
    assert book.sheet_names == ["Acme", "Bolt & Co", "Notes"]

    planned.get_by_label("Order of A1").fill("1,5")
    planned.keyboard.press("Enter")
    expect(planned.locator(".notices")).to_contain_text(["Not changed."])
    expect(planned.get_by_label("Order of A1")).to_have_value("30")


def test_a_row_opens_to_its_reason_and_charts_and_takes_changes(planned):
    order = planned.get_by_label("Order of C3")
    before = int(order.input_value())
    planned.get_by_role("button", name="C3 Latch").press("Enter")
    expect(planned.locator(".reason")).to_contain_text(f"Order {before}:")
    expect(planned.locator(".charts .js-plotly-plot")).to_have_count(2)
    planned.get_by_label("Free stock", exact=True).fill("15")
    planned.keyboard.press("Enter")
    expect(order).to_have_value(str(before - 10))
    planned.get_by_role("button", name="Undo my changes").click()
    expect(order).to_have_value(str(before))


def test_a_question_is_asked_beside_the_first_rows_and_only_once(page):
    page.set_input_files("#sales", file(STOCK))
    page.click("#plan")
    expect(page.locator("#files .error")).to_contain_text("That is a stock list")
    page.set_input_files("#sales", file(sales("Limbo")))
    page.click("#plan")
    expect(page.locator(".preview th")).to_have_text(["Date", "SKU", "Qty", "Status"])
    page.locator(".question button").first.click()
    expect(codes(page)).to_have_count(3)
    page.click("#change")
    page.click("#plan")
    expect(page.locator("#result")).to_be_visible()


def test_ten_thousand_items_are_drawn_as_they_are_scrolled_to(planned, service):
    plan = service.http.get("/plans/" + planned.url.partition("#plan=")[2]).json()
    plan["items"] = [plan["items"][0] | {"key": f"K{n}"} for n in range(10_000)]
    table = "await import('./static/planner/catalogue/table.js')"
    script = f"async (plan) => ({table}).showPlan(JSON.parse(plan))"
    planned.evaluate(script, json.dumps(plan))
    assert 50 < codes(planned).count() < 300
    planned.fill("#search", "k9876")
    expect(codes(planned)).to_have_text(["K9876"])


def test_the_example_works_with_a_key_on_a_narrow_screen(visit, start_service):
    page = visit(start_service(api_keys="open-sesame").url + "/", 380).page
    page.click("#example")
    page.fill("#key", "open-sesame")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="H-101").first.click(timeout=90_000)
    expect(page.locator(".detail .preview td:first-child")).to_have_count(3)
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert {row["source"] for row in rows_of(downloaded(page, "From Depot as csv"))} == {"Depot"}


def test_old_and_lost_links(visit, service):
    page = visit(f"{service.url}/#plan={'0' * 32}").page
    expect(page.locator("#files .error")).to_contain_text("no longer kept")
    page.goto(f"{service.url}/#policy={'0' * 32}")
    expect(page).to_have_url(f"{service.url}/explorer#policy={'0' * 32}")
