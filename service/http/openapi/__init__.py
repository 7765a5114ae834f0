"""The OpenAPI description: helpers for routes, and the files that `make openapi` writes."""

import json
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel, Field

from service.http import problems
from service.http.coded import Coded
from service.http.keys import is_open
from service.http.openapi.components import SCHEMAS, mark_optional_fields, name_inline_schemas
from service.http.openapi.older import as_2_0, as_3_0

_MEANINGS = {
    400: "The body is not JSON.",
    404: "Nothing is stored under this id: post the model or network again.",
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


class FieldProblem(Coded):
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
        if "security" in description:  # FastAPI caches it, so it may be complete already.
            return description
        description["security"] = [{name: []} for name in _KEY_SCHEMES]
        description["components"]["securitySchemes"] = _KEY_SCHEMES
        # The routes' order is for quick matching. A reader wants that of the tags.
        tags = [tag["name"] for tag in description["tags"]]
        description["paths"] = dict(
            sorted(
                description["paths"].items(),
                key=lambda path: tags.index(next(iter(path[1].values()))["tags"][0]),
            )
        )
        schemas = description["components"]["schemas"]
        for path, operations in description["paths"].items():
            for operation in operations.values():
                _complete_operation(operation, is_open(path))
                _name_request(operation, schemas)
        for schema in schemas.values():
            mark_optional_fields(schema)
        return description

    app.openapi = openapi  # type: ignore[method-assign]


def _name_request(operation: dict[str, Any], schemas: dict[str, Any]) -> None:
    if body := operation.get("requestBody", {}).get("content", {}).get("application/json"):
        verb = operation["operationId"]
        name = f"{verb[0].upper()}{verb[1:]}Request"
        body["schema"] = name_inline_schemas(body["schema"], name, schemas)


def _complete_operation(operation: dict[str, Any], needs_no_key: bool) -> None:
    replies = operation["responses"]
    if needs_no_key:
        operation["security"] = []
    else:
        replies["401"] = {"description": "The API key is missing or wrong."}
    for status, reply in replies.items():
        if int(status) >= 400:
            problem = {"schema": {"$ref": SCHEMAS + "Problem"}}
            reply["content"] = {problems.MEDIA_TYPE: problem}
    operation["responses"] = dict(sorted(replies.items()))


def description_files(app: FastAPI) -> dict[str, str]:
    """The text of each file in `openapi/`."""
    current = app.openapi()
    versions = {"": current, "-3.0": as_3_0(current), "-2.0": as_2_0(current)}
    return {f"openapi{v}.json": json.dumps(each, indent=2) + "\n" for v, each in versions.items()}
