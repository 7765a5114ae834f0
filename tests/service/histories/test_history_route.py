import http.client
from urllib.parse import urlsplit

from basestock.limits import MAX_FILE_BYTES
from service.histories.schemas import Histories
from tests.support.replies import faults
from tests.support.servers import ROOT

SALES = (ROOT / "examples/sales.csv").read_bytes()
PATH = "/demand/history"


def test_a_body_and_a_form_give_the_described_reply(service):
    reply = service.http.post(PATH, content=SALES).json()
    assert Histories.model_validate(reply).model_dump(mode="json") == reply
    named_as_excel = {"file": ("sales.xls", SALES.replace(b",", b"\t"), "application/vnd.ms-excel")}
    assert service.http.post(PATH, files=named_as_excel).json()["items"] == reply["items"]
    hinge = reply["items"][0]
    sold = sum(int(line.split(b",")[-1]) for line in SALES.splitlines() if b",00417," in line)
    assert (hinge["key"], sum(hinge["history"]), len(hinge["history"])) == ("00417", sold, 26)
    model = {"stages": [{"holding_cost": 1}], "backorder_cost": 9, "horizon": {"type": "average"}}
    assert service.solve(model | {"demand": hinge["demand"]})["base_stock"][0] > sold / 26


def test_a_parameter_settles_a_doubt(service):
    text = b"item;date;qty\nA;2024-01-15;1.234\n"
    assert "decimal=comma" in faults(service.http.post(PATH, content=text))["decimal"]
    reply = service.http.post(f"{PATH}?decimal=Comma", content=text)
    assert reply.json()["items"][0]["history"] == [1234]


def test_no_parameter_is_passed_over(service):
    assert "'bucket'" in faults(service.http.post(f"{PATH}?buckets=day", content=SALES))["buckets"]
    in_form = service.http.post(PATH, files={"file": SALES}, data={"bucket": "day"})
    assert "query string" in faults(in_form)["file"]
    broken = service.http.post(PATH, content=SALES, headers={"Content-Type": "multipart/form-data"})
    assert "file" in faults(broken)


def test_a_file_past_the_limit_is_refused_unread(service):
    connection = http.client.HTTPConnection(urlsplit(service.url).netloc, timeout=30)
    connection.request("POST", PATH, headers={"Content-Length": str(MAX_FILE_BYTES + 1)})
    assert connection.getresponse().status == 413
    connection.close()
