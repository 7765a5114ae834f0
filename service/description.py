"""The OpenAPI description: helpers for routes, and `python -m service.description` to print it."""

import json
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel, Field

from service import problems

_MEANINGS = {
    400: "The body is not JSON.",
    404: "No model is stored under this id: post the model again.",
    413: "The body is past the size limit.",
    422: "Bad input; `errors` names each field and the cure.",
    500: "The solve failed; `detail` says why. The model can be posted again.",
    503: "The store is unavailable or the answer is not ready: ask again after `Retry-After`.",
}
RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}


class FieldProblem(BaseModel):
    field: str = Field(examples=["stages.0.capacity"])
    message: str


class Problem(BaseModel):
    """An error, as in RFC 9457."""

    type: str = Field(examples=["urn:basestock:problem:invalid-input"])
    title: str
    status: int
    detail: str = Field(description="What to change.")
    errors: list[FieldProblem] = Field(default_factory=list, description="For bad input.")


def problem_replies(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {
        status: {"model": Problem, "description": _MEANINGS[status]}
        | ({"headers": RETRY_AFTER} if status == 503 else {})
        for status in statuses
    }


def parameter(
    name: str,
    meaning: str,
    schema: dict[str, Any],
    *,
    example: object = None,
    required: bool = False,
) -> dict[str, Any]:
    described = {"name": name, "in": "query", "description": meaning, "required": required}
    return described | {"schema": schema} | ({} if example is None else {"example": example})


def label_problem_replies(app: FastAPI) -> None:
    """FastAPI files every typed reply under `application/json`; problems have their own type."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        description = generate()
        for path in description["paths"].values():
            for operation in path.values():
                for status, reply in operation["responses"].items():
                    if int(status) >= 400 and "application/json" in reply["content"]:
                        reply["content"] = {
                            problems.MEDIA_TYPE: reply["content"]["application/json"]
                        }
        return description

    app.openapi = openapi  # type: ignore[method-assign]


if __name__ == "__main__":
    from service.app import create_app
    from service.settings import Settings

    print(json.dumps(create_app(Settings()).openapi(), indent=2))
