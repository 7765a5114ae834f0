from datetime import date, timedelta

import pytest

from service.cli import main


@pytest.fixture(params=["wide", "lines"])
def sales(tmp_path, request):
    weeks = [str(date(2024, 1, 1) + timedelta(weeks=n)) for n in range(16)]
    items = {"A": [10] * 16, "B": [10] * 16, "C": [10] * 16, "new": [0] * 15 + [5]}
    rows = [["item", *weeks], *([key, *sold] for key, sold in items.items())]
    if request.param == "lines":
        rows = [["item", "date", "quantity"]]
        rows += [[key, *each] for key in items for each in zip(weeks, items[key], strict=True)]
    path = tmp_path / "sales.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in rows))
    return str(path)


def test_every_rule_builds_the_same_backlog_under_too_small_a_capacity(sales, capsys):
    flags = ["--backorder-cost", "2", "--capacity", "5", "--max-items", "2"]
    assert main(["backtest", sales, *flags]) == 0
    out, err = capsys.readouterr()
    # From a stock of 10, the backlog is 5 after the third of the 12 weeks, and grows by 5 a week.
    # A rule that orders nothing in the first week is 5 further behind.
    rows = {line[:21].strip(): line[21:].split() for line in out.splitlines()[1:7]}
    assert rows["Normal, all history"] == ["75.00", "0.00", "0.0%"]
    assert 65 <= float(rows["basestock"][0]) <= 75
    assert "Left out 1 items" in err
    assert "Took 2 of 3 items" in err
    assert "the last 8 of 16 weeks" in err


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--lead-time", "1.5"], "--lead-time: A replay needs a whole number"),
        (["--lead-time", "5"], "this lead time needs 28"),
        (["--holding-cost", "0"], "--holding-cost"),
        (["--fill-rate", "1"], "--fill-rate"),
    ],
)
def test_bad_terms_are_named(sales, capsys, flags, said):
    assert main(["backtest", sales, *flags]) == 2
    assert said in capsys.readouterr().err
