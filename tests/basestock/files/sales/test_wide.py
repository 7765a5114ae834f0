import pytest

from tests.support.files import demand, read, refusal


@pytest.mark.parametrize(
    ("periods", "bucket"),
    [
        ("W0,W1,W2", "week"),
        ("Week 51,Week 52,Week 1", "week"),
        ("2024-W01,2024-W02,2024-W03", "week"),
        ("07.01.2024,14.01.2024,21.01.2024", "week"),
        ("Nov,Dec,Jan", "month"),
        ("Jan-24,Feb-24,Mar-24", "month"),
        ("2024-01-31,2024-02-29,2024-03-31", "month"),
        ("202401,202402,202403", "month"),
        ("1,2,3", None),
    ],
)
def test_periods_are_told_from_summary_columns(periods, bucket):
    text = f'SKU,Name,{periods},Total,Normalized 1\n01,Nut,"1,200.0",0,3,1203,0.5\n'
    found = read(text + "Total,,1200,0,3,1203,\n")
    assert [(item.key, item.history.tolist()) for item in found.items] == [("01", [1200, 0, 3])]
    assert found.read_as["bucket"] == bucket
    assert found.read_as["columns_ignored"] == ["Name", "Total", "Normalized 1"]


def test_the_newest_period_may_come_first():
    assert demand("item,2024-03,2024-02,2024-01\nA,3,2,1\n") == {"A": [1, 2, 3]}


def test_blanks_before_a_launch_and_after_an_end_are_not_fitted():
    new, old = read("item,W1,W2,W3,W4,W5\nnew,,,8,8,\nold,4,0,,,\n").items
    assert (new.history.tolist(), new.fit().expected) == ([0, 0, 8, 8], (8, 8))
    assert old.fitted == range(2) and "no longer sold" in old.warnings[0]


def test_in_a_pivot_table_blanks_are_zeros():
    found = read("Row Labels,W1,W2,W3\nA,,,3\nB,1,,2\n")
    assert found.items[0].fitted == range(3)
    assert any("every blank counts as 0" in each for each in found.warnings)


def test_an_item_named_like_a_total_is_kept():
    text = "item,W1,W2,W3\nA,5,5,5\nTotal Care,1,2,3\nB,1,1,1\nTotal north,7,8,9\n"
    assert list(demand(text)) == ["A", "Total Care", "B"]


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        ("W1,W2,W4", "follow"),
        ("M-1,M-2,M-3", "follow"),
        ("2024-01,2024-02,2024-04", "jump"),
        ("2024-01,2024-02,2024-02", "several columns"),
    ],
)
def test_periods_that_do_not_follow_are_refused(periods, words):
    assert words in refusal(f"item,{periods}\nA,1,2,3\n").message


def test_a_second_run_of_periods_draws_a_warning():
    assert "not 'Jan'" in read("item,W1,W2,W3,W4,Jan,Feb,Mar\nA,1,2,3,4,10,0,0\n").warnings[0]


def test_weeks_cannot_be_split_into_days():
    assert refusal("item,W1,W2,W3\nA,1,2,3\n", bucket="day").field == "bucket"
