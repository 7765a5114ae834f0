import pytest

from solver import InputError, Model, Stage, solve
from solver.hosting import select_method, solve_chosen
from solver.methods.registry import METHODS
from tests.support.examples import MODELS


class PerishableModel(Model):
    shelf_life: int | None = None


@pytest.mark.parametrize("method", ["auto", "exact", "approximate"])
def test_a_field_that_no_method_knows_is_refused_by_name(method):
    with pytest.raises(InputError) as refusal:
        solve(PerishableModel.parse(MODELS["table1"] | {"shelf_life": 3, "method": method}))
    (fault,) = refusal.value.errors
    assert (fault.field, fault.code) == ("shelf_life", "field-not-supported")


def test_such_a_field_at_its_default_rules_out_nothing():
    assert solve(PerishableModel.parse(MODELS["table1"])).base_stock == (15, 27)


def test_the_last_resort_knows_every_field():
    assert METHODS["tuned"].fields == {*Model.model_fields, *Stage.model_fields}


@pytest.mark.parametrize("name", ["table1", "four_stages", "upstream_bottleneck"])
def test_a_choice_made_earlier_gives_the_same_policy(name):
    model = Model.parse(MODELS[name])
    assert solve_chosen(model, select_method(model).choice).cost == solve(model).cost
