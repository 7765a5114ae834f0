"""Plans on demand that moves, each judged by hand or by a plain replay."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

import basestock
from basestock.catalogue import preparing
from basestock.catalogue.from_files import request_from_files
from basestock.catalogue.output import rows_of
from solver.forecasting.outlook import Outlook

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
MONDAY = date(2027, 1, 4)
STEADY = np.random.default_rng(0).poisson(20, 60).tolist()


def item(key, history, group=None, **site):
    history = history.tolist() if isinstance(history, np.ndarray) else history
    return {"key": str(key), "group": group, "sites": [{"history": history, "on_hand": 0} | site]}


def plan_of(items, **header):
    return basestock.plan({"as_of": MONDAY, "items": items} | header)


def catalogue(histories, **site):
    return [item(key, history, **site) for key, history in enumerate(histories)]


def planned(history, **site):
    """The site's plan, and the severity of each warning."""
    (found,) = plan_of([item("A", history, **site)]).items
    assert found.error is None
    return found.sites[0], {each.code: each.severity for each in found.warnings}


def test_one_item_orders_about_what_its_true_demand_asks():
    site, said = planned(STEADY, lead_time=2, backorder_cost=9, holding_cost=1)
    assert 0.9 <= stats.poisson(60).cdf(site.order) <= 0.99  # It must allow for an unknown mean.
    assert site.forecast.low[0] < 20 < site.forecast.high[0]
    assert not said


@pytest.mark.parametrize("history", [[10], [8, 12, 9, 11]])
def test_a_short_history_gets_a_rough_order(history):
    site, said = planned(history)
    assert site.forecast.mean[0] == pytest.approx(10, abs=0.5)
    assert 11 <= site.order <= 25
    assert said["short-history"] == "check"


def test_the_time_before_a_launch_is_not_demand():
    site, said = planned([0] * 40 + STEADY[:12])
    assert site.order == planned(STEADY[:12])[0].order
    assert said == {"launch": "info"}


@pytest.mark.parametrize("late", [0, 10, 20, 27])
def test_a_launch_ten_weeks_old_planned_monthly(late):
    as_of = date(2027, 3, 1) + timedelta(late)

    def selling(key, days):
        sales = [{"date": as_of - timedelta(n + 1), "quantity": 10} for n in range(days)]
        return item(key, None, sales=sales)

    plan = plan_of([selling("new", 70), selling("old", 500)], as_of=as_of, period="month")
    for (site,) in (each.sites for each in plan.items):
        assert site.forecast.mean[0] == pytest.approx(304, rel=0.1)
        assert 270 < site.order < 600


@pytest.mark.parametrize("sold", [[20], [20, 22], [20, 0, 22], [20, 22, 19]])
def test_a_launch_of_a_few_weeks_is_planned_on_those_weeks(sold):
    site, said = planned([0] * 50 + sold)
    assert 20 <= site.order <= 60
    assert said == {"short-history": "check", "launch": "info"}


@pytest.mark.parametrize("sold", [[1], [2], [1, 1], [3, 4, 4]])
def test_small_first_sales_get_a_small_order(sold):
    assert 1 <= planned([0] * 50 + sold)[0].order <= 4 * max(sold)


def test_an_item_that_stopped_selling_with_stock_left_is_not_bought():
    site, said = planned(STEADY + [0] * 6, on_hand=15)
    assert (site.order, said["sales-stopped"]) == (0, "check")


def test_without_stock_a_recent_stop_is_a_stock_out_and_an_old_one_is_not():
    site, said = planned(STEADY + [0] * 6)
    assert site.order >= 20
    assert said["out-of-stock-now"] == "check"
    site, said = planned(STEADY + [0] * 30)
    assert site.order <= 1
    assert said["sales-stopped"] == "check"


def test_an_item_that_never_sold_is_no_alarm():
    site, said = planned([0] * 5)
    assert (site.order, said) == (0, {"no-sales": "info"})


def test_fractions_are_planned_like_the_same_sales_in_a_smaller_unit():
    site, _ = planned([each / 100 for each in STEADY])
    assert site.order == pytest.approx(planned(STEADY)[0].order / 100, abs=0.02)


@pytest.mark.parametrize("sold", [1, 10, 2.5, 5000])
def test_constant_sales_need_no_safety_stock(sold):
    site, _ = planned([sold] * 60, lead_time=2, backorder_cost=9)
    assert site.order == pytest.approx(3 * sold, rel=0.04)


