import pytest
from playwright.sync_api import expect


def test_the_chart_script_is_not_loaded_before_a_chart(planner):
    planner.choose_example("table1")
    assert planner.page.evaluate("typeof Plotly") == "undefined"


def test_table_1_is_drawn_as_in_the_paper(planner):
    planner.solve("table1")
    planner.enter({"x1": 8, "x2": 8})
    expect(planner.orders).to_have_count(2)
    figure_3 = planner.curves("Policy map")
    assert figure_3["Today"] == ([8, 15, None], [16, 25, None])
    assert {"Stage 1 level: 15", "Stage 2 level: 27"} < figure_3.keys()
    corners = zip(*figure_3["Band: at most 10 at stage 2"], strict=True)
    assert [y - x for x, y in corners] == [0, 0, 10, 10]

    capacity = planner.curves("Cost of capacity")
    assert capacity["Your capacity"] == ([10], [pytest.approx(64.441, abs=1e-3)])
    penalty = dict(zip(*planner.curves("Induced penalties")["Stage 1"], strict=True))
    assert penalty[14] > penalty[15] == 0
    assert set(planner.curves("Simulated run")["Demand"][1]) <= set(range(7, 14))
    assert "same in every period" in planner.picture("Levels over time").inner_text()
    assert "does not come from a history" in planner.picture("History and fit").inner_text()


def test_the_levels_and_the_map_follow_the_season(planner):
    planner.solve("seasonal")
    assert planner.curves("Levels over time")["Stage 1"] == ([1, 2, 3, 4], [12, 21, 27, 13])
    planner.enter({"state": 3})
    expect(planner.plan).to_contain_text("Stage 1 level, season 327")
    assert "Stage 1 level: 27" in planner.curves("Policy map")


def test_a_table_has_a_map_and_says_what_it_lacks(planner):
    planner.solve("table2")
    assert list(planner.curves("Policy map")) == ["Orders"]
    assert "no levels to draw" in planner.picture("Levels over time").inner_text()
    assert "no induced penalties" in planner.picture("Induced penalties").inner_text()
