"""`POST /actions` as OpenAPI shows it."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field, create_model

from service.http.openapi import Problem
from service.limits import MAX_BATCH_ITEMS
from service.policies.parameters import LOOKUP, POLICY_ID
from service.policies.replies import ACTION

_KEY: Any = (str | float | None, Field(None, description="Yours, such as an item code; sent back."))


def _asked(parameter: dict[str, Any]) -> Any:
    """An item's fields are the parameters of a single look-up."""
    name, about = parameter["name"], parameter["description"]
    if name == "id":
        return str, Field(description="From `POST /solve` or `POST /solve/batch`.")
    if name == "x1":
        return float, Field(description=about)
    if name.startswith("in_transit"):
        return list[float] | float | None, Field(None, description=about.replace("4,6", "[4, 6]"))
    return (float if name.startswith("x") else int) | None, Field(None, description=about)


_ASKED: dict[str, Any] = {"key": _KEY} | {each["name"]: _asked(each) for each in LOOKUP}
_ANSWERED: dict[str, Any] = {
    "key": _KEY,
    **{
        name: (field.annotation, Field(None, description=field.description))
        for name, field in ACTION.schema.model_fields.items()
    },
    "error": (Problem, Field(None, description="In place of the orders.")),
}
ActionItem = create_model("ActionItem", **_ASKED)
ActionAnswer = create_model("ActionAnswer", **_ANSWERED)


class ActionItems(BaseModel):
    model_config = ConfigDict(extra="forbid")

    items: list[ActionItem] = Field(max_length=MAX_BATCH_ITEMS)


class ActionAnswers(BaseModel):
    items: list[ActionAnswer] = Field(description="In the order sent.")


def request_body() -> dict[str, Any]:
    schema = ActionItems.model_json_schema()
    example = {"items": [{"key": "00417", "id": POLICY_ID["example"], "x1": 8, "x2": 8}]}
    content = {"application/json": {"schema": schema, "example": example}}
    return {"required": True, "content": content}
