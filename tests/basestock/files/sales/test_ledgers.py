from datetime import date, timedelta

import pytest

from basestock.limits import MAX_FILE_ITEMS
from tests.support.files import demand, read, refusal, workbook

HEADER = "item,date,quantity\n"
SAP = """Material document list
------------------------------------------------------------
|  |Material|Posting Date|Movement Type|Qty in Un. of Entry|
|----------------------------------------------------------|
|  |000123  |15.01.24    |101          |           5.000   |
|  |000123  |16.01.24    |601          |           1.234,5-|
|  |000123  |17.01.24    |602          |              34,5 |
|* |000123  |17.01.24    |             |           3.800   |
|  |000123  |23.01.24    |601          |               7-  |
|  |000123  |24.01.24    |311          |              90-  |
|**|        |            |             |           3.703   |
"""
CENTRAL = """itemNumber;postingDate;entryType;quantity
000123;2024-01-15;Purchase;76.543,21
000123;2024-01-16;Sale;-1.200,00
000123;2024-01-17;Negative Adjmt.;-4
000123;2024-01-23;Sale;-7
"""
ERPNEXT = """\
Date,Item,Item Name,In Qty,Out Qty,Balance Qty,Warehouse,Voucher #,Voucher Type,Voucher #
,'Opening',,,,50,,,,
2024-01-15 09:00:00,000123,Nut,5000,0,5050,Main,R1,Purchase Receipt,R1
2024-01-16 09:00:00,000123,Nut,0,-1210,3840,Main,D1,Delivery Note,D1
2024-01-17 09:00:00,000123,Nut,10,0,3850,Main,D2,Delivery Note,D2
2024-01-23 09:00:00,000123,Nut,0,-7,3843,Main,D3,Sales Invoice,D3
2024-01-24 09:00:00,000123,Nut,0,-90,3753,Main,S1,Stock Entry,S1
"""
ODOO = [
    ["Date", "Product", "From", "To", "Quantity", "Status"],
    ["000123 (5)", "", "", "", 6327, ""],
    [date(2024, 1, 15), "000123", "Partners/Vendors", "WH/Stock", 5000, "Done"],
    [date(2024, 1, 16), "000123", "WH/Stock", "Partners/Customers", 1210, "Done"],
    [date(2024, 1, 17), "000123", "Partners/Customers", "WH/Stock", 10, "Done"],
    [date(2024, 1, 23), "000123", "WH/Stock", "Partners/Customers", 7, "Done"],
    [date(2024, 1, 24), "000123", "WH/Stock", "Partners/Customers", 100, "Cancelled"],
]
EXPORTS = {
    "SAP": SAP,
    "SAP without signs": SAP.replace("-|\n|  |", " |\n|  |").replace("7-", "7 "),
    "Business Central": CENTRAL,
    "NetSuite": "Date,Item,Quantity\n1/16/2024,000123,-1200\n1/23/2024,000123,-7\n",
    "ERPNext": ERPNEXT,
    "Odoo": workbook(Moves=ODOO),
}


@pytest.mark.parametrize("system", EXPORTS)
def test_each_export_gives_only_its_net_sales(system):
    assert demand(EXPORTS[system]) == {"000123": [1200, 7]}


def test_what_was_decided_is_said():
    read_as = read(SAP).read_as
    expected = {"header_line": 3, "separator": "pipe", "decimal": "comma", "date_order": "dmy"}
    expected |= {"sales_sign": "negative", "sales": ["601", "602"], "lines_skipped": 4}
    assert {name: read_as[name] for name in expected} == expected


TWO_DATES = "item,order date,ship date,qty\nA,2024-01-15,2024-01-22,5\n"
LEDGER = HEADER + "A,2024-01-15,-5\nA,2024-01-16,-5\nA,2024-01-22,9\n"


@pytest.mark.parametrize(
    ("text", "name", "value", "history"),
    [
        (HEADER + "A,2024-01-15,1.234\n", "decimal", "comma", [1234]),
        (HEADER + "A,2024-01-15,1.234\n", "decimal", "point", [1.234]),
        (HEADER + "A,03/04/2024,1\nA,04/04/2024,2\n", "date_order", "dmy", [3]),
        (HEADER + "A,03/04/2024,1\nA,04/04/2024,2\n", "date_order", "mdy", [1, 0, 0, 0, 2]),
        (TWO_DATES, "date", "ship date", [5]),
        ("item,date,qty,qty\nA,2024-01-15,1,2\n", "quantity", "#4", [2]),
        (LEDGER, "sales_sign", "negative", [10, 0]),
        (SAP.replace("311", "261"), "sales", "601,602,261", [1200, 97]),
    ],
)
def test_a_doubt_names_the_parameter_that_settles_it(text, name, value, history):
    error = refusal(text)
    assert error.field == name and f"{name}={value}" in error.message
    assert list(demand(text, **{name: value}).values()) == [history]


