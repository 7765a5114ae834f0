from datetime import date

import pytest

from basestock.files.tables.dates import date_in, resolve_dates
from basestock.files.tables.numbers import find_decimal, number_in
from solver import InputError


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.234,56", 1234.56),
        ("-76,543.21", -76543.21),
        ("1 234,5-", -1234.5),
        ("1\xa0234", 1234),
        ("1'234.5", 1234.5),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("(12)", -12),
        ("−3", -3),
        ("+3 EA", 3),
        ("0,500", 0.5),
        ("1.2E+03", 1200),
        ("５", 5),
        ("-", 0),
    ],
)
def test_a_number_shows_its_own_decimal_mark(text, value):
    assert number_in(text, find_decimal([(text, 1)], None)) == value


@pytest.mark.parametrize("text", ["nan", "inf", "1e99", "1_0", "--1", "-1-", "1,2,3", "5 kg", "5²"])
def test_anything_else_is_no_number(text):
    assert (number_in(text, "point"), number_in(text, "comma")) == (None, None)


def test_one_number_settles_the_others():
    assert find_decimal([("1.234", 2), ("2,5", 3)], None) == "comma"
    with pytest.raises(InputError, match=r"line 2 has a decimal point.*line 3 has a decimal comma"):
        find_decimal([("1.5", 2), ("2,5", 3)], None)


def day_of(*texts, order=None):
    return resolve_dates({date_in(text): line for line, text in enumerate(texts)}, order)[0][0].day


@pytest.mark.parametrize(
    "text",
    [
        *("2024-03-15", "2024/3/15", "20240315", "2024-03-15T23:30:00+02:00", "2024年3月15日"),
        *("15.03.2024", "3/15/2024 8:26 PM", "15-Mar-24", "March 15th, 2024", "15. März 2024"),
        *("Fri, 15 Mar 2024 08:00:00 GMT", "15 de marzo de 2024", "15MAR2024", "45366", "3/15/24"),
    ],
)
def test_spellings_of_one_day(text):
    assert day_of(text) == date(2024, 3, 15)


def test_two_digit_years_are_read_so_that_the_days_lie_together():
    assert day_of("15.03.24", "16.03.24") == date(2024, 3, 15)
    with pytest.raises(InputError, match="date_order=ymd for 15 March 2024"):
        day_of("24/03/15", "24/03/16")


def test_one_date_settles_the_others_but_two_orders_are_refused():
    assert day_of("03/04/2024", "13/04/2024") == date(2024, 4, 3)
    assert day_of("03/04/2024", "04/13/2024") == date(2024, 3, 4)
    with pytest.raises(InputError, match="'04/13/2024' on line 1"):
        day_of("13/04/2024", "04/13/2024")


@pytest.mark.parametrize("text", ["2024-02-30", "00.00.0000", "12", "soon", "1.2.3.4", ""])
def test_anything_else_is_no_date(text):
    assert date_in(text) is None
