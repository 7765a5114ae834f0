"""Schemathesis against a live service: no 500, and no reply off the description."""

import json
import re
import subprocess
import sys

import pytest

from service.plans.schemas import EXAMPLE
from service.policies.examples import TABLE_1

pytestmark = pytest.mark.faults

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]
# Made-up ids would all end at 404, so look-ups get a real one, which DELETE must leave alone.
CONFIG = """
[parameters]
"query.wait" = 0

[[operations]]
exclude-path-regex = "simulate|capacity|fill-rate|history|plans"
exclude-method = "DELETE"
parameters = {{ "path.id" = "{id}", "query.wait" = 0 }}

[[operations]]
include-path-regex = "simulate|capacity|fill-rate|history"
parameters = {{ "path.id" = "{id}", "query.wait" = 60 }}

[[operations]]
include-path-regex = "plans"
exclude-method = "DELETE"
parameters = {{ "path.id" = "{plan}", "query.wait" = 60 }}
"""


FURTHER_STAGE = re.compile("x[3-9]|in_transit[2-9]")


def aimed_at(policy_id, description):
    """The same description, with requests narrowed so that many get past the first checks."""

    def narrow(node):
        if "parameters" in node:
            kept = [each for each in node["parameters"] if not FURTHER_STAGE.match(each["name"])]
            node["parameters"] = kept
        if node.get("operationId") == "plan":  # The other parameters are refused with JSON.
            node["parameters"] = [each for each in node["parameters"] if each["name"] == "wait"]
        if "x1" in node.get("properties", ()):
            fields = {k: v for k, v in node["properties"].items() if not FURTHER_STAGE.match(k)}
            node["properties"] = fields | ({"id": {"const": policy_id}} if "id" in fields else {})
            node["additionalProperties"] = False
        return node

    return json.dumps(json.loads(description, object_hook=narrow))


def test_generated_requests_get_described_replies(start_service, tmp_path):
    service = start_service(api_keys="fuzzing")
    policy_id = service.solve(TABLE_1)["id"]
    plan_id = service.http.post("/plans", json=EXAMPLE).json()["id"]
    (tmp_path / "schemathesis.toml").write_text(CONFIG.format(id=policy_id, plan=plan_id))
    (tmp_path / "api.json").write_text(aimed_at(policy_id, service.http.get("/openapi.json").text))
    options = {
        "url": service.url,
        "header": "X-API-Key: fuzzing",
        "checks": ",".join(CHECKS),
        "phases": "examples,fuzzing",
        "seed": 1,
        "max-examples": 25,
        "generation-database": "none",
        "suppress-health-check": "all",
    }
    command = [sys.executable, "-m", "schemathesis.cli", "run", "api.json"]
    command += [f"--{name}={value}" for name, value in options.items()]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    assert '"route":"/policy/{id}/action","status":200' in service.log
    assert service.log.count('"route":"/plans","status":200') > 2
    assert '"route":"/plans/{id}","status":200' in service.log
    assert '"level":"error"' not in service.log
