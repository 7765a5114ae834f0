import json
import re

import jsonschema
import openapi_spec_validator
import pytest

from tests.support.servers import ROOT

DESCRIPTION = json.loads((ROOT / "openapi/openapi.json").read_text(encoding="utf-8"))
BODY = DESCRIPTION["paths"]["/solve"]["post"]["requestBody"]["content"]["application/json"]
# One is not JSON, two have ids that vary, and networks have tests of their own.
NO_EXAMPLE = ("/metrics", "/jobs/{id}", "/plans/{id}", "/networks/{id}")


def check(value, schema):
    jsonschema.validate(value, schema | {"components": DESCRIPTION["components"]})


def check_reply(reply, operation):
    described = operation["responses"][str(reply.status_code)]["content"]
    schema = described[reply.headers["content-type"]]["schema"]
    check(reply.json(), schema)
    fields = DESCRIPTION["components"]["schemas"][schema["$ref"].rpartition("/")[2]]["properties"]
    assert reply.json().keys() <= fields.keys()


def test_the_committed_description_is_current(service):
    assert service.http.get("/openapi.json").json() == DESCRIPTION, "run: make openapi"


def test_the_description_is_valid():
    assert list(openapi_spec_validator.OpenAPIV31SpecValidator(DESCRIPTION).iter_errors()) == []


@pytest.mark.parametrize("name", BODY["examples"])
def test_each_example_model_solves(service, name):
    model = BODY["examples"][name]["value"]
    check(model, BODY["schema"])
    reply = service.http.post("/solve", json=model)
    assert reply.status_code == 200
    check_reply(reply, DESCRIPTION["paths"]["/solve"]["post"])


@pytest.mark.usefixtures("table_1")
@pytest.mark.parametrize(
    "path", [p for p, item in DESCRIPTION["paths"].items() if "get" in item and p not in NO_EXAMPLE]
)
def test_each_route_answers_its_example_as_described(service, path):
    operation = DESCRIPTION["paths"][path]["get"]
    examples = {p["name"]: p["example"] for p in operation.get("parameters", []) if "example" in p}
    reply = service.http.get(path.format(id=examples.pop("id", None)), params=examples)
    assert reply.status_code == 200
    check_reply(reply, operation)


def test_errors_and_pending_solves_are_as_described(service):
    solve = DESCRIPTION["paths"]["/solve"]["post"]
    new_model = BODY["examples"]["table_1"]["value"] | {"backorder_cost": 10.202}
    replies = [
        service.http.post("/solve?wait=0", json=new_model),
        service.http.post("/solve", content=b"{"),
        service.http.post("/solve", json={}),
    ]
    assert [reply.status_code for reply in replies] == [202, 400, 422]
    for reply in replies:
        check_reply(reply, solve)


def test_the_docs_page_needs_no_internet(service):
    page = service.http.get("/docs").text
    assert "://" not in page
    assets = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert [service.http.get(asset).status_code for asset in assets] == [200, 200, 200]


def test_the_capacity_example_is_answered_as_described(service):
    operation = DESCRIPTION["paths"]["/capacity"]["post"]
    body = operation["requestBody"]["content"]["application/json"]
    check(body["example"], body["schema"])
    reply = service.http.post("/capacity", json=body["example"])
    assert reply.status_code == 200
    check_reply(reply, operation)


def test_plans_come_first_and_their_example_is_answered_as_described(service):
    for version in ("", "-3.0", "-2.0"):
        described = json.loads((ROOT / f"openapi/openapi{version}.json").read_bytes())
        assert next(iter(described["paths"])) == "/plans"
        assert described["paths"]["/plans"]["post"]["tags"] == [described["tags"][0]["name"]]
    operation = DESCRIPTION["paths"]["/plans"]["post"]
    body = operation["requestBody"]["content"]["application/json"]
    check(body["example"], body["schema"])
    reply = service.http.post("/plans", json=body["example"])
    assert [site["name"] for site in reply.json()["items"][0]["sites"]] == ["Shop", "Depot"]
    check_reply(reply, operation)


def test_a_wrong_method_is_told_all_the_right_ones(service, table_1):
    assert service.http.put(table_1).headers["Allow"] == "GET, DELETE"


def test_every_request_object_has_a_name():
    for path in DESCRIPTION["paths"].values():
        for operation in path.values():
            if body := operation.get("requestBody", {}).get("content", {}).get("application/json"):
                assert body["schema"].keys() == {"$ref"}
    for schema in DESCRIPTION["components"]["schemas"].values():
        assert '"properties":' not in json.dumps(schema["properties"])


def test_a_generated_client_may_leave_out_what_has_a_default():
    """openapi-typescript takes a field with a `default` as required."""
    schemas = DESCRIPTION["components"]["schemas"]
    assert '"default":' not in json.dumps(schemas)
    assert "lead_time" not in schemas["Stage"]["required"]
    assert schemas["Stage"]["properties"]["lead_time"]["description"].endswith("Default: `0`.")


def test_errors_and_warnings_carry_their_codes(service, table_1):
    (error,) = service.http.post("/solve?wait=601", json={}).json()["errors"]
    assert (error["code"], error["params"]) == (
        "wait-out-of-range",
        {"limit": 600, "given": "'601'"},
    )
    for route in ("action", "cost"):
        reply = service.http.get(f"{table_1}/{route}?x1=8.5&x2=8.5").json()
        assert len(reply["warning_codes"]) == len(reply["warnings"]) == 2
