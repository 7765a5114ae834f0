"""The documented nginx set-up, with a real nginx."""

import re
import shutil
import socket
import ssl
import subprocess

import httpx
import pytest

from tests.support.servers import ROOT, eventually

_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
MODEL = (ROOT / "examples/long_mixed_chain.json").read_bytes()


@pytest.fixture
def behind_nginx(tmp_path):
    started = []

    def start(service):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        pem, key = tmp_path / "basestock.pem", tmp_path / "basestock.key"
        request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-out", pem, "-keyout", key]
        names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"]
        subprocess.run(["openssl", *request, *names], check=True, capture_output=True)
        server = re.search(r"(?s)```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text())[1]
        server = server.replace("443", f"127.0.0.1:{port}").replace("/etc/ssl", str(tmp_path))
        server = server.replace("http://127.0.0.1:8000", service.url)
        folders = "".join(f"{name}_temp_path {tmp_path}/{name};" for name in _TEMPORARY)
        head = f"daemon off; master_process off; pid {tmp_path}/pid; events {{}}"
        (tmp_path / "conf").write_text(f"{head} http {{ access_log off; {folders} {server} }}")
        program = shutil.which("nginx") or "/usr/sbin/nginx"
        started.append(subprocess.Popen([program, "-e", "stderr", "-c", tmp_path / "conf"]))
        eventually((tmp_path / "pid").exists)
        trusted = ssl.create_default_context(cafile=pem)
        return httpx.Client(
            base_url=f"https://127.0.0.1:{port}", verify=trusted, trust_env=False, timeout=60
        )

    yield start
    for process in started:
        process.kill()
        process.wait()


def test_every_link_keeps_the_prefix(behind_nginx, service):
    with behind_nginx(service) as proxy:
        origin = {"Origin": str(proxy.base_url).rstrip("/")}
        accepted = proxy.post("/basestock/solve?wait=0", content=MODEL, headers=origin)
        assert accepted.status_code == 202
        assert proxy.get(accepted.headers["Location"]).status_code in (200, 202)
        links = re.findall(
            r"""['"](/[\w/.-]+\.(?:js|css|json))['"]""", proxy.get("/basestock/docs").text
        )
        assert len(links) >= 3
        assert {proxy.get(link).status_code for link in links} == {200}
        assert proxy.get("/basestock/openapi.json").json()["servers"][0]["url"] == "/basestock"
        assert proxy.get("/basestock/static/planner/catalogue/main.js").status_code == 200


def test_a_wrong_key_with_a_large_body_gets_401(behind_nginx, start_service):
    with behind_nginx(start_service(api_keys="right")) as proxy:
        assert proxy.post("/basestock/plans", content=b" " * 2**25).status_code == 401
