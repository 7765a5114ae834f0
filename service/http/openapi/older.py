"""The OpenAPI description in versions 3.0 and 2.0, which SAP and Power Automate import.

Both are written without unions, which 2.0 lacks and which a mapping tool cannot show as fields.
A choice of demand or horizon becomes one object that has the fields of every type.
"""

import json

from service.http.openapi.components import SCHEMAS, Json

_LOCAL = "127.0.0.1:8000"
# Each tagged union, by one of its tags. Demand comes first, as it has Distribution's tags too.
_UNION_NAMES = {"markov": "Demand", "poisson": "Distribution", "finite": "Horizon"}


def as_3_0(description: Json) -> Json:
    older: Json = json.loads(json.dumps(description))
    originals = older["components"]["schemas"]
    unions: Json = {}

    def plain(schema: Json) -> Json:
        schema = dict(schema)
        if "discriminator" in schema:
            mapping = schema["discriminator"]["mapping"]
            name = next(name for tag, name in _UNION_NAMES.items() if tag in mapping)
            if name not in unions:
                members = {tag: originals[ref[len(SCHEMAS) :]] for tag, ref in mapping.items()}
                unions[name] = _merged({tag: plain(each) for tag, each in members.items()})
            return {"$ref": SCHEMAS + name}
        if choices := schema.pop("anyOf", None):
            nullable = {"nullable": True} if {"type": "null"} in choices else {}
            first = choices[0]
            if "$ref" in first:  # Nothing may stand beside a reference, so it is written out.
                first = originals[first["$ref"][len(SCHEMAS) :]]
            older_choice: Json = plain(first | schema) | nullable
            if nullable and "enum" in older_choice:
                older_choice["enum"] = [*older_choice["enum"], None]
            return older_choice
        if "$ref" in schema:
            return {"$ref": schema["$ref"]}
        schema.setdefault("type", "string")  # An importer needs a type for every field.
        if "const" in schema:
            schema["enum"] = [schema.pop("const")]
        if "examples" in schema:
            schema["example"] = schema.pop("examples")[0]
        for side in ("Minimum", "Maximum"):
            if (bound := schema.get(f"exclusive{side}")) is not None:
                schema |= {side.lower(): bound, f"exclusive{side}": True}
        if "items" in schema:
            schema["items"] = plain(schema["items"])
        if "properties" in schema:
            schema["properties"] = {k: plain(v) for k, v in schema["properties"].items()}
        if isinstance(schema.get("additionalProperties"), dict):
            schema["additionalProperties"] = True
        return schema

    for operation in _operations(older):
        for message in [operation.get("requestBody", {}), *operation["responses"].values()]:
            for content in message.get("content", {}).values():
                content["schema"] = plain(content["schema"])
    schemas = {name: plain(schema) for name, schema in originals.items()} | unions
    older["components"]["schemas"] = _in_use(schemas, older["paths"])
    older["info"]["description"] = f"{older['info'].pop('summary')}.\n\n" + older["info"].get(
        "description", ""
    )
    return older | {"openapi": "3.0.3", "servers": [{"url": f"http://{_LOCAL}"}]}


def as_2_0(description: Json) -> Json:
    text = json.dumps(as_3_0(description))
    older = json.loads(text.replace(SCHEMAS, "#/definitions/"), object_hook=_nullable_in_2_0)
    for operation in _operations(older):
        parameters = operation.pop("parameters", [])
        operation["parameters"] = [_inline(parameter) for parameter in parameters]
        if body := operation.pop("requestBody", None):
            media_type, content = next(iter(body["content"].items()))
            operation["consumes"] = [media_type]
            required = body.get("required", False)
            sent = {"name": "body", "in": "body", "required": required, "schema": content["schema"]}
            if media_type == "multipart/form-data":
                (name,) = content["schema"]["properties"]
                sent = {"name": name, "in": "formData", "required": required, "type": "file"}
            operation["parameters"].append(sent)
        produces: Json = {}
        for reply in operation["responses"].values():
            if contents := reply.pop("content", None):
                produces |= contents
                reply["schema"] = contents.get("application/json", next(iter(contents.values())))[
                    "schema"
                ]
            if "headers" in reply:
                reply["headers"] = {k: _inline(v) for k, v in reply["headers"].items()}
        operation["produces"] = sorted(produces, key=lambda kind: kind != "application/json")
    return {
        "swagger": "2.0",
        "info": older["info"],
        "tags": older["tags"],
        "host": _LOCAL,
        "basePath": "/",
        "schemes": ["http"],
        "securityDefinitions": {"ApiKey": older["components"]["securitySchemes"]["ApiKey"]},
        "security": [{"ApiKey": []}],
        "paths": older["paths"],
        "definitions": older["components"]["schemas"],
    }


def _operations(description: Json) -> list[Json]:
    return [operation for path in description["paths"].values() for operation in path.values()]


def _merged(members: dict[str, Json]) -> Json:
    """One object for a tagged union. A field keeps the keywords on which its types agree."""
    about = " ".join(f"`{tag}`: {member['description']}" for tag, member in members.items())
    fields: Json = {"type": {"type": "string", "enum": list(members), "description": about}}
    for name in dict.fromkeys(name for each in members.values() for name in each["properties"]):
        if name != "type":
            forms = {
                t: m["properties"][name] for t, m in members.items() if name in m["properties"]
            }
            first, *others = forms.values()
            shared = {k: v for k, v in first.items() if all(o.get(k) == v for o in others)}
            meaning = f"For {', '.join(forms)}. {shared.get('description', '')}".strip()
            fields[name] = shared | {"description": meaning}
    return {"type": "object", "required": ["type"], "properties": fields}


def _in_use(schemas: Json, paths: Json) -> Json:
    text = json.dumps([schemas, paths])
    used = {name: each for name, each in schemas.items() if f'"{SCHEMAS}{name}"' in text}
    return used if len(used) == len(schemas) else _in_use(used, paths)


def _nullable_in_2_0(node: Json) -> Json:
    if node.pop("nullable", False):
        node["x-nullable"] = True
        if "enum" in node:
            node["enum"].remove(None)
    return node


def _inline(parameter: Json) -> Json:
    """2.0 has a parameter's or a header's type beside its name."""
    described = {k: v for k, v in parameter.items() if k not in ("schema", "example")}
    return described | dict(parameter["schema"])
