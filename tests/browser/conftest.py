import os

import pytest

from . import live


@pytest.fixture(scope="module")
def chromium():
    if not live.chromium_path():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium was not found: install it, or set CHROMIUM")
    with live.browser() as browser:
        # One context, so that scripts are fetched and compiled once.
        yield browser.new_context(viewport={"width": 1366, "height": 768}, permissions=["clipboard-read"])


@pytest.fixture(scope="module")
def server(chromium):
    with live.server() as started:
        yield started
        assert "Traceback" not in started.log()


@pytest.fixture
def page(chromium):
    """It fails the test on a script error, or on a request to anywhere but loopback."""
    opened, faults = chromium.new_page(), []
    opened.on("pageerror", lambda error: faults.append(error))
    opened.on("request", lambda r: r.url.startswith(("http://127.0.0.1:", "blob:", "data:")) or faults.append(r.url))
    yield opened
    opened.close()
    assert faults == []


@pytest.fixture
def visit(page, server):
    def go(path="/"):
        page.goto(server.url + path)
        live.settle(page)
        return page

    return go
