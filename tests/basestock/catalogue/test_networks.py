"""Plans for a depot with several shops, and for items on one resource."""

import numpy as np
import pytest

import basestock
from basestock.hosting import notes_of

LINE = [{"name": "Line", "capacity": 60}]
POISSON = {"type": "poisson", "mean": 8}


def plan(*items, **more):
    return basestock.plan({"as_of": "2027-01-04", "items": list(items), **more})


def sold(mean, seed=0):
    return np.random.default_rng(seed).poisson(mean, 40).tolist()


def with_shops(key="A", shop=None, **depot):
    shops = [
        {"name": "North", "source": "Depot", "history": sold(20), "on_hand": 5, "lead_time": 1},
        {"name": "South", "source": "Depot", "history": sold(6), "on_hand": 2} | (shop or {}),
    ]
    return {"key": key, "sites": [*shops, {"name": "Depot", "on_hand": 30, "lead_time": 2} | depot]}


def on_line(key, mean, **site):
    own = {"history": sold(mean), "on_hand": 0, "resource": "Line"}
    return {"key": key, "sites": [own | site]}


def orders(item):
    assert item.error is None
    return [site.order for site in item.sites]


def codes(item):
    return {warning.code for warning in item.warnings}


def test_in_replay_the_orders_keep_the_rules_and_about_meet_the_target():
    rng, means = np.random.default_rng(1), np.array([20, 6])
    stock, coming, met, asked = np.array([50, 12, 40]), [0, 24, 24], 0, 0
    for _ in range(80):
        item = with_shops(shop={"order_multiple": 3}, order_multiple=12, in_transit=coming[1:])
        item["sites"][0]["in_transit"] = coming[:1]
        for site, has, mean in zip(item["sites"], stock.tolist(), [*means, 0], strict=True):
            site["on_hand"] = has
            if site.pop("history", None):
                site["demand"] = {"type": "poisson", "mean": int(mean)}
        north, south, bought = orders(plan(item).items[0])
        assert north + south <= stock[2]
        assert south % 3 == bought % 12 == 0
        stock += [coming[0], south, coming[1] - north - south]
        demand, coming = rng.poisson(means), [north, coming[2], bought]
        met, asked = met + np.clip(stock[:2], 0, demand).sum(), asked + demand.sum()
        stock[:2] -= demand
    assert 0.92 < met / asked < 0.99


def test_a_short_depot_ships_all_that_it_has_and_says_who_got_it():
    (item,) = plan(with_shops()).items
    assert sum(orders(item)[:2]) == 30
    assert item.sites[0].limited_by == "supply"
    assert f"{item.sites[1].order} to 'South'" in item.sites[0].reason
    assert plan(with_shops()).items == [item]


def test_one_shops_overstock_does_not_starve_the_other():
    plain, flooded = (orders(plan(with_shops(shop={"on_hand": n})).items[0]) for n in (2, 5_000))
    assert flooded[1] == 0
    assert flooded[2] > plain[2] / 2


@pytest.mark.parametrize(
    ("change", "depot_order"), [({"active": False}, 0), ({"max_stock": 50}, 20)]
)
def test_an_inactive_item_and_a_maximum_hold(change, depot_order):
    item = with_shops(**change) if "max_stock" in change else with_shops() | change
    assert orders(plan(item).items[0])[2] == depot_order


def test_a_depot_that_owes_stock_ships_none_and_buys_it_too():
    empty, owing = (plan(with_shops(on_hand=0, reserved=n)).items[0] for n in (0, 15))
    assert orders(owing) == [0, 0, orders(empty)[2] + 15]
    assert "shortfall" in codes(owing)


@pytest.mark.parametrize("history", [None, [0] * 40])
def test_a_shop_with_no_sales_gets_nothing(history):
    item = with_shops(shop={"history": history, "order_multiple": 6}, on_hand=500)
    assert orders(plan(item).items[0])[1] == 0


def test_markov_demand_is_refused_by_name():
    markov = {"type": "markov", "states": [POISSON] * 2, "transitions": [[0.5, 0.5]] * 2}
    (item,) = plan(with_shops(shop={"history": None, "demand": markov, "state": 1})).items
    assert item.error.errors[0].field == "sites.1.demand.type"


