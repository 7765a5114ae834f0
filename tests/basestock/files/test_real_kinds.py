"""Small invented files, one for each kind of fault that other people's exports showed."""

from datetime import date, timedelta

import pytest

from basestock import read_items, read_sales
from basestock.files.together import read_together
from basestock.messages.severity import is_serious
from solver import InputError


def dated(header, *rests):
    """Twenty-eight days of lines, which take the `rests` in turn."""
    days = (date(2024, 1, 1) + timedelta(n) for n in range(28))
    lines = (f"{day},{rests[n % len(rests)]}" for n, day in enumerate(days))
    return "\n".join([f"Date,{header}", *lines]).encode()


def sold(file, **options):
    return {item.key: item.history.sum() for item in read_sales(file, **options).items}


def checks(file, **options):
    found = read_sales(file, **options)
    said = [*found.warnings, *(each for item in found.items for each in item.warnings)]
    return {each.code for each in said if is_serious(each)}


def question(file):
    with pytest.raises(InputError) as raised:
        read_sales(file)
    return raised.value.errors[0]


def stocks(text):
    items = read_items(text.encode()).by_key
    assert not any(item.error for item in items.values())
    return {
        k: sum(s.get(("stock", 1), 0) for s in item.sites.values()) for k, item in items.items()
    }


def test_the_quantity_is_what_turns_the_price_into_the_total():
    file = dated(
        "Item,Litres,Pump,Price,Total", *(f"A,{n},{n % 2 + 1},9.5,{n * 9.5}" for n in range(1, 5))
    )
    assert sold(file) == {"A": 70}
    assert not checks(file)


@pytest.mark.parametrize("name", ["artigo_id", "CodProdotto", "Kod Towar"])
def test_a_word_for_item_and_one_for_code_name_the_items(name):
    file = dated(f"till_id,{name},Qty", "7,1,2", "8,2,3")
    assert sold(file) == {"1": 28, "2": 42}
    assert not checks(file)


@pytest.mark.parametrize(
    ("name", "marks"),
    [("Cancel by", ["2024-06-30"]), ("Cancellation policy", ["Flexible", "", "", ""])],
)
def test_a_column_that_only_speaks_of_cancelling_drops_no_line(name, marks):
    file = dated(f"Item,Qty,{name}", *(f"A,2,{mark}" for mark in marks))
    assert sold(file) == {"A": 56}
    assert checks(file) == {"marked-lines-counted"}
    assert not checks(file, ignore=name)


@pytest.mark.parametrize(
    ("unset", "mark"),
    [
        ("1900-01-01", "2024-02-01"),
        ("0001-01-01 00:00:00", "2024-02-01 10:00:00"),
        ("Not cancelled", "Cancelled"),
    ],
)
def test_a_placeholder_cancels_nothing(unset, mark):
    file = dated("Item,Qty,Cancelled", *[f"A,2,{unset}"] * 3, f"A,2,{mark}")
    assert sold(file) == {"A": 42}
    assert not checks(file)


@pytest.mark.parametrize("status", ["Partially cancelled", "Cancellation rejected", "Expired"])
def test_a_status_that_may_leave_goods_sold_is_a_question(status):
    assert question(dated("Item,Qty,Status", "A,2,Shipped", f"A,2,{status}")).field == "keep"


def test_a_blank_status_is_marked_only_beside_statuses_that_count():
    assert checks(dated("Item,Qty,Status", "A,2,Shipped", "A,2,")) == {"blank-status-counted"}
    assert not checks(dated("Item,Qty,Status", "A,2,Cancelled", "A,2,"))


@pytest.mark.parametrize("header", ["Store 1,Store 2", "Forecast 2024,Actual 2024"])
def test_a_digit_does_not_make_a_column_an_item(header):
    assert question(dated(header, "20,2")).field == "item"


