import pytest
from playwright.sync_api import expect


def test_typed_rules_are_solved_and_kept(planner, service):
    rules = {"order_multiple": 100, "min_order": 200, "fixed_cost": 30}
    planner.choose_example("fixed_cost")
    planner.enter({f"stages.0.{name}": value for name, value in rules.items()})
    planner.solve()
    (stage,) = service.http.get(f"/policy/{planner.policy_id}").json()["model"]["stages"]
    assert rules.items() <= stage.items()
    planner.enter({"x1": -50})
    expect(planner.orders).to_have_text(["200"])
    capacities, _ = planner.curves("Cost of capacity")["Cost"]
    assert capacities[:2] == [200, 300]


def test_the_reorder_point_is_shown_and_drawn(planner):
    planner.solve("fixed_cost")  # Zheng and Federgruen give (15, 65).
    expect(planner.plan).to_contain_text("Reorder point15Order up to65")
    curves = planner.curves("Policy map")
    assert {"Reorder point: 15", "Level: 65"} < curves.keys()
    orders = dict(zip(*curves["Order"], strict=True))
    assert (orders[15], orders[16]) == (50, 0)


@pytest.mark.parametrize("name", ["supplier_pack", "minimum_order"])
def test_the_pictures_are_drawn_or_say_why_not(planner, name):
    planner.solve(name)
    for title in ("Policy map", "Simulated run", "Cost of capacity"):
        assert planner.curves(title)
    assert "order rules" in planner.picture("Induced penalties").inner_text()


def test_goods_due_after_the_lead_time_do_not_stand_in_for_an_order(planner):
    planner.solve("minimum_order")
    planner.enter({"x1": 0, "in_transit1": "0 200"})
    expect(planner.orders).to_have_text(["0"])
    planner.enter({"in_transit1": "0 " * 25 + "200"})
    expect(planner.page.locator("#orders .warning").first).to_be_visible()
    assert int(planner.orders.inner_text()) >= 50
    assert max(planner.curves("Policy map")["Order"][1]) >= 50
