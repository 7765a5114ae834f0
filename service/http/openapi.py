"""The OpenAPI description: helpers for routes, and the files that `make openapi` writes."""

import json
from pathlib import Path
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel, Field

from service.http import problems
from service.http.keys import is_open
from service.http.older_openapi import as_2_0, as_3_0

_MEANINGS = {
    400: "The body is not JSON.",
    404: "No model is stored under this id: post the model again.",
    413: "The body is past the size limit.",
    422: "Bad input; `errors` names each field and the cure.",
    429: "Too much work is waiting: ask again after `Retry-After`.",
    500: "The solve failed; `detail` says why. The model can be posted again.",
    503: "The store is unavailable or the answer is not ready: ask again after `Retry-After`.",
}
_KEY_SCHEMES = {
    "ApiKey": {
        "type": "apiKey",
        "in": "header",
        "name": "X-API-Key",
        "description": "One of BASESTOCK_API_KEYS. Not needed where the service has none.",
    },
    "Bearer": {"type": "http", "scheme": "bearer", "description": "The same key, as a token."},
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
        | ({"headers": RETRY_AFTER} if status in (429, 503) else {})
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


def complete_description(app: FastAPI) -> None:
    """Adds what FastAPI cannot see from the routes."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        description = generate()
        if "security" in description:  # FastAPI keeps the one that was completed.
            return description
        description["security"] = [{name: []} for name in _KEY_SCHEMES]
        description["components"]["securitySchemes"] = _KEY_SCHEMES
        for schema in description["components"]["schemas"].values():
            # A default in Python, but over HTTP it is what tells the types apart.
            if "const" in schema.get("properties", {}).get("type", {}):
                schema["required"] = ["type", *schema.get("required", ())]
        for path, operations in description["paths"].items():
            for operation in operations.values():
                _complete_operation(operation, is_open(path))
        return description

    app.openapi = openapi  # type: ignore[method-assign]


def _complete_operation(operation: dict[str, Any], needs_no_key: bool) -> None:
    replies = operation["responses"]
    if needs_no_key:
        operation["security"] = []
    else:
        replies["401"] = {"description": "The API key is missing or wrong."}
    for status, reply in replies.items():
        if int(status) >= 400:
            problem = {"schema": {"$ref": "#/components/schemas/Problem"}}
            reply["content"] = {problems.MEDIA_TYPE: problem}
    operation["responses"] = dict(sorted(replies.items()))


def description_files(app: FastAPI) -> dict[str, str]:
    """The text of each file in `openapi/`."""
    current = app.openapi()
    versions = {"": current, "-3.0": as_3_0(current), "-2.0": as_2_0(current)}
    return {f"openapi{v}.json": json.dumps(each, indent=2) + "\n" for v, each in versions.items()}


if __name__ == "__main__":
    from service.app import create_app
    from service.settings import Settings

    for name, text in description_files(create_app(Settings())).items():
        Path("openapi", name).write_text(text, encoding="utf-8")
