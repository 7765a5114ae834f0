import json
import re

import httpx
import pytest

from tests.support.servers import ROOT

STATIC = ROOT / "service" / "page" / "static"


@pytest.mark.parametrize(("path", "script"), [("/", "catalogue/main.js"), ("/explorer", "main.js")])
def test_the_page_and_all_that_it_loads_need_no_key(path, script, start_service):
    with httpx.Client(base_url=start_service(api_keys="secret").url, trust_env=False) as stranger:
        page = stranger.get(path)
        assert "script-src 'self';" in page.headers["Content-Security-Policy"]
        linked = re.findall(r'(?:src|href)="([^"]+)"', page.text)
        assert f"static/planner/{script}" in linked
        for path in [*linked, "static/examples.json", "static/planner/defaults.js"]:
            assert stranger.get(path).status_code == 200, path
        for path in ("static/planner/pictures/chart.js", "static/plotly/plotly.min.js"):
            assert stranger.get(path).headers["Content-Type"].startswith("text/javascript")


def test_every_example_is_offered_with_a_title(service):
    offered = service.http.get("/static/examples.json").json()
    files = {file.stem: json.loads(file.read_text()) for file in ROOT.glob("examples/*.json")}
    assert {each["name"]: each["model"] for each in offered} == files
    assert offered[0]["title"] == "The paper's Table 1: two stages of equal capacity"


@pytest.mark.parametrize(("typed", "share"), [("95", 0.95), ("0.95", 0.95), ("5%", 0.05)])
def test_a_typed_fill_rate_becomes_a_share(service, typed, share):
    reply = service.http.get("/static/share.json", params={"fill_rate": typed})
    assert reply.json() == {"share": share}


@pytest.mark.parametrize("query", ["fill_rate=5", "fill_rate=1.65", "fill_rate=nan", ""])
def test_what_is_no_fill_rate_is_refused(service, query):
    reply = service.http.get(f"/static/share.json?{query}")
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, "fill_rate")


def test_no_script_turns_text_into_markup_or_names_another_host():
    scripts = list(STATIC.rglob("*.js"))
    assert scripts
    for script in scripts:
        assert not re.search(r"HTML\b|document\.write|https?://", script.read_text()), script.name