def test_items_are_never_merged_for_want_of_a_known_name():
    text = "thing,date,quantity\nA,2024-01-15,1\nB,2024-01-15,2\n"
    assert refusal(text).field == "item"
    assert demand(text, item="Thing") == {"A": [1], "B": [2]}
    assert demand(text, item="none") == {"all": [3]}


def test_returns_are_netted_within_a_bucket_only():
    text = HEADER + "A,2024-01-15,5\nA,2024-01-21,-2\nA,2024-01-22,-1\nA,2024-02-05,4\n"
    found = read(text)
    assert found.buckets == ["2024-01-15", "2024-01-22", "2024-01-29", "2024-02-05"]
    assert found.items[0].history.tolist() == [3, 0, 0, 4]
    assert "week of 2024-01-22" in found.items[0].warnings[0]
    assert demand(text, bucket="month") == {"A": [2, 4]}


def daily(first, days, quantity=lambda day: 10):
    every = [first + timedelta(n) for n in range(days)]
    return HEADER + "".join(f"A,{day},{quantity(day)}\n" for day in every if quantity(day))


def test_part_weeks_are_in_the_history_but_not_in_the_fit():
    found = read(daily(date(2024, 1, 6), 24))
    assert found.items[0].history.tolist() == [20, 70, 70, 70, 10]
    assert found.items[0].fit().expected == (70, 70, 70)
    assert "part of its first and last week" in found.warnings[0]


def test_a_week_that_lacks_only_its_closed_days_is_whole():
    found = read(daily(date(2024, 1, 1), 19, lambda day: 10 * (day.weekday() < 5)))
    assert (found.items[0].fitted, found.warnings) == (range(3), [])


def test_the_season_is_that_of_the_period_after_the_part_period():
    text = daily(date(2020, 3, 10), 1_700, lambda day: 30 if day.month == 12 else 3)
    found = read(text, bucket="month")
    fit = found.items[0].fit()
    means = [season.mean for season in fit.demand.seasons]
    assert (found.buckets[-1], fit.state, means.index(max(means)) + 1) == ("2024-11-01", 12, 12)


def test_monthly_totals_stay_months():
    text = HEADER + "A,2024-01,1\nA,2024-02,2\nA,2024-04,4\n"
    assert demand(text) == {"A": [1, 2, 0, 4]}
    assert "bucket=month" in refusal(text, bucket="week").message


def test_mixed_units_and_sites_and_lookalike_codes_draw_warnings():
    found = read(
        "item,date,qty,uom,plant\n"
        "A1,2024-01-15,1,EA,North\nA1,2024-01-15,1,BOX,South\na1,2024-01-15,1,EA,North\n"
    )
    assert "'BOX', 'EA'" in found.items[0].warnings[0]
    assert "'North', 'South'" in found.warnings[0] and "'A1', 'a1'" in found.warnings[1]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("A,2024-01-15,1\nA,2924-01-15,1\n", "2924-01-15 (line 3)"),
        ("".join(f"A,{year}-01-15,1\nA,{year}-02-17,1\n" for year in range(1800, 2024)), "4,000"),
        ("A,9999-12-31,1\n", "no day of sale"),
        ("A,2024-01-15,1\nA,2024-13-45,1\n", "'2024-13-45' on line 3"),
        ("A,2024-01-15,1\nA,,1\n", "blank on line 3"),
        ("A,Jan 15,1\nA,Jan 16,1\n", "lack their year"),
        ("A,2024-01-15,1\n,2024-01-16,1\n", "no item on line 3"),
        ("".join(f"{n},2024-01-15,1\n" for n in range(MAX_FILE_ITEMS + 1)), "50,000 items"),
    ],
    ids=lambda value: value[:30],
)
def test_lines_that_would_spoil_the_history_are_refused(lines, words):
    assert words in refusal(HEADER + lines).message
