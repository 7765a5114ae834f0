import csv
import io
import subprocess
import sys
import zipfile
from datetime import date, timedelta

import pytest

import basestock
from tests.support.plans import without_id
from tests.support.servers import ROOT, clean_environment

SALES = "item,date,quantity\n" + "".join(
    f"{key},{date(2026, 6, 1) + timedelta(weeks=week)},{size + week % 4}\n"
    for key, size in (("007", 9), ("=1+1", 30))
    for week in range(31)
)
ITEMS = "item;stock;holding_cost\n007;4;1,500\n=1+1;11;2,250\n"
QUERY = {"as_of": "2027-01-04", "fill_rate": "98%", "lead_time": "2", "items_decimal": "comma"}


def post(service, query=QUERY, **texts):
    files = {name: (f"{name}.csv", text.encode()) for name, text in texts.items()}
    return service.http.post("/plans", params=query, files=files)


@pytest.mark.parametrize(("exact", "optimality"), [(False, "approximate"), (True, "exact")])
def test_exact_is_asked_for_at_each_door(service, tmp_path, exact, optimality):
    items = "item,stock,capacity,backorder_cost,stock2,lead_time2\n007,4,14,9,5,2\n"
    reply = post(
        service, {"as_of": "2027-01-04", "exact": str(exact).lower()}, sales=SALES, items=items
    )
    read = basestock.read_sales(SALES.encode()), basestock.read_items(items.encode())
    assert basestock.plan(*read, as_of="2027-01-04", exact=exact).items[0].optimality == optimality
    assert reply.json()["items"][0]["optimality"] == optimality
    (tmp_path / "s.csv").write_text(SALES)
    (tmp_path / "i.csv").write_text(items)
    command = [sys.executable, "-m", "service", "plan", tmp_path / "s.csv", tmp_path / "i.csv"]
    command += ["--as-of=2027-01-04", *["--exact"] * exact]
    printed = subprocess.check_output(command, cwd=ROOT, env=clean_environment()).decode()
    assert next(csv.DictReader(io.StringIO(printed)))["optimality"] == optimality


def test_the_route_the_library_and_the_command_agree(service, tmp_path):
    reply = post(service, sales=SALES, items=ITEMS)
    expected = basestock.plan(
        basestock.read_sales(SALES.encode()),
        basestock.read_items(ITEMS.encode(), decimal="comma"),
        as_of="2027-01-04",
        defaults={"fill_rate": 0.98, "lead_time": 2},
    )
    assert without_id(reply) == expected.model_dump(mode="json")
    path = f"/plans/{reply.json()['id']}"
    assert post(service, items=ITEMS, sales=SALES).json()["id"] == reply.json()["id"]
    assert post(service, sales=SALES, items=ITEMS + "\n").json()["id"] != reply.json()["id"]

    files = [tmp_path / "sales.csv", tmp_path / "items.csv"]
    for file, text in zip(files, (SALES, ITEMS), strict=True):
        file.write_text(text)
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in QUERY.items()]
    command = [sys.executable, "-m", "service", "plan", *files, *flags]
    printed = subprocess.check_output(command, cwd=ROOT, env=clean_environment()).decode()
    exported = service.http.get(f"{path}?format=csv").content.decode("utf-8-sig")
    assert exported == printed
    assert [row["item"] for row in csv.DictReader(io.StringIO(exported))] == ["007", "'=1+1"]
    workbook = zipfile.ZipFile(io.BytesIO(service.http.get(f"{path}?format=xlsx").content))
    assert b"<t>007</t>" in workbook.read("xl/sharedStrings.xml")


@pytest.mark.parametrize(
    ("query", "texts", "field"),
    [
        ({}, {"items": ITEMS}, "sales"),
        ({}, {"sales": SALES, "as_of": "2027-01-04"}, ""),
        ({}, {"sales": SALES, "items": "a,b\n1,2\n"}, "items"),
        ({"items_encoding": "none"}, {"sales": SALES, "items": ITEMS}, "items_encoding"),
        ({"lead_time": "-1"}, {"sales": SALES}, "lead_time"),
        ({"as_of": "soon"}, {"sales": SALES}, "as_of"),
    ],
)
def test_a_refusal_names_the_field_or_the_parameter(service, query, texts, field):
    assert post(service, query, **texts).json()["errors"][0]["field"] == field


def test_a_form_that_is_cut_short_is_not_planned_without_its_items(service):
    part = '--b\r\nContent-Disposition: form-data; name="{0}"; filename="f"\r\n\r\n{1}\r\n'
    body = part.format("sales", SALES) + part.format("items", ITEMS)
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    reply = service.http.post("/plans", content=body, headers=headers)
    assert reply.json()["errors"][0]["code"] == "bad-plan-form"
