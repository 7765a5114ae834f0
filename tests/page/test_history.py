from datetime import date, timedelta

from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>"
WEEKLY = [12, 9, 14, 11, 10, 13, 8, 12, 11, 15, 9, 10] * 2
DROP = """(text) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "sales.csv"));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def sales_lines():
    mondays = [date(2024, 1, 1) + timedelta(weeks=week) for week in range(len(WEEKLY))]
    return "Item,Date,Quantity\n" + "".join(
        f"{item},{monday + timedelta(days=day)},{times * sold}\n"
        for monday, sold in zip(mondays, WEEKLY, strict=True)
        for item, day, times in (("00417", 0, 1), (MARKUP, 6, 3))
    )


def test_a_dropped_file_leads_to_orders_with_the_defaults(planner, service):
    planner.choose_example("table1")  # Its capacity of 10 must not outlive it.
    planner.page.evaluate(DROP, sales_lines())
    expect(planner.page.locator("#pick option")).to_contain_text([MARKUP, "00417"])
    expect(planner.page.locator("#preview h3")).to_have_text(f"Sales of {MARKUP}")
    planner.solve()
    expect(planner.plan.locator("h2")).to_have_text(f"The plan for {MARKUP}")
    planner.enter({"x1": 1})

    planner.page.get_by_label("Find a code").fill("0041")
    assert not planner.page.is_visible("#result")
    planner.solve()
    expect(planner.field("x1")).to_have_value("")
    planner.enter({"x1": 5})
    item = service.http.post("/demand/history", content=sales_lines()).json()["items"][0]
    model = {
        "stages": [{"holding_cost": 1}],
        "demand": item["demand"],
        "horizon": {"type": "average"},
    }
    policy = service.http.post("/fill-rate", json={"model": model, "target": 0.95}).json()
    expect(planner.orders).to_have_text([str(policy["base_stock"][0] - 5)])
    drawn = planner.curves("History and fit")
    assert (drawn["Sales"][1], drawn["Fitted average"][1]) == (WEEKLY, item["fit"]["expected"])


def test_an_ambiguous_file_is_settled_by_choices(planner):
    lines = "".join(f"A;0{day}/0{day + 1}/2024;1.200\n" for day in range(1, 8))
    planner.give_file("Item;Date;Quantity\n" + lines)
    answers = {"date_order": "Month first (02 January 2024)", "decimal": "Comma: 1.234,5 (1200)"}
    while answers:
        name = planner.page.locator('#source [aria-invalid="true"]').first.get_attribute("name")
        expect(planner.error(name)).to_contain_text("shows which")
        planner.page.get_by_role("button", name=answers.pop(name)).click()
    expect(planner.field("date_order")).to_have_value("mdy")
    planner.enter({"bucket": "month"})
    expect(planner.page.locator("#pick option")).to_have_text(["A (1\u202f200 a month)"])
    expect(planner.page.get_by_role("heading", name="Demand per month")).to_be_visible()


def test_a_column_is_chosen_by_its_name_as_the_file_has_it(planner):
    header, *lines = sales_lines().replace("Quantity", f"decimal=comma {MARKUP}").splitlines()
    # With a second column of figures, their content cannot settle it.
    planner.give_file("\n".join([f"{header},Zork", *(f"{line},7" for line in lines)]))
    planner.page.get_by_role("button", name=f"Quantity column: decimal=comma {MARKUP}").click()
    expect(planner.page.locator("#pick option")).to_have_count(2)


def test_a_refused_file_leaves_no_earlier_item_to_be_solved(planner):
    planner.give_file(sales_lines())
    expect(planner.page.locator("#pick")).to_be_visible()
    planner.give_file("Dear all,\nsee the attachment.\n", "letter.csv")
    expect(planner.page.locator("#source .error").first).to_be_visible()
    planner.press_solve()
    expect(planner.error("demand.mean")).to_contain_text("Required")


def test_the_advice_on_a_trend_can_be_followed(planner):
    weeks = ",".join(f"W{week}" for week in range(1, 37))
    planner.give_file(f"item,{weeks}\nA{',10' * 24}{',30' * 12}\n")
    expect(planner.page.locator("#preview")).to_contain_text(
        "=12. Here, type the number under “Fit the last”"
    )
    planner.enter({"recent": "six"})
    planner.field("recent").press("Tab")
    expect(planner.error("recent")).to_contain_text("whole number")
    planner.enter({"recent": 12})
    planner.field("recent").press("Tab")
    expect(planner.page.locator("#pick option")).to_have_text(["A (30 a week)"])


def test_answers_on_two_columns_are_both_kept(planner):
    lines = "".join(
        f"A,2024-01-{day},5,Shipped,Paid\nA,2024-01-{day},70,Parked,Paid\n"
        f"A,2024-01-{day},900,Shipped,Murky\n"
        for day in (15, 22, 29)
    )
    planner.give_file("Item,Date,Quantity,Status,Payment status\n" + lines)
    for answer in ("Keep only: Status=Shipped (", "Keep only: Payment status=Paid ("):
        planner.page.get_by_role("button", name=answer).click()
        expect(planner.page.get_by_role("button", name=answer)).to_have_count(0)
    expect(planner.field("keep")).to_have_value("Status=Shipped;Payment status=Paid")
    expect(planner.page.locator("#pick option")).to_have_text(["A (5 a week)"])
