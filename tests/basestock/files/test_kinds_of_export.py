"""A small invented file for each layout, and for each column that can change the figures."""

import io
import zipfile

import pytest

from basestock import InputError, plan, read_items, read_sales
from basestock.hosting import read_together
from basestock.messages.severity import is_serious
from tests.support.files import steady_history

A, B, C = "2024-01-15", "2024-01-22", "2024-01-29"
SOLD = {"A1": [3, 4, 5], "B2": [1, 2, 1]}
LINES = [(k, day, n) for k, sold in SOLD.items() for day, n in zip((A, B, C), sold, strict=True)]


def ledger(more="", cells="", *others):
    rows = [f"item,date,quantity{more}", *(f"{k},{d},{n}{cells}" for k, d, n in LINES), *others]
    return "\n".join(rows).encode()


def histories(file, **options):
    return {item.key: item.history.tolist() for item in read_sales(file, **options).items}


def marked(file, **options):
    return [i.key for i in read_sales(file, **options).items if any(map(is_serious, i.warnings))]


def ods(rows, last=""):
    def cell(value):
        kind = f'"float" office:value="{value}"' if isinstance(value, int) else '"string"'
        return (
            f"<table:table-cell office:value-type={kind}>"
            f"<text:p>{value}</text:p></table:table-cell>"
        )

    body = "".join(f"<table:table-row>{''.join(map(cell, r))}</table:table-row>" for r in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Sales">{body}{last}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


KINDS = {
    "a column per item": f"Date,A1,B2\n{A},3,1\n{B},4,2\n{C},5,1",
    "group headings": f"Item,Date,Qty\nA1,,\n,{A},3\n,{B},4\n,{C},5\nB2,,\n,{A},1\n,{B},2\n,{C},1",
    "an order's first line": "Order No,Date,Status,SKU,Qty\n"
    f"1,{A},Paid,A1,3\n1,,,B2,1\n2,{B},Paid,A1,4\n2,,,B2,2\n3,{B},Cancelled,A1,9\n3,,,B2,9\n"
    f"4,{C},Paid,A1,5\n4,,,B2,1",
    "year and month": "Item,Year,Month,Qty\n"
    "A1,2023,11,3\nA1,2023,12,4\nA1,2024,1,5\nB2,2023,11,1\nB2,2023,12,2\nB2,2024,1,1",
    "stacked tables": f"Item,Date,Qty\nA1,{A},3\nA1,{B},4\nA1,{C},5\n\n"
    f"Item,Date,Qty\nB2,{A},1\nB2,{B},2\nB2,{C},1",
    "subtotals": ledger("", "", "A1 Total,,12", "B2 Total,,4", "Grand Total,,16"),
    "receipts": ledger(",type", ",Sale", f"A1,{B},500,Purchase"),
    "a cancellation date": ledger(",cancelled at", ",", f"A1,{B},9,{C}"),
    "money": ledger(",amount", ",19.90"),
    "ods": ods([("item", "date", "quantity"), *LINES]),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_read_unaided(kind):
    file = KINDS[kind]
    assert histories(file.encode() if isinstance(file, str) else file) == SOLD


def test_a_line_per_unit():
    file = "item,date\n" + "".join(f"{key},{day}\n" * sold for key, day, sold in LINES)
    assert histories(file.encode(), quantity="none") == SOLD


@pytest.mark.parametrize(
    ("file", "answer"),
    [
        (ledger(",status", ",Shipped", f"A1,{B},9,Parked"), {"keep": "status=Shipped"}),
        (ledger(",type", ",Sale", f"A1,{B},9,Consumption"), {"sales": "Sale"}),
    ],
)
def test_what_may_not_be_a_sale_is_asked_about(file, answer):
    with pytest.raises(InputError) as asked:
        read_sales(file)
    choices = asked.value.errors[0].params["choices"]
    assert answer in [{each["name"]: each["value"]} for each in choices]
    assert histories(file, **answer) == SOLD


def test_lines_exported_twice_are_marked_until_the_user_says():
    file = ledger("", "", *(f"{k},{d},{n}" for k, d, n in LINES))
    assert (marked(file), marked(file, duplicates="keep")) == (["A1", "B2"], [])
    assert histories(file)["A1"] == [6, 8, 10]
    assert histories(file, duplicates="drop") == SOLD


def test_a_credit_note_with_a_plus_sign_is_netted_and_marked():
    file = ledger(",invoice no", ",INV-1", f"A1,{B},1,CN-2")
    assert (histories(file)["A1"], marked(file)) == ([3, 3, 5], ["A1"])


def test_mixed_units_of_measure_mark_their_item():
    assert marked(ledger(",uom", ",EA", f"A1,{B},1,BOX")) == ["A1"]


def test_a_comma_among_whole_quantities_is_for_thousands():
    assert histories(ledger("", "", f'A1,{B},"1,200"'))["A1"] == [3, 1204, 5]


def test_an_ods_cell_repeated_over_a_whole_sheet_is_refused():
    flood = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        'table:number-columns-repeated="1000" {}/></table:table-row>'
    )
    rows = [("item", "date", "quantity"), *LINES]
    assert histories(ods(rows, flood.format(""))) == SOLD
    with pytest.raises(InputError) as refused:
        read_sales(ods(rows, flood.format('office:value-type="float" office:value="1"')))
    assert refused.value.errors[0].code == "sheet-too-large"


@pytest.mark.parametrize(
    ("text", "columns", "field", "expected"),
    [
        ("item,bin,stock\nA1,R1,5\nA1,R2,7", None, "stock", 12),
        ("product,on hand\n[A1] Brass hinge,12", None, "stock", 12),
        ("item,on hand,blocked\nA1,15,3", None, "stock", 12),
        ("item,unrestricted,blocked\nA1,12,3", None, "stock", 12),
        ("item,stock,on order,in transit\nA1,0,5,7", None, "in_transit", [12]),
        ("Zorp,Fnum\nA1,12", "Zorp=item;Fnum=stock", "stock", 12),
    ],
)
def test_stock_lists(text, columns, field, expected):
    items = read_items(text.encode(), columns=columns)
    assert items.by_key["A1"].sites[""][field, 1] == expected


@pytest.mark.parametrize(("measure", "is_marked"), [("EA", False), ("BOX", True)])
def test_stock_in_another_unit_than_the_sales_is_marked(measure, is_marked):
    sales, stock = read_sales(ledger(",uom", ",EA")), f"item,stock,uom\nA1,3,{measure}\nB2,1,EA"
    item = plan(sales, read_items(stock.encode()), as_of="2024-02-05").items[0]
    assert ("BOX" in item.model_dump_json()) == is_marked


def test_the_codes_of_the_sales_show_the_item_column():
    stock = b"Zorp,Wim,stock\nX7,A1,4\nX8,B2,6\nX9,C3,1"
    _, items = read_together(steady_history(A1=3, B2=4, C3=5).encode(), stock, {})
    assert list(items.by_key) == ["A1", "B2", "C3"]
