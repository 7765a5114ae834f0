import pytest

from basestock import plan
from basestock.catalogue.defaults import share_of
from basestock.catalogue.from_files import request_from_files
from basestock.catalogue.output import rows_of
from basestock.files.items.reading import Item, read_items
from solver import InputError, solve
from tests.support.files import read, steady_history

# Demand of exactly 10 a week, so that each order can be worked out by hand.
SALES = read(steady_history(A=10))
(STEADY,) = SALES.items


def item(text):
    return read_items(text.encode()).by_key["A"]


def sites(text, defaults=None):
    request, _ = request_from_files(SALES, read_items(text.encode()), None, defaults or {})
    return request["items"][0].data["sites"]


def orders(text, defaults=None):
    return rows_of(plan(SALES, read_items(text.encode()), defaults=defaults))


def test_columns_are_found_as_people_name_them_and_put_in_periods():
    first, second = sites(
        "SKU;On hand;Lead time (days);Holding cost per year;Service level;Stage 2 stock;Unit\n"
        "A;1.200;10;36,5250;98 %;7;EA\n"
    )
    assert (first["on_hand"], first["lead_time_days"], first["fill_rate"]) == (1200, 10, 0.98)
    assert first["holding_cost"] == pytest.approx(0.7)
    assert (second["name"], second["on_hand"]) == (first["source"], 7)


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("item,capcity", "Did you mean 'capacity'"),
        ("item,stock,on hand", "both give stock"),
        ("item,capacity per day", "per week"),
        ("item,holding cost %", "percentage"),
        ("thing,stock", "columns=NAME=item"),
    ],
)
def test_an_unclear_column_is_refused(header, words):
    with pytest.raises(InputError, match=words):
        orders(f"{header}\nA,1\n")


def test_a_bad_row_is_that_items_error():
    text = 'item,stock,in transit\nA,many,\nB,1,"4,6"\nC,1,\nC,2,\nD,1,4;6\n'
    items = read_items(text.encode()).by_key
    assert "'many' on line 2" in str(items["A"].error)
    assert "`;` between" in str(items["B"].error) and "line 5" in str(items["C"].error)
    assert items["D"] == Item({"": {("stock", 1): 1, ("in_transit", 1): [4, 6]}})


def test_goods_in_transit_and_backlog_count():
    (row,) = orders("item,stock,backorders,on order,lead time\nA,9,2,18,2\n")
    assert (row.level, row.stock, row.in_transit, row.order) == (30, 7, 18, 5)
    assert "from 25 to the level of 30" in row.reason
    (row,) = orders("item,stock,on order,backorder cost\nA,2,5,1\n")
    assert row.order == 3 and "count as here" in row.warnings


@pytest.mark.parametrize("text", ["item,stock\nA,\n", "item,capacity\nA,50\n"])
def test_stock_that_was_not_given_is_never_shown_as_zero(text):
    (row,) = orders(text)
    assert row.stock is None and row.reason.startswith("STOCK NOT GIVEN")
    assert "stock1 = 0" in row.assumed


def test_the_file_overrules_the_flags_and_neither_counts_as_assumed():
    flags = {"fill_rate": 0.5, "capacity": 99, "holding_cost": [2]}
    (row,) = orders("item,stock,capacity,backorder cost\nA,-30,12,3\n", flags)
    assert (row.order, row.backorder_cost, row.holding_cost) == (12, 3, 2)
    assert row.assumed == "lead_time1 = 0"
    assert row.reason == "Order 12: the capacity allows no more. That leaves 28 short of the level."


