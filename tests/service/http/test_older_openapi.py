import json
import re

import jsonschema
import pytest
from openapi_schema_validator import OAS30Validator
from openapi_spec_validator import OpenAPIV2SpecValidator, OpenAPIV30SpecValidator

from service.app import create_app
from service.http.openapi import description_files
from service.settings import Settings
from tests.support.examples import MODELS
from tests.support.servers import ROOT

FILES = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "openapi").glob("*.json")}
V3, V2 = (json.loads(FILES[f"openapi-{version}.json"]) for version in ("3.0", "2.0"))


def test_the_committed_files_are_current():
    stale = FILES.items() ^ description_files(create_app(Settings())).items()
    assert not {name for name, _ in stale}, "run: make openapi"


@pytest.mark.parametrize(
    ("validator", "description"), [(OpenAPIV30SpecValidator, V3), (OpenAPIV2SpecValidator, V2)]
)
def test_each_is_valid_and_fit_to_import(validator, description):
    assert [error.message for error in validator(description).iter_errors()] == []
    text = json.dumps(description)
    assert not re.findall(r'"(?:anyOf|oneOf|allOf|const|discriminator|prefixItems)":', text)
    assert len(text) < 1_000_000
    operations = [each for path in description["paths"].values() for each in path.values()]
    names = {each["operationId"] for each in operations}
    assert len(names) == len(operations)
    assert all(name.isalnum() for name in names)
    assert {"ApiKey": []} in description["security"]


def test_every_example_and_its_reply_fit_the_older_schemas(service):
    def check(value, name):
        OAS30Validator({"$ref": f"#/components/schemas/{name}"} | V3).validate(value)

    for name in ("table1", "table2", "seasonal", "forecast", "markov_next_state", "sales_history"):
        check(MODELS[name], "Model")
        jsonschema.Draft4Validator({"$ref": "#/definitions/Model"} | V2).validate(MODELS[name])
        check(service.solve(MODELS[name]), "SolvedPolicy")
    with pytest.raises(jsonschema.ValidationError, match="poison"):
        check(MODELS["table1"] | {"demand": {"type": "poison"}}, "Model")
