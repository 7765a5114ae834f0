import csv
import io
import json
import zipfile

import pytest
from python_calamine import CalamineWorkbook

import basestock
from basestock.catalogue.output import Order, as_csv, rows_of
from service.cli import main
from tests.support.files import steady_history
from tests.support.servers import ROOT

HISTORY = steady_history(**{"007": 10, "=1+1": 4, "full": 9, "0042": 1})
ITEMS = "item,stock,capacity\n007,3,\nfull,0,-5\n42,1,\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "history.csv").write_text(HISTORY)
    (tmp_path / "items.csv").write_text(ITEMS)
    return tmp_path


def test_the_examples_give_orders_that_meet_their_targets(capsys):
    assert main(["plan", str(ROOT / "examples/sales.csv"), str(ROOT / "examples/stock.csv")]) == 0
    out, err = capsys.readouterr()
    rows = {(row["item"], row["stage"]): row for row in csv.DictReader(io.StringIO(out))}
    assert float(rows["00417", "2"]["fill_rate"]) >= 0.98
    assert (rows["B-200", "1"]["order"], rows["00982", "1"]["order"]) == ("48", "0")
    assert "Planned 4 of 4 items" in err and "STOCK NOT GIVEN" not in err


def test_a_workbook_keeps_text_as_text_and_errors_to_their_items(folder, capsys):
    flags = ["--backorder-cost", "1", "--lead-time", "1"]
    with pytest.raises(SystemExit) as ended:
        main(["plan", "history.csv", "items.csv", "-o", "orders.xlsx", *flags])
    assert ended.value.code == 1
    header, *cells = CalamineWorkbook.from_path("orders.xlsx").get_sheet_by_index(0).to_python()
    rows = {row[0]: dict(zip(header, row, strict=True)) for row in cells}
    orders = {key: row["order"] for key, row in rows.items()}
    assert orders == {"007": 17, "=1+1": 8, "full": "", "0042": "", "42": ""}
    assert "capacity" in rows["full"]["error"] and "'42'" in rows["0042"]["error"]
    assert "not in the item file" in rows["=1+1"]["warnings"]
    with zipfile.ZipFile("orders.xlsx") as archive:
        assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")
    assert "STOCK NOT GIVEN for 1 " in capsys.readouterr().err


def test_a_rise_is_followed_and_recent_forgets_the_rest_from_a_stock_known_to_be_0(folder, capsys):
    weeks = ",".join(f"W{week}" for week in range(1, 37))
    (folder / "risen.csv").write_text(f"item,{weeks}\nA{',10' * 24}{',30' * 12}\n")
    assert main(["plan", "risen.csv"]) == 0
    (row,) = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert round(float(row["forecast"])) == 30
    assert main(["plan", "risen.csv", "--recent=12", "--stock", "0", "--backorder-cost", "1"]) == 0
    out, err = capsys.readouterr()
    (row,) = csv.DictReader(io.StringIO(out))
    assert (row["order"], row["stock"]) == ("30", "0")
    assert "recent: 12" in err and "STOCK NOT GIVEN" not in out + err


def test_files_a_request_and_the_library_give_the_same_orders(folder, capsys):
    sold = {f"2026-{month:02}-{day:02}": 3 + day % 7 for month in (8, 9) for day in range(1, 31)}
    lines = "".join(f"{day},A,Shop,{quantity}\n" for day, quantity in sold.items())
    (folder / "sales.csv").write_text("date,item,store,qty\n" + lines)
    (folder / "stock.csv").write_text(
        "item,site,source,vendor,unit cost,stock,reserved,on order,eta,lead time (days),pack size\n"
        "A,Shop,Depot,,2.5,20,5,,,2,\nA,Depot,,Acme,,60,,24,2026-11-09,21,24\n"
    )
    shop = {"name": "Shop", "source": "Depot", "on_hand": 20, "reserved": 5, "lead_time_days": 2}
    shop["sales"] = [{"date": day, "quantity": quantity} for day, quantity in sold.items()]
    depot = {"name": "Depot", "supplier": "Acme", "on_hand": 60, "lead_time_days": 21}
    depot |= {"order_multiple": 24, "open_orders": [{"date": "2026-11-09", "quantity": 24}]}
    request = {"items": [{"key": "A", "unit_cost": 2.5, "sites": [shop, depot]}]}
    (folder / "request.json").write_text(json.dumps(request))
    plan = basestock.plan(request, as_of="2026-11-02")
    assert all(site.order for site in plan.items[0].sites)
    for files in (["sales.csv", "stock.csv"], ["request.json"]):
        assert main(["plan", *files, "--as-of", "2026-11-02"]) == 0
        out, err = capsys.readouterr()
        assert out == as_csv(rows_of(plan))
        assert "week 2026-11-02 to 2026-11-08" in err and "set --as-of" in err


def test_a_file_that_a_flag_swallowed_is_explained(capsys):
    with pytest.raises(SystemExit):
        main(["plan", "--lead-time", "1", "history.csv"])
    assert "files before the flags" in capsys.readouterr().err


def test_csv_text_cannot_be_a_formula():
    _, row = csv.reader(io.StringIO(as_csv([Order("=1+1", stock=-3.0, error="@x")])))
    assert (row[0], row[4], row[9]) == ("'=1+1", "-3", "'@x")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["doubt.csv"], "--decimal=comma"),
        (["history.csv", "doubt.csv"], "--items-decimal=comma"),
        (["history.csv", "-o", "history.csv"], "overwrite"),
        (["history.csv", "-o", "orders.pdf"], ".xlsx or .csv"),
        (["items.csv", "history.csv"], "past sales first"),
        (["absent.csv"], "Cannot read"),
        (["absent.json"], "Cannot read"),
        (["absent.json", "--lead-time", "1"], "--lead-time: A request"),
        (["history.csv", "--as-of", "soon"], "--as-of: Give a date"),
    ],
)
def test_a_refusal_names_the_cure_and_leaves_the_files(folder, capsys, arguments, words):
    (folder / "doubt.csv").write_text("item,date,qty\nA,2024-01-15,1.234\n")
    assert main(["plan", *arguments]) == 2
    assert words in capsys.readouterr().err
    assert (folder / "history.csv").read_text() == HISTORY
