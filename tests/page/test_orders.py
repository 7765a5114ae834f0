import json
import subprocess

import pytest
from playwright.sync_api import expect


def test_table_1_gives_the_papers_orders_with_their_reasons(planner, service):
    planner.solve("table1")
    for (x1, x2), orders, reason in [
        ((8, 8), ["7", "9"], "from 8 to the level of 15"),
        ((-5, 30), ["10", "0"], "the capacity allows no more"),
        ((5, 3), ["3", "10"], "stage 2 has no more to ship"),
        ((20, 10), ["0", "0"], "covers the level of 15"),
    ]:
        planner.enter({"x1": x1, "x2": x2})
        expect(planner.orders).to_have_text(orders)
        action = service.http.get(f"/policy/{planner.policy_id}/action?x1={x1}&x2={x2}").json()
        expect(planner.page.locator(".order p")).to_have_text(action["reasons"])
        assert reason in action["reasons"][0]


def test_orders_go_as_soon_as_any_input_changes(planner):
    planner.solve("table1")
    planner.enter({"x1": 8, "x2": 8})
    expect(planner.orders).to_have_count(2)
    planner.enter({"x1": ""})
    assert planner.orders.count() == 0
    planner.enter({"x1": 8})
    expect(planner.orders).to_have_count(2)
    planner.enter({"stages.0.capacity": 11})
    assert not planner.page.is_visible("#result")
    assert "#policy" not in planner.page.evaluate("location.href")


def test_a_late_answer_for_earlier_stock_is_not_shown(planner):
    planner.solve("table1")
    held = []
    planner.page.route("**/action?x1=8&*", lambda route: held.append(route))
    with planner.page.expect_request("**/action?x1=8&*"):
        planner.enter({"x1": 8, "x2": 8})
    planner.enter({"x1": 14})
    expect(planner.orders).to_have_text(["1", "3"])
    held[0].continue_()
    planner.picture("Policy map")
    expect(planner.orders).to_have_text(["1", "3"])


def test_goods_in_transit_are_never_assumed_or_misread(planner):
    planner.solve("lead_time")
    planner.enter({"x1": 8, "x2": 12})
    planner.field("x2").press("Enter")
    expect(planner.error("in_transit1")).to_contain_text("never taken as 0")
    planner.enter({"in_transit1": "1,200"})
    expect(planner.error("in_transit1")).to_contain_text("thousands")
    planner.enter({"in_transit1": "4 6", "x2": -1})
    expect(planner.error("x2")).to_be_visible()
    planner.enter({"x2": 12})
    level = int(planner.plan.locator("dd").first.inner_text())
    reason = f"Order 12: the capacity allows no more. That leaves {level - (8 + 4 + 6) - 12} short"
    expect(planner.page.locator(".order p").first).to_contain_text(reason)


def test_the_curl_calls_and_the_link_give_the_same_plan(planner, visit):
    planner.solve("table1")
    planner.enter({"x1": 8, "x2": 8})
    expect(planner.orders).to_have_count(2)
    solved, asked = (
        json.loads(subprocess.check_output(f"{command} --silent --noproxy '*'", shell=True))
        for command in planner.page.locator("#curl-solve, #curl-orders").all_inner_texts()
    )
    assert (solved["id"], asked["orders"]) == (planner.policy_id, [7, 9])

    link = planner.page.inner_text("#link")
    colleague = visit(link)
    expect(colleague.plan.locator("dd")).to_have_text(["15", "27", "64.44"])
    colleague.solve()
    assert colleague.policy_id == planner.policy_id
    colleague.page.goto(link[:-32] + "0" * 32)
    expect(colleague.page.locator("#status")).to_contain_text("no plan with that link")


def test_a_key_is_asked_for_until_it_is_right_and_is_never_shown(visit, start_service):
    planner = visit(start_service(api_keys="open-sesame").url + "/explorer")
    page, key = planner.page, planner.page.get_by_label("API key")
    planner.choose_example("table1")
    planner.press_solve()
    key.fill("wrong")
    key.press("Enter")
    expect(page.locator("#key-error")).to_contain_text("refused")
    key.fill("open-sesame")
    key.press("Enter")
    expect(page.locator("#curl-solve")).to_contain_text("X-API-Key: $BASESTOCK_API_KEY")
    page.reload()
    expect(planner.plan).to_contain_text("64.44")
    assert "open-sesame" not in page.content() + page.url


@pytest.mark.parametrize("width", [1360, 340])
def test_the_keyboard_alone_reaches_orders_and_pictures_on_any_screen(visit, service, width):
    planner = visit(service.url + "/explorer", width)
    page, keys = planner.page, planner.page.keyboard
    expect(page.locator("#example option").nth(1)).to_be_attached()
    for _ in page.locator("header a").all():
        keys.press("Tab")
    for key in ("Tab", "Tab", "ArrowDown", "Tab", "Tab", "Enter"):
        keys.press(key)
    expect(planner.plan).to_be_focused()
    for key in ("Tab", "8", "Tab", "8", "Enter"):
        keys.press(key)
    expect(planner.orders).to_have_text(["7", "9"])
    expect(planner.orders.first).to_be_in_viewport()
    for key in ("Tab", "ArrowRight", "ArrowRight"):
        keys.press(key)
    expect(page.get_by_role("img", name="Simulated run")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
