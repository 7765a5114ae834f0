import json
import re

from playwright.sync_api import expect

from tests.support.servers import ROOT

ROUND_TRIP = """async (models) => {
  const { draftOf, modelOf } = await import("/static/planner/draft.js");
  return JSON.stringify(models.map((model) => modelOf(draftOf(model))));
}"""


def test_the_form_keeps_every_example_as_it_is(planner):
    models = [json.loads(file.read_text()) for file in ROOT.glob("examples/*.json")]
    assert models
    kept = json.loads(planner.page.evaluate(ROUND_TRIP, models))
    assert kept == [{"unit": 1, "method": "auto"} | model for model in models]


def test_a_model_typed_by_hand_is_the_one_solved(planner, service):
    planner.page.get_by_text("Add a stage upstream").click()
    planner.page.get_by_text("Add a stage upstream").click()
    planner.page.get_by_label("Remove stage 2").click()
    planner.page.get_by_text("Horizon, unit and more").click()
    planner.enter(
        {
            "demand": "markov",
            "demand.states.0.mean": 6,
            "demand.states.1.mean": 13,
            "demand.transitions": "0.9 0.1\n0.3, 0.7\n",
            "demand.demand_from": "current_state",
            "stages.0.lead_time": "",
            "stages.0.capacity": 11,
            "stages.1.capacity": 11,
            "stages.1.holding_cost": 0.4,
            "goal": "backorder_cost",
            "backorder_cost": 9,
            "horizon": "discounted",
            "horizon.discount": 0.95,
        }
    )
    planner.solve()
    model = json.loads((ROOT / "examples" / "markov_current_state.json").read_text())
    assert planner.policy_id == service.solve(model)["id"]


def test_errors_stand_beside_their_fields_and_nothing_typed_is_lost(planner):
    planner.choose_example("table1")
    planner.enter({"stages.1.capacity": "<b>ten</b>", "demand.values": "7 8 9 10 11 12 1,300"})
    planner.press_solve()
    expect(planner.error("stages.1.capacity")).to_contain_text("<b>ten</b>")
    expect(planner.error("demand.values")).to_contain_text("1,300")
    expect(planner.field("stages.1.capacity")).to_be_focused()
    expect(planner.field("stages.1.capacity")).to_have_value("<b>ten</b>")


def test_a_fill_rate_is_read_as_the_command_reads_it(planner):
    planner.enter({"target": 5})
    planner.press_solve()
    expect(planner.error("target")).to_contain_text("such as 0.95, 95 or 95%, not 5.")
    for refused in ("", "high", "100"):
        planner.enter({"target": refused})
        planner.press_solve()
        expect(planner.error("target")).to_be_visible()
    for typed in ("0.9", "90", " 90 % "):
        planner.enter({"target": typed})
        planner.solve()
        expect(planner.page.locator("#curl-solve")).to_contain_text('"target":0.9}')


def test_the_form_starts_from_the_defaults_that_the_service_gives(planner):
    def change(route):
        script = route.fetch().text() + "DEFAULTS.fill_rate = 0.9; DEFAULTS.stage.holding_cost = 8;"
        route.fulfill(body=script, content_type="text/javascript")

    expect(planner.field("target")).to_have_value("95%")
    planner.page.route("**/defaults.js", change)
    planner.page.reload()
    planner.page.get_by_text("Add a stage upstream").click()
    expect(planner.field("target")).to_have_value("90%")
    expect(planner.field("stages.1.holding_cost")).to_have_value("4")


def test_with_a_fill_rate_the_models_errors_find_their_fields(planner):
    planner.enter({"target": "97.5%", "demand.std": "wide"})
    planner.press_solve()
    expect(planner.error("demand.std")).to_contain_text("'wide'")
    planner.enter({"demand.std": 30})
    planner.solve()
    expect(planner.page.locator("#curl-solve")).to_contain_text('"target":0.975')
    expect(planner.plan).to_contain_text("Expected fill rate97.")


def test_a_long_solve_shows_progress_and_can_be_left(planner, service):
    page = planner.page
    planner.choose_example("upstream_bottleneck")
    page.get_by_text("Horizon, unit and more").click()
    planner.enter({"stages.1.lead_time": 1, "method": "approximate"})
    # With no wait, the service answers 202 on any machine. The first poll is then held up.
    page.route("**/solve?*", lambda route: route.continue_(url=f"{service.url}/solve?wait=0"))
    page.route("**/policy/*?wait=*", lambda route: None, times=1)
    planner.press_solve()
    expect(page.locator("#status")).to_have_text(re.compile(r"Solving… \d+%|Waiting for its turn"))
    expect(page.locator("#progress progress")).to_be_visible()
    page.get_by_text("Stop waiting").click()
    expect(page.locator("#status")).to_contain_text("Stopped")
    planner.solve()
    expect(planner.plan.locator(".badge")).to_have_text("Approximate")
    expect(planner.plan.locator(".warning").first).to_contain_text("approximate")
    planner.enter({"x1": 5, "x2": 5, "in_transit2": 12})
    expect(planner.page.locator("#orders .warning").first).to_contain_text("approximate")
