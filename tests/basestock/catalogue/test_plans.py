"""A catalogue as plain data: time, stock, sites and what is said of them."""

from datetime import date, timedelta

import numpy as np
import pytest

import basestock

TODAY = date(2027, 1, 4)
STEADY = np.random.default_rng(0).poisson(20, 60).tolist()
KNOWN = {"type": "poisson", "mean": 20}  # Its order does not depend on the other items.


def day(offset):
    return str(TODAY + timedelta(offset))


def plan_of(*sites, as_of=TODAY, period="week", **item):
    return basestock.plan(
        {"as_of": as_of, "period": period, "items": [{"key": "A", "sites": sites} | item]}
    )


def shop(**fields):
    demand = {} if "sales" in fields or "demand" in fields else {"history": STEADY}
    lead_time = {} if "lead_time_days" in fields else {"lead_time": 2}
    return demand | lead_time | {"on_hand": 10} | fields


def order(**fields):
    return plan_of(shop(**fields)).items[0].sites[0].order


def severities(warnings):
    return {each.code: each.severity for each in warnings}


def weekly_lines(weeks_ago=0):
    return [
        {"date": day(7 * (n - 60 - weeks_ago) + 2), "quantity": q} for n, q in enumerate(STEADY)
    ]


def test_lines_give_what_their_weekly_totals_give():
    assert order(sales=weekly_lines()) == order()


def test_a_gap_before_the_day_of_the_orders_is_unknown_and_said_once():
    plan = plan_of(shop(sales=weekly_lines(weeks_ago=12)))
    assert plan.items[0].sites[0].order == pytest.approx(order(), abs=3)
    assert severities(plan.warnings) == {"history-gap": "check"}


def test_lines_after_the_day_of_the_orders_are_not_history():
    (item,) = plan_of(shop(sales=[*weekly_lines(), {"date": day(200), "quantity": 900}])).items
    assert item.sites[0].order == order()
    assert severities(item.warnings) == {"future-sales": "check"}


@pytest.mark.parametrize("last", [(2026, 6), (2026, 11), (2026, 12)])
def test_the_plan_is_for_the_month_of_its_day_wherever_the_sales_end(last):
    months = [(year, month) for year in range(2023, 2027) for month in range(1, 13)]
    sales = [
        {"date": date(*each, 1), "quantity": 120 if each[1] == 12 else 14}
        for each in months
        if each <= last
    ]
    plan = plan_of({"sales": sales, "on_hand": 0}, as_of="2026-12-01", period="month")
    assert 100 <= plan.items[0].sites[0].order <= 180
    assert plan.period_end == date(2026, 12, 31)


def test_a_part_of_a_period_costs_that_part_of_its_demand():
    orders = [order(lead_time_days=days) for days in (0, 1, 4, 7)]
    assert np.diff(orders) == pytest.approx([3, 9, 9], abs=2)
    assert order(lead_time_days=14) == order(lead_time=2)


def test_stock_is_what_is_free_and_receipts_count_by_their_date():
    assert order(on_hand=70, reserved=60) == order()
    assert order(open_orders=[{"date": day(20), "quantity": 9}]) == order() - 9
    assert order(in_transit=[4, 3, 2]) == order() - 9
    receipts = [{"date": day(-3), "quantity": 5}, {"date": day(150), "quantity": 200}]
    (item,) = plan_of(shop(open_orders=receipts)).items
    assert (item.sites[0].order, item.sites[0].in_transit) == (order() - 5, 205)
    assert severities(item.warnings) == {"overdue-receipt": "check", "late-receipt": "check"}
    assert item.optimality == "approximate"


def test_an_order_comes_with_its_dates_value_and_levels():
    demand = {"type": "poisson", "mean": 14}
    receipts = [{"date": day(3), "quantity": 8}, {"date": day(16), "quantity": 5}]
    site = shop(demand=demand, on_hand=12, open_orders=receipts, supplier="Acme", order_multiple=6)
    (planned,) = plan_of(site, unit_cost=2.5).items[0].sites
    assert (planned.due, planned.supplier) == (date(2027, 1, 18), "Acme")
    assert (planned.days_of_cover, planned.stockout_date) == (6, date(2027, 1, 14))
    assert planned.order_value == 2.5 * planned.order > 0
    assert (
        planned.reorder_point < 25 + planned.order <= planned.maximum == planned.reorder_point + 6
    )


