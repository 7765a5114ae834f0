"""Makes the schemas fit for generating clients: each has a name, and optional means optional."""

import json
from typing import Any

Json = dict[str, Any]

SCHEMAS = "#/components/schemas/"


def name_inline_schemas(schema: Json, name: str, named: Json) -> Json:
    """`schema`, with its objects moved into `named`: by their title, or else by their place."""
    for title, definition in schema.pop("$defs", {}).items():
        if title not in named:
            name_inline_schemas(definition, title, named)
    if "$ref" in schema:
        schema["$ref"] = schema["$ref"].replace("#/$defs/", SCHEMAS)
    if "items" in schema:
        schema["items"] = name_inline_schemas(schema["items"], name.removesuffix("s"), named)
    if "anyOf" in schema:
        schema["anyOf"] = [name_inline_schemas(each, name, named) for each in schema["anyOf"]]
    if "properties" not in schema:
        return schema
    name = schema.setdefault("title", name)
    for field, each in schema["properties"].items():
        place = name + field.title().replace("_", "")
        schema["properties"][field] = name_inline_schemas(each, place, named)
    if named.setdefault(name, schema) != schema:
        raise ValueError(f"two schemas are called {name}")
    return {"$ref": SCHEMAS + name}


def mark_optional_fields(schema: Json) -> None:
    """States each default in words, since generators take a field with a `default` as required."""
    for name, field in schema.get("properties", {}).items():
        default = field.pop("default", None)
        if name == "type" and "const" in field:
            # A default in Python, but over HTTP it is what tells the types apart.
            schema["required"] = ["type", *schema.get("required", ())]
        elif default is not None:
            stated = f"Default: `{json.dumps(default)}`."
            field["description"] = f"{field.get('description', '')} {stated}".lstrip()
