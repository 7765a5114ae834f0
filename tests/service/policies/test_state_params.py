import pytest

from service.policies.state_params import read_item, read_state_params
from solver import InputError


def test_a_long_chain_with_pipelines_is_read_in_any_order():
    query = b"x3=0.5&in_transit3=4%2C6&x1=-8.000&state=2.0&x2=1e%2B3&in_transit1=7&period=3&"
    assert read_state_params(query, 3) == (
        [-8, 1000, 0.5],
        {"in_transit": {1: 7, 3: [4, 6]}, "period": 3, "state": 2},
    )


@pytest.mark.parametrize(
    ("query", "field", "cure"),
    [
        (b"x1=8", "x2", "Required"),
        (b"x1=8&x2=8&x1=9", "x1", "more than once"),
        (b"x1=8&x2=8&x3=8", "x3", "not known"),
        (b"x1=8&x2=8&perod=2", "perod", "'period'"),
        (b"x1=8&x2=8&intransit1=2", "intransit1", "'in_transit1'"),
        (b"x1=8&x2=8&period=1.5", "period", "whole"),
        (b"x1=8&x2=8&state=1e999", "state", "whole"),
        (b"x1=8&x2=8&in_transit1=4,,6", "in_transit1", "4,6"),
        *(
            (b"x2=8&x1=" + text, "x1", "finite number")
            for text in (b"", b"nan", b"inf", b"1e999", b"8,5", b"1_000", b"8-", b"%FF")
        ),
    ],
)
def test_a_bad_parameter_is_named_with_its_cure(query, field, cure):
    with pytest.raises(InputError, match=cure) as refusal:
        read_state_params(query, 2)
    assert [error.field for error in refusal.value.errors] == [field]


@pytest.mark.parametrize("x1", ["8", "-0", "-3.25", "007", "9" * 15, "9" * 16, "1e2", "5."])
def test_the_order_of_the_parameters_changes_nothing(x1):
    usual = read_state_params(f"x1={x1}&x2=4".encode(), 2)
    assert usual == read_state_params(f"x2=4&x1={x1}".encode(), 2)
    assert usual[0] == [float(x1), 4]


@pytest.mark.parametrize("fields", [{"x1": True, "x2": 1}, {"x1": 1, "x3": 1}, {"x1": 1, "x2": []}])
def test_an_item_with_as_many_fields_as_stages_is_still_checked(fields):
    with pytest.raises(InputError):
        read_item(fields, 2)