def test_a_maximum_is_kept_in_whole_packs_and_says_so():
    (item,) = plan_of(shop(max_stock=45, order_multiple=12, in_transit=[5, 0])).items
    assert (item.sites[0].order, item.sites[0].limited_by) == (24, "max_stock")
    assert "max_stock" in item.sites[0].reason and item.optimality == "approximate"


def test_an_inactive_item_is_moved_but_not_bought():
    (item,) = plan_of(
        {"name": "Depot", "on_hand": 9}, shop(name="Shop", source="Depot"), active=False
    ).items
    assert [(site.name, site.order) for site in item.sites] == [("Depot", 0), ("Shop", 9)]
    assert "Depot has no more to ship" in item.sites[1].reason


def test_a_chain_gets_the_orders_of_its_model():
    demand = {"type": "poisson", "mean": 8}
    stages = [
        {"holding_cost": 1, "capacity": 10, "lead_time": 1},
        {"holding_cost": 0.3, "lead_time": 2},
    ]
    model = {
        "stages": stages,
        "backorder_cost": 9,
        "demand": demand,
        "horizon": {"type": "average"},
    }
    action = basestock.solve(model).action([12, 9], in_transit={1: [3], 2: [8, 4]})
    below = stages[0] | {"name": "S", "source": "D", "demand": demand, "backorder_cost": 9}
    above = stages[1] | {"name": "D", "on_hand": 9, "in_transit": [8, 4]}
    (item,) = plan_of(below | {"on_hand": 12, "in_transit": [3]}, above).items
    assert (tuple(site.order for site in item.sites), item.optimality) == (action.orders, "exact")


def test_a_shortfall_at_a_depot_is_made_up_first():
    def depot_order(**stock):
        item = plan_of(shop(name="S", source="D"), {"name": "D", "on_hand": 0} | stock).items[0]
        return item.sites[1].order, severities(item.warnings)

    assert depot_order(reserved=7) == (depot_order()[0] + 7, {"shortfall": "check"})


def test_a_run_of_zeros_in_a_steady_seller_is_a_stock_out():
    (item,) = plan_of(shop(history=[*STEADY[:50], *[0] * 7, *STEADY[57:]])).items
    assert item.sites[0].order == pytest.approx(order(), abs=3)
    assert "stock-out" in " ".join(each.message for each in item.warnings)
    slow = np.random.default_rng(1).poisson(0.4, 104).tolist()
    assert "stock-out" not in severities(plan_of(shop(history=slow)).items[0].warnings)


def test_a_bad_item_names_its_field_and_spoils_no_other():
    faults = {
        "sites.0.capcity": [shop(capcity=3)],
        "sites.0.lead_time_days": [shop(lead_time_days=3) | {"lead_time": 1}],
        "sites.0.min_order": [shop(min_order=30, capacity=25)],
        "sites.1.source": [shop(name="A"), {"name": "B", "source": "C"}],
        "sites.0.source": [{"name": "A", "source": "B"}, {"name": "B", "source": "A"}, shop()],
        "sites.0.holding_cost": [{"name": "D", "holding_cost": 2}, shop(name="S", source="D")],
        "sites.0.sales.0.date": [shop(sales=[{"date": "04/01/2027", "quantity": 1}])],
        "sites.0.history": [shop(history=[None])],
        "sites.0.sales": [{"on_hand": 3}],
    }
    items = [{"key": key, "sites": sites} for key, sites in faults.items()]
    *bad, junk, good = basestock.plan(
        {"items": [*items, 7, {"key": 417, "sites": [shop(demand=KNOWN)]}]}
    ).items
    assert [item.error.errors[0].field for item in bad] == list(faults)
    assert (junk.error.status, good.key, good.sites[0].order) == (422, "417", order(demand=KNOWN))
    assert "sites" not in junk.model_dump() and "error" not in good.model_dump()