@pytest.mark.parametrize("weekday", range(7))
def test_a_weekly_pattern_is_in_step_on_each_weekday(weekday):
    usual, as_of = [10, 20, 30, 40, 60, 100, 0], MONDAY + timedelta(weekday)
    days = [as_of - timedelta(n + 1) for n in range(84)]
    sales = [{"date": d, "quantity": usual[d.weekday()]} for d in days if d.weekday() < 6]
    site = plan_of([item("A", None, sales=sales)], as_of=as_of, period="day").items[0].sites[0]
    assert site.forecast.mean == pytest.approx((usual * 2)[weekday : weekday + 4], abs=3)
    assert site.order == pytest.approx(usual[weekday], rel=0.15, abs=3)


def test_periods_marked_out_of_stock_are_not_zeros():
    gaps = [None if at % 3 == 0 or at > 55 else each for at, each in enumerate(STEADY)]
    assert planned(gaps)[0].order == pytest.approx(planned(STEADY)[0].order, abs=3)


@pytest.mark.parametrize("at", [20, 59])
def test_one_outlier_hardly_moves_the_order(at):
    site, said = planned([*STEADY[:at], 2000, *STEADY[at + 1 :]])
    assert site.order == pytest.approx(planned(STEADY)[0].order, rel=0.25)
    assert "outlier" in said


def test_a_planners_forecast_replaces_ours_where_it_is_given():
    ours = planned(STEADY, lead_time=1)[0].forecast.mean
    site, _ = planned(STEADY, forecast=[100, None, 0], lead_time=1)
    assert site.forecast.mean == [100, ours[1], 0, ours[3]]
    assert 115 <= site.order <= 170


@pytest.mark.parametrize("history", [None, [], [0] * 10])
def test_a_forecast_needs_no_sales(history):
    site, _ = planned(history, forecast=[30, 50], lead_time=1)
    assert site.forecast.mean[:2] == [30, 50]
    assert 80 < site.order < 160


def test_one_year_shows_a_peak_that_the_catalogue_shares():
    means = np.where(np.isin(np.arange(52), [1, 2]), 60, 20)
    plan = plan_of(catalogue(np.random.default_rng(1).poisson(means, (30, 52))))
    ahead = np.mean([each.sites[0].forecast.mean for each in plan.items], axis=0)
    assert min(ahead[1:3]) > 1.5 * max(ahead[0], ahead[3])


def test_groups_tell_opposite_seasons_apart():
    wave = 0.8 * np.sin(2 * np.pi * np.arange(66) / 52)
    means = 3 * (1 + np.outer([1, -1] * 15, wave))
    sales = np.random.default_rng(2).poisson(means[:, :-1])

    def error(groups):
        plan = plan_of([item(at, each, groups[at % 2]) for at, each in enumerate(sales)])
        return np.abs([i.sites[0].forecast.mean[0] for i in plan.items] - means[:, -1]).mean()

    assert error(["summer", "winter"]) < 0.9 * error([None, None])


def test_stock_is_built_ahead_of_a_peak_above_the_capacity():
    terms = {"forecast": [20, 20, 20, 90], "on_hand": 25, "backorder_cost": 20}
    assert planned(STEADY, **terms)[0].order < 10
    assert planned(STEADY, capacity=30, **terms)[0].order == 30  # 150 are needed, of 145 at most.


@pytest.mark.parametrize("target", [{}, {"backorder_cost": 9}])
@pytest.mark.parametrize("is_chain", [False, True])
def test_demand_above_the_capacity_gets_all_of_it_and_a_warning(is_chain, target):
    sites = [{"name": "Shop", "history": STEADY, "on_hand": 0} | target]
    if is_chain:
        sites = [sites[0] | {"source": "Depot"}, {"name": "Depot", "on_hand": 5}]
    sites[-1]["capacity"] = 12
    (found,) = plan_of([{"key": "A", "sites": sites}]).items
    assert found.sites[-1].order == 12
    assert ("demand-above-capacity", "check") in [(w.code, w.severity) for w in found.warnings]


def test_a_lumpy_catalogue_meets_its_target_in_replay():
    random = np.random.default_rng(3)
    sales = random.geometric(0.1, (40, 144)) * (random.random((40, 144)) < 0.3)
    stock, met = np.zeros(40), 0
    for start in range(104, 144, 10):
        plan = plan_of(catalogue(sales[:, :start], fill_rate=0.9))
        for sold in sales[:, start : start + 10].T:
            stock = np.maximum(stock, [each.sites[0].level for each in plan.items])
            met, stock = met + np.minimum(stock, sold).sum(), stock - sold
    assert met / sales[:, 104:].sum() == pytest.approx(0.9, abs=0.03)


def test_a_catalogue_that_turns_from_falling_to_rising_is_not_forecast_lower_for_its_past():
    means = np.r_[np.geomspace(8, 1, 24), np.geomspace(1, 2, 22)]
    sales = np.random.default_rng(5).poisson(means[:-1], (100, 45))
    ahead = np.mean([each.sites[0].forecast.mean[0] for each in plan_of(catalogue(sales)).items])
    assert ahead == pytest.approx(means[-1], rel=0.05)


