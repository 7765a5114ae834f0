import csv
import io
from itertools import count

import pytest

from service.limits import MAX_TABLE_SECONDS
from service.policies.examples import TABLE_1
from service.policies.ranges import StockRange
from service.policies.table import OrderTable
from solver import InputError, solve
from tests.support.replies import faults

# Table 1 of the paper: the orders by x1, at x2 = 8.
PUBLISHED = {5: [8, 10], 7: [8, 10], 8: [7, 9], 15: [0, 2], 18: [0, 1], 20: [0, 0]}


def test_the_papers_table_as_json(service, table_1):
    rows = service.http.get(f"{table_1}/table?x1=5..20&x2=8").json()["rows"]
    assert [row["stock"] for row in rows] == [[x1, 8] for x1 in range(5, 21)]
    assert {x1: rows[x1 - 5]["orders"] for x1 in PUBLISHED} == PUBLISHED


@pytest.mark.parametrize(("query", "headers"), [("&format=CSV", {}), ("", {"Accept": "text/csv"})])
def test_the_papers_table_as_csv(service, table_1, query, headers):
    reply = service.http.get(f"{table_1}/table?x1=5..20&x2=8{query}", headers=headers)
    assert reply.headers["content-type"].startswith("text/csv")
    rows = {int(row["x1"]): row for row in csv.DictReader(io.StringIO(reply.text))}
    assert {x: [int(rows[x]["order1"]), int(rows[x]["order2"])] for x in PUBLISHED} == PUBLISHED
    assert rows[8]["limited_by2"] == "downstream_capacity"


def test_default_ranges_surround_the_level(service, table_1):
    rows = service.http.get(f"{table_1}/table").json()["rows"]
    assert [row["stock"] for row in rows] == [[x1, x2] for x2 in range(21) for x1 in range(21)]


def test_default_ranges_shrink_to_fit_the_limit(service, table_1):
    assert len(service.http.get(f"{table_1}/table?x1=1..6000").json()["rows"]) == 6000


def test_default_ranges_keep_to_the_unit(service):
    cases = TABLE_1 | {
        "stages": [{"holding_cost": 1, "capacity": 480}, {"holding_cost": 0.5, "capacity": 480}],
        "demand": {"type": "normal", "mean": 360, "std": 48},
        "unit": 12,
    }
    rows = service.http.get(f"/policy/{service.solve(cases)['id']}/table").json()["rows"]
    assert all(stock % 12 == 0 for row in rows for stock in row["stock"])
    assert {0, 480} <= {row["orders"][0] for row in rows}


@pytest.mark.parametrize(
    ("text", "unit", "values"),
    [
        ("8", 1, [8]),
        ("-2..1", 1, [-2, -1, 0, 1]),
        ("0..0.3", 0.1, [0, 0.1, 0.2, 0.3]),
        ("0..25:10", 1, [0, 10, 20]),
    ],
)
def test_ranges(text, unit, values):
    assert StockRange.read(text, unit).values() == values


@pytest.mark.parametrize(
    ("query", "field", "cure"),
    [
        ("x1=0..100&x2=0..99", "x1", "10,000 rows"),
        ("x2=0..1e300:1e-300", "x2", "10,000 rows"),
        ("x1=9..5", "x1", "low end first"),
        ("x1=0..5:0", "x1", "above 0"),
        ("x1=0...5", "x1", "low..high"),
        ("x1=5-20", "x1", "low..high"),
        ("format=xlsx", "format", "json or csv"),
    ],
)
def test_a_bad_table_is_refused(service, table_1, query, field, cure):
    assert cure in faults(service.http.get(f"{table_1}/table?{query}"))[field]


def test_a_longer_chain_with_a_pipeline_and_seasons(service):
    stages = [{"holding_cost": cost, "capacity": 6} for cost in (4, 3, 2, 1)]
    stages[0]["lead_time"] = 1
    seasons = [{"type": "poisson", "mean": 2}, {"type": "poisson", "mean": 5}]
    model = TABLE_1 | {"stages": stages, "demand": {"type": "seasonal", "seasons": seasons}}
    path, rest = f"/policy/{service.solve(model)['id']}", "x3=4&x4=5&in_transit1=3&state=2"

    rows = service.http.get(f"{path}/table?x1=0..9:3&x2=2..6:4&{rest}").json()["rows"]
    assert [row["stock"] for row in rows] == [[a, b, 4, 5] for b in (2, 6) for a in (0, 3, 6, 9)]
    for row in rows:
        x1, x2, *_ = row.pop("stock")
        assert row == service.http.get(f"{path}/action?x1={x1}&x2={x2}&{rest}").json()
        assert row["echelon_before"][0] == x1 + 3
    assert set(faults(service.http.get(f"{path}/table"))) == {"in_transit1", "state"}


@pytest.mark.parametrize("written", [OrderTable.as_data, OrderTable.as_csv])
def test_a_slow_table_stops_at_its_time_limit(monkeypatch, written):
    clock = count(1)  # A second passes with each row.
    monkeypatch.setattr("service.policies.table.time", clock.__next__)
    with pytest.raises(InputError, match=f"{MAX_TABLE_SECONDS} seconds. Narrow") as refusal:
        written(OrderTable(solve(TABLE_1), b"x1=0..3&x2=0..99", asked_at=0))
    assert refusal.value.errors[0].field == "x2"
    assert next(clock) == MAX_TABLE_SECONDS + 2
