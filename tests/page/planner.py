"""What a user does on the page."""

from playwright.sync_api import expect


class Planner:
    def __init__(self, page):
        self.page = page
        self.orders = page.locator(".order strong")
        self.plan = page.locator("#policy")

    def field(self, name):
        return self.page.locator(f'[name="{name}"]')

    def error(self, name):
        """The message that a screen reader would give for this field."""
        expect(self.field(name)).to_have_attribute("aria-invalid", "true")
        return self.page.locator(f'[id="field-{name}-error"]')

    def enter(self, values):
        for name, value in values.items():
            field = self.field(name)
            is_list = field.evaluate("node => node.tagName") == "SELECT"
            (field.select_option if is_list else field.fill)(str(value))

    def choose_example(self, name):
        self.page.select_option("#example", name)

    def press_solve(self):
        self.page.click("#solve")

    def solve(self, example=None):
        if example:
            self.choose_example(example)
        self.press_solve()
        expect(self.plan).to_be_visible()

    @property
    def policy_id(self):
        return self.page.locator("#link").inner_text().split("#policy=")[1]

    def give_file(self, text, name="sales.csv"):
        file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        self.page.set_input_files("#file", file)

    def picture(self, title):
        self.page.get_by_role("tab", name=title).click()
        return self.page.wait_for_selector("#picture:not([aria-busy])")

    def curves(self, title):
        """The chart's series by name, each as (x, y)."""
        chart = self.picture(title).query_selector(".chart")
        assert chart, self.page.inner_text("#picture")
        series = chart.evaluate("chart => chart.data.map(each => [each.name, each.x, each.y])")
        return {name: (x, y) for name, x, y in series}
