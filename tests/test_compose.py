"""The container files, as far as they can be checked without a Docker engine."""

import json
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import yaml

from service.server import DRAIN_SECONDS
from tests.reference.instances import TABLE_1
from tests.support.servers import RedisServer, _redis_program, eventually
from tests.support.solves import until_workers

pytestmark = pytest.mark.faults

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


def test_the_service_is_given_time_to_drain():
    assert int(SERVICES["service"]["stop_grace_period"].removesuffix("s")) > DRAIN_SECONDS


class ComposeRedis(RedisServer):
    def start(self):
        _, *options = SERVICES["redis"]["command"]
        here = ["--bind", "127.0.0.1", "--port", str(self.port), "--logfile", "redis.log"]
        self.process = subprocess.Popen([_redis_program(), *options, *here], cwd=self.folder)
        eventually(self._answers)
        return self


def test_an_id_outlives_a_crash_of_both_containers(start_service, tmp_path):
    redis = ComposeRedis(tmp_path).start()
    try:
        service = start_service(redis_url=redis.url)
        policy_id = service.solve(TABLE_1)["id"]
        redis.kill()
        service.kill()
        service = start_service(redis_url=redis.start().url)
        assert service.http.get(f"/policy/{policy_id}/action?x1=8&x2=8").json()["orders"] == [7, 9]
    finally:
        redis.kill()


def test_the_images_health_check_follows_the_service(start_service):
    service = start_service()
    command = re.search(r"HEALTHCHECK.*?CMD (\[.*?\])\n", (ROOT / "Dockerfile").read_text(), re.S)
    _, flag, code = json.loads(command[1])
    check = [sys.executable, flag, code.replace("8000", str(urlsplit(service.url).port))]
    assert subprocess.run(check, capture_output=True).returncode == 0
    service.kill()
    assert subprocess.run(check, capture_output=True).returncode == 1


def test_the_workers_command_joins_the_service(start_service, start_worker, redis_server):
    worker = SERVICES["worker"]
    assert worker["environment"].items() <= SERVICES["service"]["environment"].items()
    assert not {"ports", "container_name"} & worker.keys()  # Either would stop it from scaling.
    start_worker(arguments=worker["command"][1:], redis_url=redis_server.url)
    until_workers(start_service(redis_url=redis_server.url), 1)
