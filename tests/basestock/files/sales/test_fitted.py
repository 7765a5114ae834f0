from datetime import date, timedelta

import pytest

from tests.support.files import read, refusal


def weekly(sales):
    lines = (f"A,{date(2024, 1, 1) + timedelta(weeks=n)},{sold}\n" for n, sold in enumerate(sales))
    return "item,date,quantity\n" + "".join(lines)


def said(text, **options):
    fit = read(text, **options).items[0].fit()
    return " ".join([fit.reason, *fit.warnings])


def test_recent_fits_the_last_whole_periods_and_keeps_the_history():
    text = weekly([10] * 12 + [30] * 6) + "A,2024-01-07,0\nA,2024-05-06,1\n"
    (item,) = read(text, recent="6").items
    assert (len(item.history), item.fitted, item.fit().expected) == (19, range(12, 18), (30,) * 6)
    assert read(text, recent="99").items[0].fitted == range(18)


def test_a_lull_that_opens_the_recent_periods_is_no_launch():
    (item,) = read(weekly([10] * 10 + [0] * 10 + [10] * 10), recent="20").items
    assert item.fit().expected == (5,) * 20


@pytest.mark.parametrize("recent", ["0", "-3", "2.5", "13 weeks"])
def test_recent_is_a_whole_number(recent):
    assert refusal(weekly([1, 2, 3]), recent=recent).field == "recent"


def test_warnings_name_dates_and_weeks():
    words = said(weekly([0] * 10 + [10, 900] + [10] * 20 + [-4]))
    assert "before the week of 2024-03-11" in words
    assert "the week of 2024-03-18 are an outlier: 900" in words
    assert "by 4 for the week of 2024-08-12" in words
    assert "period" not in words


def test_a_trend_gives_its_figures_and_its_cure():
    words = said(weekly([10] * 14 + [30] * 7))
    assert "10 a week in the first 7 weeks, and 30 in the last 7." in words
    assert "recent=12" in words
    short = said(weekly([10] * 8 + [30] * 4))
    assert "upward trend" in short and "recent" not in short


@pytest.mark.parametrize(
    ("header", "name"), [("W0,W1,W2", "column 'W1'"), ("2024-01,2024-02,2024-03", "February 2024")]
)
def test_columns_are_named_as_the_file_has_them(header, name):
    assert f"by 2 for {name}." in said(f"item,{header}\nA,5,-2,5\n")