def test_rare_large_sales_count_under_a_capacity_that_they_pass(monkeypatch):
    random = np.random.default_rng(6)
    sales = np.ceil(random.lognormal(1.5, 1.2, (30, 400)))

    def sites(**terms):
        plan = plan_of(catalogue(sales[:, :80], backorder_cost=9, holding_cost=1, **terms))
        return [each.sites[0] for each in plan.items]

    def cost(levels):
        stock, total = np.array(levels, float), 0
        for sold in sales[:, 80:].T:
            stock = np.minimum(stock + 14, levels) - sold
            total += np.maximum(stock, -9 * stock).sum()
        return total

    free, tight = sites(), sites(capacity=14)
    assert [each.forecast for each in tight] == [each.forecast for each in free]
    assert [each.level for each in sites(capacity=5000)] == [each.level for each in free]
    monkeypatch.setattr(Outlook, "under", lambda outlook, _: outlook)
    without = sites(capacity=14)
    assert cost([each.level for each in tight]) < 0.99 * cost([each.level for each in without])


def test_a_gap_is_no_stock_out_if_sales_do_not_come_back():
    assert "stock-out" in planned(STEADY + [0] * 6 + [20])[1]
    assert "stock-out" not in planned(STEADY + [0] * 6 + [1])[1]


def test_a_plan_says_what_its_target_takes_where_sales_have_a_long_tail():
    random = np.random.default_rng(3)
    sales = np.ceil(random.lognormal(1.5, 1.1, (40, 104))) * (random.random((40, 104)) < 0.3)
    said = {each.code: each for each in plan_of(catalogue(sales, fill_rate=0.9)).warnings}
    assert said["target-takes-stock"].params["fill_rate"] < 0.9
    assert said["target-takes-stock"].params["factor"] > 1.3


def test_the_plan_is_the_same_however_it_is_split_and_ordered(monkeypatch):
    random = np.random.default_rng(4)
    sales = random.negative_binomial(1, random.uniform(0.1, 0.6, (24, 1)), (24, 60))
    items = [item(at, each, "ab"[at % 2]) for at, each in enumerate(sales)]
    whole = plan_of(items)
    assert plan_of(items[::-1]).items[::-1] == whole.items
    monkeypatch.setattr(preparing, "_GROUP_EFFORT", 5)
    with ThreadPoolExecutor(2) as executor:
        assert basestock.plan({"as_of": MONDAY, "items": items}, executor=executor) == whole


ODD = [[], [None] * 9, [0], [0] * 120, [1e9] * 60, [0, 1e9] * 30, [1e-9] * 9, [-4, -2], STEADY * 20]
ODD += [[5] + [None] * 600, [1e9] + [0] * 200, [0] * 200 + [1], [7] * 30 + [0] * 480]


@pytest.mark.parametrize("histories", [[], ODD, *([each] for each in ODD)])
def test_odd_histories_get_a_figure_or_a_plain_refusal(histories):
    for found in plan_of(catalogue(histories, lead_time=1)).items:
        if found.error:
            assert found.error.status == 422
        else:
            site = found.sites[0]
            assert np.isfinite([site.order, *site.forecast.mean, *site.forecast.high]).all()


def from_files(items):
    sales = "item,W1,W2,W3,W4\nA,10,10,10,10\n"
    return basestock.read_sales(sales.encode()), basestock.read_items(items.encode())


def test_the_item_file_gives_forecasts_and_the_rows_show_them():
    files = from_files("item,stock,lead_time,forecast\nA,0,0,;40\nNew,0,0,25.5;30\n")
    plan = basestock.plan(*files)
    assert [each.sites[0].forecast.mean[:3] for each in plan.items] == [
        [10, 40, 10],
        [25.5, 30, 30],
    ]
    assert all(r.forecast_low < r.forecast < r.forecast_high for r in rows_of(plan))


@pytest.mark.parametrize("heading", ["group", "Category", "Product group", "Family"])
def test_the_item_file_gives_groups(heading):
    request, _ = request_from_files(*from_files(f"item,stock,{heading}\nA,0,Toys\n"), MONDAY, {})
    assert request["items"][0].data["group"] == "Toys"


@pytest.mark.parametrize(("heading", "mean"), [("Forecast", 10), ("Demand forecast", 70)])
def test_a_lone_figure_is_demand_only_under_a_clear_heading(heading, mean):
    plan = basestock.plan(*from_files(f"item,stock,{heading}\nA,0,70\n"))
    assert rows_of(plan)[0].forecast == mean
    assert ("forecast-may-be-stock" in [each.code for each in plan.warnings]) == (mean == 10)
