import socket
import subprocess
import sys

import httpx
import pytest

from service.policies.examples import TABLE_1
from tests.support.replies import problem
from tests.support.servers import ROOT, Service, clean_environment

FIRST, SECOND = "first-secret", "second-secret"


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    running = Service(tmp_path_factory.mktemp("locked"), api_keys=f"{FIRST}, {SECOND},").start()
    yield running
    running.kill()


@pytest.fixture
def stranger(locked):
    with httpx.Client(base_url=locked.url, trust_env=False) as client:
        yield client


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"X-API-Key": FIRST}, 200),
        ({"x-api-key": SECOND}, 200),
        ({"Authorization": f"Bearer {SECOND}"}, 200),
        ({"Authorization": f"bearer  {FIRST}"}, 200),
        ({"Authorization": "Bearer of-a-gateway", "X-API-Key": FIRST}, 200),
        ({}, 401),
        ({"X-API-Key": ""}, 401),
        ({"X-API-Key": FIRST[:-1]}, 401),
        ({"X-API-Key": FIRST.upper()}, 401),
        ({"X-API-Key": f"{FIRST},{SECOND}"}, 401),
        ({"X-API-Key": b"\xff\xfe"}, 401),
        ({"Authorization": FIRST}, 401),
    ],
)
def test_only_a_whole_key_in_either_header_is_let_in(stranger, headers, status):
    assert stranger.post("/solve", json=TABLE_1, headers=headers).status_code == status


def test_only_health_docs_and_static_files_are_open(stranger):
    opened = []
    for path, operations in stranger.get("/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            reply = stranger.request(method, path.format(id="0" * 32, place=0))
            assert (reply.status_code == 200) == (operation.get("security") == [])
            if reply.status_code == 200:
                opened.append(path)
            else:
                assert "X-API-Key" in problem(reply, 401)["detail"]
                assert reply.headers["WWW-Authenticate"] == "Bearer"
    assert opened == ["/healthz", "/readyz"]
    for path in ("/docs", "/static/docs/swagger-ui.css"):
        assert stranger.get(path).status_code == 200
    assert stranger.get("/static/%2e%2e/metrics").status_code == 404
    assert stranger.get("/healthz/%2e%2e/metrics").status_code == 401


def test_no_key_is_logged_or_counted_wherever_it_is_put(locked, stranger):
    stranger.get(f"/metrics?key={FIRST}", headers={"X-API-Key": "wrong-secret"})
    locked.http.get(f"/policy/{FIRST}/action?api_key={SECOND}")
    locked.http.get(f"/{SECOND}", headers={"Authorization": f"Bearer {SECOND}"})
    metrics = locked.http.get("/metrics").text
    assert '"status":401' in locked.log
    assert "secret" not in locked.log + metrics


@pytest.mark.parametrize(
    ("arguments", "settings", "message"),
    [
        (["--host", "0.0.0.0"], {}, "--allow-no-keys"),
        (["--host", ""], {"api_keys": ""}, "--allow-no-keys"),
        (["--host", "0.0.0.0", "--allow-no-keys"], {}, "Choose another --port"),
        (["--host", "0.0.0.0"], {"api_keys": FIRST}, "Choose another --port"),
        (["--host", "localhost"], {}, "Choose another --port"),
        ([], {"api_keys": " , "}, "BASESTOCK_API_KEYS"),
        ([], {"api_keys": "two secret words"}, "BASESTOCK_API_KEYS"),
    ],
)
def test_listening_beyond_loopback_takes_a_key_or_the_flag(tmp_path, arguments, settings, message):
    """The port is taken, so a start that is allowed gets as far as that and never listens."""
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        done = subprocess.run(
            [sys.executable, "-m", "service", "serve", "--port", port, *arguments],
            cwd=ROOT,
            env=clean_environment(data_dir=tmp_path, **settings),
            capture_output=True,
            text=True,
            timeout=60,
        )
    assert done.returncode == 2
    assert message in done.stderr
    assert "secret" not in done.stderr
