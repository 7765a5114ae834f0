import pickle

import pytest

from solver import InputError, solve
from solver.errors import with_names
from solver.wording import Joined, Name, Template
from tests.support.examples import MODELS

INNER = Template("inner", "give {@unit}")
OUTER = Template("outer", "{field} is {given}: {cures}.")


def test_only_names_are_renamed_and_the_user_s_text_is_not():
    cures = Joined([INNER(), "or {@unit}"], ", ")
    message = pickle.loads(pickle.dumps(OUTER(field=Name("x1"), given="x1", cures=cures)))
    assert message == "x1 is x1: give unit, or {@unit}."
    renamed = message.with_names(str.upper)
    assert (renamed, renamed.code) == ("X1 is x1: give UNIT, or {@unit}.", "outer")


def test_a_fault_keeps_its_code_and_parameters_through_validation():
    with pytest.raises(InputError) as refusal:
        solve(MODELS["table1"] | {"demand": {"type": "poisson", "mean": 12}})
    (fault,) = with_names(refusal.value, str.upper).errors
    assert (fault.field, fault.code) == ("STAGES.0.CAPACITY", "overload")
    assert fault.params == {"mean": 12, "capacity": 10}


def test_an_action_gives_its_reasons_and_still_unpacks_into_six():
    action = solve(MODELS["table1"]).action([8, 8])
    assert len(action) == 6
    assert action.reasons == (
        "Order 7: it raises stock from 8 to the level of 15.",
        "Order 9: more would only wait, as capacity downstream cannot move it on. "
        "That leaves 2 short of the level.",
    )


def test_names_can_be_changed_twice():
    assert INNER().with_names(str.upper).with_names("<{}>".format) == "give <UNIT>"
