"""A real Chromium, on the page of a real service."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.planner import Planner

NAMES = ("chromium", "chromium-browser", "google-chrome")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """One profile for all tests, for its cache. Each plan has edits of its own."""
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else NAMES
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        pytest.exit(
            f"The page's tests need Chromium, and found none among: {', '.join(names)}. Install "
            "it (on Debian: apt-get install chromium), or say where it is: CHROMIUM=/path/to/it",
            returncode=1,
        )
    with sync_playwright() as playwright:
        profile = tmp_path_factory.mktemp("chromium")
        yield playwright.chromium.launch_persistent_context(
            profile, executable_path=program, args=["--disable-gpu"]
        )


@pytest.fixture
def visit(browser):
    """Opens an address in a new tab. A script error or a call to another host fails the test."""
    pages, faults = [], []

    def open_page(address, width=1360):
        page, origin = browser.new_page(), "/".join(address.split("/")[:3]) + "/"
        pages.append(page)
        page.set_viewport_size({"width": width, "height": 900})
        page.on("pageerror", faults.append)
        page.on("request", lambda call: call.url.startswith(origin) or faults.append(call.url))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.goto(address)
        return Planner(page)

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


@pytest.fixture
def planner(visit, service):
    return visit(service.url + "/explorer")
