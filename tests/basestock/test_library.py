"""`import basestock`, as its users call it."""

import re
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest

import basestock
import solver
from tests.support.files import refusal, steady_history

ROOT = Path(__file__).parents[2]
SALES = basestock.read_sales(steady_history(A=10, B=4, C=9).encode())
ITEMS = basestock.read_items(b"item,stock,capacity,lead time (days)\nA,3,,7\nC,0,-5,\nD,1,,\n")
MEDIAN = {"backorder_cost": 1}  # as the holding cost, so that the level is the usual demand


def run(code):
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert ran.stderr == ""
    return ran.stdout


def test_the_documented_catalogue_is_planned_without_the_service():
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    check = "import sys; assert not {'service', 'fastapi'} & set(sys.modules)"
    assert "B-200 [48]" in run(example + check).splitlines()


def test_the_command_starts_without_numpy():
    assert run("import sys, service.cli; print('numpy' in sys.modules)") == "False\n"


def test_the_public_names_are_the_solvers_and_three_more():
    assert set(basestock.__all__) == {*solver.__all__, "plan", "read_items", "read_sales"}
    assert all(getattr(basestock, name) is getattr(solver, name) for name in solver.__all__)
    assert not hasattr(basestock, "parse")


def test_a_bad_item_spoils_no_other():
    done = []
    a, b, c, d = basestock.plan(SALES, ITEMS, defaults=MEDIAN, progress=done.append).items
    assert [site.order for site in (*a.sites, *b.sites)] == [17, 4]
    assert {each.code for each in b.warnings} >= {"not-in-item-file", "stock-unknown"}
    assert (c.sites, c.error.errors[0].field) == (None, "capacity")
    assert (d.key, d.error.errors[0].code) == ("D", "no-history")
    assert done == [1]


def test_other_processes_give_the_same_plan():
    def summary(plan):
        return [(item.key, item.sites, item.warnings, str(item.error)) for item in plan.items]

    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        spread = basestock.plan(SALES, ITEMS, executor=executor)
    assert summary(spread) == summary(basestock.plan(SALES, ITEMS))


def test_progress_can_stop_a_plan():
    with ThreadPoolExecutor(1) as executor, pytest.raises(ZeroDivisionError):
        basestock.plan(SALES, executor=executor, progress=lambda _: 1 / 0)


def test_one_item_file_serves_periods_of_any_length():
    days = ",".join(f"D{day}" for day in range(1, 29))
    daily = basestock.read_sales(f"item,{days}\nA{',10' * 28}\n".encode())
    plans = [basestock.plan(s, ITEMS, defaults=MEDIAN) for s in (daily, SALES)]
    assert [plan.items[0].sites[0].order for plan in plans] == [8 * 10 - 3, 2 * 10 - 3]


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: basestock.read_sales(b"", bucket="year"), "bucket"),
        (lambda: basestock.read_sales(b"", period="week"), "period"),
        (lambda: basestock.read_sales(ROOT / "absent.csv"), "file"),
        (lambda: basestock.read_items(b"", decimal=","), "decimal"),
        (lambda: basestock.plan("sales.csv"), "sales"),
        (lambda: basestock.plan(SALES, "items.csv"), "items"),
        (lambda: basestock.plan(SALES, defaults={"leadtime": 1}), "leadtime"),
        (lambda: basestock.plan(SALES, defaults={"stock": [1, float("nan")]}), "stock"),
        (lambda: basestock.plan(SALES, defaults={"unit": [1, 2]}), "unit"),
        (
            lambda: basestock.plan(SALES, defaults={"fill_rate": 1, "backorder_cost": 9}),
            "fill_rate",
        ),
    ],
)
def test_a_bad_argument_is_named(call, field):
    with pytest.raises(basestock.InputError) as raised:
        call()
    assert raised.value.errors[0].field == field


@pytest.mark.parametrize(
    ("text", "code", "meanings"),
    [
        ("item,date,qty\nA,2024-01-15,1.234", "ambiguous-decimal", ["1.234", "1234"]),
        (
            "item,date,qty\nA,03/04/2024,1",
            "ambiguous-date-order",
            ["03 April 2024", "04 March 2024"],
        ),
        ("item,date,qty,qty\nA,2024-01-15,1,2", "ambiguous-column", ["qty", "qty"]),
        (
            "item,date,qty,mvt\nA,2024-01-15,1,601\nA,2024-01-15,2,261",
            "ambiguous-movement-types",
            ["601", "601,261", "Count every line"],
        ),
    ],
)
def test_each_choice_settles_an_ambiguous_file(text, code, meanings):
    fault = refusal(text)
    choices = fault.params["choices"]
    assert (fault.code, [each["meaning"] for each in choices]) == (code, meanings)
    for each in choices:
        assert basestock.read_sales(text.encode(), **{each["name"]: each["value"]}).items