def test_unlike_items_keep_their_resource_and_their_places():
    fine = on_line("fine", 1, history=[0.31, 0.45, 0.38, 0.52] * 8, capacity_use=20)
    large = on_line("large", 20_000, capacity_use=0.001)
    plain = {"key": "plain", "sites": [{"history": sold(9), "on_hand": 0}]}
    found = plan(fine, plain, large, with_shops(resource="Line"), resources=LINE)
    assert [item.key for item in found.items] == ["fine", "plain", "large", "A"]
    bought = [orders(item)[-1] for item in found.items]
    load = 20 * bought[0] + 0.001 * bought[2] + bought[3]
    assert 58 < load <= 60
    assert found.resources[0].load == pytest.approx(load)
    assert "Line: today's orders take" in notes_of(found)[-1]


def test_stock_is_built_ahead_of_a_peak_above_the_resource():
    def load(later):
        forecast = [20, 20, 20, later, later, 20]
        items = [on_line(key, 20, forecast=forecast, on_hand=25) for key in "ab"]
        return plan(*items, resources=LINE).resources[0].load

    assert load(20) < 15
    assert load(80) == 60


def test_the_others_hear_of_an_item_that_failed_and_of_an_overload():
    good, bad = plan(on_line("a", 70), on_line("b", 5, on_hand="x"), resources=LINE).items
    assert bad.error
    assert {"resource-lacks-items", "resource-overloaded"} <= codes(good)
    assert plan(on_line("a", 5)).items[0].error.errors[0].field == "sites.0.resource"


def test_an_item_file_gives_the_resource():
    sales = "Item," + ",".join(f"W{n}" for n in range(1, 41))
    sales += "".join(f"\n{key}," + ",".join(map(str, sold(10))) for key in "AB")
    items = "Item,Stock,Lead time,Resource,Capacity use,Resource capacity\nA,0,1,L,2,36\nB,0,1,L,,"
    found = basestock.plan(
        basestock.read_sales(sales.encode()), basestock.read_items(items.encode())
    )
    first, second = (orders(item)[0] for item in found.items)
    assert 2 * first + second == found.resources[0].load == 36


def test_on_forecasts_from_sales_each_site_of_two_items_on_a_line_about_meets_its_target():
    rng, means = np.random.default_rng(2), np.array([[20, 4, 8], [9, 9, 3]])  # The depot sells too.
    past, stock = rng.poisson(means, (40, 2, 3)), means * [2, 2, 8]
    coming, met = means.sum(axis=1), np.zeros((2, 3))
    for _ in range(70):
        items = [with_shops(key, resource="Line", lead_time=1) for key in "AB"]
        for at, item in enumerate(items):
            item["sites"][0]["lead_time"], item["sites"][2]["in_transit"] = 0, [int(coming[at])]
            for place, site in enumerate(item["sites"]):
                site |= {"history": past[:, at, place].tolist(), "on_hand": int(stock[at, place])}
        ordered = np.array([orders(item) for item in plan(*items, resources=LINE).items])
        shipped = ordered[:, :2].sum(axis=1)
        assert ordered[:, 2].sum() <= 60
        assert (shipped <= stock[:, 2].clip(0)).all()
        stock += np.c_[ordered[:, :2], coming - shipped]
        demand, coming = rng.poisson(means), ordered[:, 2]
        met, stock, past = met + stock.clip(0, demand), stock - demand, np.r_[past, [demand]]
    rates = met / past[40:].sum(axis=0)
    assert rates.min() > 0.91
    assert rates[:, :2].max() < 0.99


@pytest.mark.parametrize("period", ["day", "week", "month"])
def test_a_late_purchase_does_not_stand_in_for_the_depots_order(period):
    late = with_shops(open_orders=[{"date": "2027-12-01", "quantity": 500}])
    plain, waiting = (plan(each, period=period).items[0] for each in (with_shops(), late))
    assert orders(waiting) == orders(plain)
    assert "late-receipt" in codes(waiting)


def test_sites_that_are_added_up_keep_their_resource():
    sales = (
        "Item," + ",".join(f"W{n}" for n in range(1, 41)) + "\nA," + ",".join(map(str, sold(10)))
    )
    items = "Item,Site,Stock,Lead time,Resource,Resource capacity\nA,N,1,2,L,14\nA,S,2,2,L,"
    found = basestock.plan(
        basestock.read_sales(sales.encode()), basestock.read_items(items.encode())
    )
    assert orders(found.items[0]) == [14]
