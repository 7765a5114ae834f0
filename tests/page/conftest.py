"""A real Chromium, on the page of a real service."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.planner import Planner

NAMES = ("chromium", "chromium-browser", "google-chrome")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else NAMES
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        pytest.exit(
            f"The page's tests need Chromium, and found none among: {', '.join(names)}. Install "
            "it (on Debian: apt-get install chromium), or say where it is: CHROMIUM=/path/to/it",
            returncode=1,
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])


@pytest.fixture
def visit(browser):
    """Opens an address as a new user. A script error or a call to another host fails the test."""
    contexts, faults = [], []

    def open_page(address, width=1360):
        contexts.append(browser.new_context(viewport={"width": width, "height": 900}))
        page, origin = contexts[-1].new_page(), "/".join(address.split("/")[:3]) + "/"
        page.on("pageerror", faults.append)
        page.on("request", lambda call: call.url.startswith(origin) or faults.append(call.url))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.goto(address)
        return Planner(page)

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def planner(visit, service):
    return visit(service.url + "/")