def test_customers_as_headings_are_no_items():
    file = b"Date,Qty,Price\nCustomer: Ash,,\n2024-01-01,2,1\nCustomer: Elm,,\n2024-01-02,3,1\n"
    assert question(file).field == "item"


def test_a_line_with_no_item_is_not_the_item_above():
    file = b"Date,Item,Qty\n2024-01-01,A,1\n2024-01-02,,5\n2024-01-03,B,2\n2024-01-04,,7\n"
    assert question(file).message.code == "lines-without-item"


def test_addresses_under_an_unknown_name_are_customers():
    file = dated("Item,Qty,Pembeli", *["A,2,a@example.com"] * 6, "A,100,b@example.com")
    assert sold(file) == {"A": 448}
    assert not checks(file)


def test_shared_codes_do_not_overrule_a_column_of_item_codes_unasked():
    variants = dated("SKU,Parent,Qty", "A-S,A,2", "A-M,A,2", "B-S,B,1")
    sales, _ = read_together(variants, b"SKU,Stock\nA,1\nB,2\n", {})
    assert [c["value"] for c in sales.errors[0].params["choices"]] == ["SKU", "Parent"]
    successors = b"SKU,Replaces,Stock\nA2,A,1\nB2,B,2\n"
    _, items = read_together(dated("SKU,Qty", "A,2", "B,1"), successors, {})
    assert [c["value"] for c in items.errors[0].params["choices"]] == ["SKU=item", "Replaces=item"]


@pytest.mark.parametrize("place", ["Bin", "Site"])
@pytest.mark.parametrize(
    "rows",
    [
        "A,n,5\nA,s,7\nA,,12",
        "A,,12\n,n,5\n,s,7",
        "A,n,5\nA,s,7\nA,Total,12",
        "A,n,5\nA,s,7\nA Total,,12",
        "A,n,5\nA,s,4\nA,,3",
    ],
)
def test_stock_counts_once_beside_its_subtotal(place, rows):
    assert stocks(f"Item,{place},Stock\n{rows}\nB,n,1\n") == {"A": 12, "B": 1}


def test_subtotals_of_subtotals_count_once():
    rows = "A,,,15\nA,n,,12\nA,n,1,5\nA,n,2,7\nA,s,1,3"
    assert stocks(f"Item,Site,Bin,Stock\n{rows}\n") == {"A": 15}


def test_a_subtotal_keeps_its_terms():
    file = b"Item,Bin,Stock,Lead time\nA,,12,3\nA,n,5,\nA,s,7,\n"
    assert read_items(file).by_key["A"].sites == {"": {("stock", 1): 12, ("lead_time", 1): 3}}


def test_one_bin_and_its_likely_total_are_marked():
    item = read_items(b"Item,Bin,Stock\nA,,5\nA,n,5\n").by_key["A"]
    assert item.sites[""]["stock", 1] == 5
    assert any(map(is_serious, item.warnings))


def test_unused_figures_are_named_before_unused_words():
    header = ",".join(f"Tag {letter}" for letter in "abcdefghij")
    found = read_items(f"SKU,{header},Mill Lane\nA,{'x,' * 10}4\n".encode())
    assert "Mill Lane" in found.column_warnings[0]


def test_a_price_is_not_taken_for_the_quantity():
    file = dated(
        "Item,Amount,Hinta,Total", *(f"A,{n},{n + 20},{n * (n + 20)}" for n in range(1, 5))
    )
    assert question(file).field == "quantity"


def test_cells_that_sound_like_headings_make_no_header():
    assert stocks("SKU,Shown,Label,Qty\nA,Active,In stock,5\nB,Active,In stock,2\n") == {
        "A": 5,
        "B": 2,
    }


def test_unknown_kinds_of_line_are_marked_however_evenly_they_are_spread():
    file = dated("SKU,Qty,Plon", "A1,3,Vorn", "A1,4,Skeb")
    assert "unknown-kinds-counted" in checks(file)
    assert not checks(file, ignore="Plon")