def test_two_stages_get_the_solvers_orders():
    rows = orders("item,x1,x2,capacity1,capacity2,backorder cost\nA,0,4,12,12,2\n")
    stages = [{"holding_cost": cost, "capacity": 12} for cost in (1, 0.5)]
    model = {"stages": stages, "backorder_cost": 2, "horizon": {"type": "average"}}
    action = solve(model | {"demand": STEADY.fit().demand}).action([0, 4])
    assert tuple(row.order for row in rows) == action.orders
    assert "stage 2 has no more" in rows[0].reason and "holding_cost2 = 0.5" in rows[1].assumed


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("item,capacity\nA,-8\n", "capacity"),
        ("item,holding cost\nA,-1\n", "holding_cost"),
        ("item,capacity2\nA,-1\n", "capacity2"),
        ("item,fill rate,backorder cost\nA,0.9,5\n", "leave the other blank"),
        ("item,service level\nA,1.65\n", "fill_rate: Give the share"),
        ("item,service level\nA,2\n", "fill_rate: Give the share"),
        ("item,fill rate\nA,120%\n", "fill_rate: Give the share"),
    ],
)
def test_an_error_names_the_column_and_gives_no_order(text, words):
    (row,) = orders(text)
    assert row.order is None and words in row.error


@pytest.mark.parametrize(
    ("written", "share"), [("0.95", 0.95), ("95", 0.95), ("95%", 0.95), ("5%", 0.05)]
)
def test_a_fill_rate_is_a_share_or_a_percentage(written, share):
    assert share_of(sites(f"item,fill rate\nA,{written}\n")[0]["fill_rate"]) == share


def test_an_unused_column_that_may_bear_on_the_order_is_named_on_its_row():
    header = "SKU,On hand,Open PO qty,DC on hand,MOQ,Price\n"
    (order,) = orders(header + "A,1,2,400,0,9\n")
    assert "The order takes no account of 'DC on hand'." in order.warnings
    assert (order.in_transit, item(header + "A,1,2,,0,9\n").warnings) == (2, [])


def test_german_columns_are_found():
    found = item("Artikel;Bestand Stufe 2;Kapazität pro Woche;Servicegrad\nA;1.400;200;97,5%\n")
    assert found.sites[""] == {("stock", 2): 1400, ("capacity", 1): 200, ("fill_rate", 0): 0.975}


def test_a_word_for_a_number_is_named_plainly():
    assert "'ten' on line 2 is not a number. Mend" in str(item("item,stock\nA,ten\n").error)


def test_order_rules_are_found_for_each_stage():
    found = item("item,Pack size 2,MOQ,Cost per order,Order cost per unit\nA,24,50,30,2\n")
    assert found.sites[""] == {
        ("order_multiple", 2): 24,
        ("min_order", 1): 50,
        ("fixed_cost", 1): 30,
    }
    assert "'Order cost per unit'" in found.warnings[0]


@pytest.mark.parametrize(
    ("columns", "flags", "multiples", "step"),
    [
        ("unit,x2\nA,12,0", {}, [12, 12], 1),
        ("pack size,x2\nA,24,0", {"unit": 5}, [24, 5], 1),
        ("unit\nA,6", {"order_multiple": 5}, [6], 1),
        ("unit\nA,0.5", {}, [None], 0.5),
        ("pack size\nA,0", {"order_multiple": 5}, [None], 1),
        ("pack size\nA,2.5", {}, [2.5], 0.1),
    ],
)
def test_the_step_divides_the_multiples(columns, flags, multiples, step):
    rows = orders(f"item,{columns}\n", flags)
    assert ([row.order_multiple for row in rows], rows[0].unit) == (multiples, step)


def test_a_pack_rounds_neither_stock_nor_demand():
    (row,) = orders("item,stock,pack size,backorder cost\nA,3,101,200\n")
    assert (row.order, row.stock, row.reorder_point, row.order_multiple) == (101, 3, 9, 101)
    assert "order_multiple1" in orders("item,unit,pack size\nA,6,10\n")[0].error


def test_a_fixed_cost_needs_a_real_holding_cost():
    text = "item,stock,order cost,backorder cost\nA,0,45,5\n"
    assert "Give the holding cost" in orders(text)[0].warnings
    (row,) = orders(text, {"holding_cost": 1})
    assert row.order == 30 and "Give the holding cost" not in row.warnings


@pytest.mark.parametrize(("lead_time", "order"), [(0, 6), (1, 16)])
def test_goods_due_long_after_the_lead_time_do_not_stop_todays_order(lead_time, order):
    (row,) = orders(f"item,stock,on order,lead time,backorder cost\nA,0,4;0;0;200,{lead_time},1\n")
    assert (row.order, row.in_transit) == (order, 204)
