"""Callers from elsewhere, slow ones, and bodies in gzip."""

import gzip
import http.client
import io
import json
import socket

import pytest
from python_calamine import CalamineWorkbook

from service.limits import MAX_BODY_BYTES, MAX_UPLOADS
from service.machine import memory_share_mb, usable_cores
from tests.support.servers import ROOT

MODEL = (ROOT / "examples/table1.json").read_bytes()


def port_of(service):
    return int(service.url.rpartition(":")[2])


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Host": "other.example", "Origin": "http://other.example"}, 403),
        ({"Host": "other.example", "Sec-Fetch-Site": "same-origin"}, 403),
        ({"Host": "127.0.0.1.other.example"}, 403),
        ({"Host": "localhost:81", "Origin": "http://localhost:81"}, 200),
        ({"Host": "[::1]:81"}, 200),
        ({"Origin": "https://proxy.example", "Sec-Fetch-Site": "same-origin"}, 200),
    ],
)
def test_with_no_keys_only_its_own_pages_and_names_are_answered(service, headers, status):
    assert service.http.post("/solve", content=MODEL, headers=headers).status_code == status
    assert service.http.head("/healthz", headers=headers).status_code == 200


def test_an_allowed_name_is_answered_and_silent_senders_are_let_go(start_service):
    service = start_service(allowed_hosts="stock.example", body_idle_seconds=0.3)
    own = {"Host": "Stock.example", "Origin": "https://stock.example"}
    assert service.http.post("/solve", content=MODEL, headers=own).status_code == 200
    start = b"POST /demand/history HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\nDate"
    senders = [
        socket.create_connection(("127.0.0.1", port_of(service)), 30) for _ in range(MAX_UPLOADS)
    ]
    for sender in senders:
        sender.sendall(start)
    for sender in senders:
        with sender:
            assert sender.recv(12) == b"HTTP/1.1 408"
    sales = (ROOT / "examples/sales.csv").read_bytes()
    assert service.http.post("/demand/history", content=sales).status_code == 200


def test_a_refusal_reaches_a_caller_who_sends_a_large_body_first(start_service):
    service = start_service(api_keys="right")
    for key, status in (("wrong", 401), ("right", 413)):
        connection = http.client.HTTPConnection("127.0.0.1", port_of(service), timeout=30)
        headers = {"X-API-Key": key, "Connection": "close"}
        connection.request("POST", "/solve", b" " * (MAX_BODY_BYTES + 1), headers)
        assert connection.getresponse().status == status
        connection.close()


def test_gzip_is_unpacked_within_the_limit(service):
    def post(content):
        return service.http.post("/solve", content=content, headers={"Content-Encoding": "gzip"})

    packed = gzip.compress(MODEL)
    assert post(packed).json()["id"] == service.solve(json.loads(MODEL))["id"]
    assert post(iter([packed[:1], packed[1:]])).status_code == 200
    assert post(gzip.compress(b" " * MAX_BODY_BYTES + MODEL)).status_code == 413
    for broken in (packed[:-4], packed + packed, packed[:12] + b"x" * 50):
        assert post(broken).status_code == 400


def test_a_code_that_looks_like_rich_text_stays_text_in_a_workbook(service):
    item = {"key": "<r>A&B</r>", "sites": [{"history": [3, 4, 5], "on_hand": 0}]}
    plan = service.http.post("/plans?wait=30", json={"items": [item]}).json()
    content = service.http.get(f"/plans/{plan['id']}?format=xlsx").content
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
    assert sheet.to_python()[1][0] == item["key"]


def test_the_defaults_keep_within_a_containers_limits(tmp_path):
    unlimited = usable_cores(tmp_path)
    for cpu, memory, expected in [
        ("max 100000", "max", (unlimited, 512)),
        ("50000 100000", str(2**30), (1, 128)),
    ]:
        (tmp_path / "cpu.max").write_text(cpu)
        (tmp_path / "memory.max").write_text(memory)
        assert (usable_cores(tmp_path), memory_share_mb(512, 1 / 8, 1, tmp_path)) == expected
