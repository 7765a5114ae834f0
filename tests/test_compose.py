"""The container files, as far as they can be checked without a Docker engine."""

import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import yaml

ROOT = Path(__file__).parent.parent
COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]


def test_the_compose_file_follows_the_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    result = subprocess.run([*check, COMPOSE], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_redis_is_reached_by_the_service_alone():
    assert "ports" not in SERVICES["redis"]
    assert urlsplit(SERVICES["service"]["environment"]["BASESTOCK_REDIS_URL"]).hostname == "redis"


def test_the_service_is_published_on_loopback_only():
    assert [port.split(":")[0] for port in SERVICES["service"]["ports"]] == ["127.0.0.1"]