def test_defaults_fill_only_what_a_site_leaves_out():
    defaults = {"fill_rate": 99, "lead_time_days": 14, "capacity": 30}
    sites = [{"demand": KNOWN, "on_hand": 10}, shop(demand=KNOWN, backorder_cost=9, capacity=None)]
    plan = basestock.plan(
        {"items": [{"key": 1, "sites": [site]} for site in sites]}, defaults=defaults
    )
    first, second = (item.sites[0] for item in plan.items)
    assert (first.order, first.lead_time, second.order) == (30, 2, 60)  # 70 is Poisson(60)'s 90%.


def test_what_holds_for_every_item_is_said_once():
    plan = basestock.plan(
        {"items": [{"key": n, "sites": [{"history": STEADY}]} for n in range(12)]}
    )
    assert severities(plan.warnings)["stock-unknown"] == "check"
    assert not any(item.warnings for item in plan.items)


@pytest.mark.parametrize(
    ("on_hand", "due", "warned"), [(0, 6, True), (19, 6, False), (0, 0, False)]
)
def test_a_receipt_that_is_counted_but_leaves_the_shelf_empty_is_pointed_out(on_hand, due, warned):
    receipts = [{"date": day(due), "quantity": 100}]
    item = plan_of(shop(on_hand=on_hand, lead_time=0, open_orders=receipts)).items[0]
    assert severities(item.warnings) == ({"receipt-after-stock-out": "check"} if warned else {})
    assert item.optimality == ("approximate" if warned else "exact")


@pytest.mark.parametrize("pack", [None, 12])
@pytest.mark.parametrize("on_hand", [0, 28, 29, 39, 40])
def test_the_levels_for_an_erp_keep_max_stock_and_give_the_same_order(pack, on_hand):
    site = plan_of(shop(on_hand=on_hand, max_stock=40, order_multiple=pack)).items[0].sites[0]
    step = pack or 1
    assert (site.reorder_point, site.maximum) == (40 - step, 40)
    assert site.order == (40 - on_hand) // step * step


def test_a_new_item_that_sold_only_this_week_is_not_quietly_dead():
    new = shop(name="New", sales=[{"date": day(1), "quantity": 30}])
    plan = plan_of(shop(name="Old", sales=weekly_lines()), new, as_of=day(2))
    assert severities(plan.items[0].warnings)["sales-not-counted"] == "check"


def test_a_key_that_is_sent_twice_is_pointed_out():
    plan = basestock.plan({"items": [{"key": key, "sites": [shop()]} for key in ("1", 1, "2")]})
    repeated = {"key-repeated": "check"}
    assert [severities(item.warnings) for item in plan.items] == [repeated, repeated, {}]


@pytest.mark.parametrize("cost", [None, 0.04])
def test_a_holding_cost_at_the_source_alone_is_pointed_out(cost):
    depot = {"name": "Depot", "on_hand": 50, "holding_cost": 0.02}
    item = plan_of(shop(name="Shop", source="Depot", holding_cost=cost), depot).items[0]
    assert severities(item.warnings) == ({} if cost else {"source-cost-against-assumed": "check"})


@pytest.mark.parametrize("pack", [0.1, 0.01, 0.001, 1e-9])
def test_a_pack_that_divides_one_leaves_whole_orders_as_they_are(pack):
    assert order(order_multiple=pack) == order()


def test_what_cannot_be_taken_at_its_word_is_marked():
    def codes(*sites, **item):
        return severities(plan_of(*sites, **item).items[0].warnings)

    depot = {"name": "D", "on_hand": 0, "fill_rate": 0.99}
    assert codes(shop(name="S", source="D"), depot) == {"target-at-source": "check"}
    assert codes(shop(order_multiple=5_000, on_hand=-900)) == {"order-lasts-years": "check"}
    assert codes(shop(), unit=1_000) == {"unit-above-spread": "check"}
