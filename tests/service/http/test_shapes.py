import re
from typing import Literal, NamedTuple

import pytest

from service.http.shapes import Shape
from service.policies.replies import ACTION, COST, POLICY
from tests.support.servers import ROOT


class Leg(NamedTuple):
    size: int | float


class Trip(NamedTuple):
    legs: tuple[Leg, ...] | None
    mode: Literal["road", "rail"]
    warnings: tuple[str, ...]

    @property
    def count(self) -> int:
        return len(self.legs)


def test_one_declaration_gives_the_json_and_the_schema():
    shape = Shape(Trip, {"mode": "How it goes."}, parts=[Shape(Leg, {})])
    data = shape.data(Trip((Leg(2.5),), "rail", ("Late.",)))
    assert data == {
        "legs": [{"size": 2.5}],
        "mode": "rail",
        "warnings": ("Late.",),
        "count": 1,
        "warning_codes": [{"code": "note", "params": {}}],
    }
    schema = shape.schema.model_json_schema()
    assert schema["required"] == list(data)
    assert schema["properties"]["mode"]["enum"] == ["road", "rail"]
    assert schema["properties"]["mode"]["description"] == "How it goes."
    assert schema["$defs"]["Leg"]["properties"]["size"]["type"] == "number"


def test_a_stale_meaning_or_an_undeclared_part_is_refused():
    with pytest.raises(TypeError, match="no field weight"):
        Shape(Leg, {"weight": "Gone."})
    with pytest.raises(TypeError, match="needs Leg"):
        Shape(Trip, {}).fields()


@pytest.mark.parametrize("shape", [POLICY, ACTION, COST])
def test_the_manual_names_every_field_and_value(shape):
    manual = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    fields = shape.schema.model_json_schema()["properties"]
    values = [v for each in fields.values() for v in each.get("items", each).get("enum", ())]
    assert {*fields, *values} <= set(re.findall(r'[`"](\w+)(?=[`"])', manual))
