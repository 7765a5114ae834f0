from datetime import date, timedelta

import pytest

from basestock import plan, read_items, read_sales
from basestock.catalogue.output import rows_of

AS_OF = date(2026, 11, 2)
MONDAYS = [AS_OF - timedelta(weeks=back) for back in range(20, 0, -1)]
WEEKLY = {"North": 10, "South": 4}
ONE = "date,item,qty\n" + "".join(f"{day},A,10\n" for day in MONDAYS)
LINES = "date,item,store,qty\n" + "".join(
    f"{day},A,{site},{sold}\n" for day in MONDAYS for site, sold in WEEKLY.items()
)
WIDE = f"item,store,{','.join(map(str, MONDAYS))}\n" + "".join(
    f"A,{site}{f',{sold}' * 20}\n" for site, sold in WEEKLY.items()
)
BY_SITE = "item,warehouse,stock\nA,north,3\nA,South,1\n"


def planned(sales, items, **options):
    """With equal costs the level is the usual demand, so each order can be worked out by hand."""
    sales, items = read_sales(sales.encode(), **options), read_items(items.encode())
    return plan(sales, items, as_of=AS_OF, defaults={"backorder_cost": 1, "holding_cost": 1})


def orders(result):
    return {row.site: row.order for row in rows_of(result)}


def codes(part):
    return {notice.code for notice in part.warnings}


@pytest.mark.parametrize("sales", [LINES, WIDE])
def test_sites_are_planned_where_both_files_name_them(sales):
    both = planned(sales, BY_SITE)
    assert orders(both) == {"north": 7, "South": 3}
    assert not codes(both) | codes(both.items[0])
    added = planned(sales, "item,stock\nA,4\n")
    assert orders(added) == {"": 10} and codes(added) == {"sites-added"}
    assert "site-not-in-item-file" in codes(planned(sales, "item,site,stock\nA,North,3\n").items[0])


def test_stock_is_added_where_the_sales_name_no_sites():
    added = planned(ONE, BY_SITE)
    assert orders(added) == {"": 6} and codes(added) == {"stock-of-sites-added"}
    unlike = planned(ONE, "item,site,stock,lead time\nA,N,3,0\nA,S,1,2\n")
    assert "sites-disagree" in codes(unlike.items[0]) and rows_of(unlike)[0].check


@pytest.mark.parametrize(
    "columns",
    [
        "stock,reserved\nA,70,67",
        "stock,free to use\nA,70,3",
        "available,allocated\nA,3,67",
        "On hand,Reserved,Free to use,Incoming,Outgoing,Forecasted\nA,70,50,20,0,67,3",
    ],
)
def test_promised_stock_is_taken_off_once(columns):
    (row,) = rows_of(planned(ONE, f"item,{columns}\n"))
    assert (row.stock, row.order, row.check) == (3, 7, "")


@pytest.mark.parametrize(
    ("columns", "order", "check"),
    [
        ("discontinued\nA,0,yes", 0, ""),
        ("active\nA,0,no", 0, ""),
        ("active\nA,0,TRUE", 10, ""),
        ("active\nA,0,maybe", None, "check"),
        ("status\nA,0,Run-out", 10, "check"),
        ("forecast\nA,0,99", 10, "check"),
        ("max stock\nA,0,6", 6, "check"),
        ("max stock\nA,0,0", 10, ""),
    ],
)
def test_a_column_is_obeyed_or_marks_the_item(columns, order, check):
    (row,) = rows_of(planned(ONE, f"item,stock,{columns}\n"))
    assert (row.order, row.check) == (order, check)


def test_rows_of_open_orders_share_one_stock():
    text = "item,stock,on order,eta,lead time\nA,5,4,2026-11-03,1\nA,{},200,2027-06-01,\n"
    (row,) = rows_of(planned(ONE, text.format(5)))
    assert (row.stock, row.in_transit, row.order) == (5, 204, 11)
    assert "again on line 3" in rows_of(planned(ONE, text.format(6)))[0].error


def test_a_stray_future_line_is_neither_history_nor_a_gap():
    result = planned(ONE + "2062-01-05,A,500\n", "item,stock\nA,0\n")
    assert orders(result) == {"": 10}
    assert (codes(result), codes(result.items[0])) == (set(), {"future-sales"})


def test_recent_counts_back_from_the_day_of_the_orders():
    sold = dict(zip([*MONDAYS, AS_OF], [10] * 14 + [30] * 6 + [99], strict=True))
    lines = "date,item,qty\n" + "".join(f"{day},A,{each}\n" for day, each in sold.items())
    wide = f"item,{','.join(map(str, sold))}\nA,{','.join(map(str, sold.values()))}\n"
    for sales in (lines, wide):
        assert orders(planned(sales, "item,stock\nA,0\n", recent=6)) == {"": 30}
