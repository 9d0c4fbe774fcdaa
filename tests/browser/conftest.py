import os

import pytest

from . import firefox, live
from .actions import WIRETAP, wait_until_live


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if metafunc.definition.get_closest_marker("both_browsers"):
        # None is also what an unmarked test gets, so that both share one Chromium.
        metafunc.parametrize("context", [None, "Firefox"], ids=["chromium", "firefox"], indirect=True)


@pytest.fixture(scope="module")
def context(request):
    """One context, so that scripts are fetched and compiled once; and one browser at a time."""
    name = getattr(request, "param", None) or "Chromium"
    path, launch, permissions = {
        "Chromium": (live.chromium_path(), live.browser, ["clipboard-read"]),
        "Firefox": (firefox.path(), firefox.browser, None),
    }[name]
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            f"{name} was not found: install it, or set {name.upper()}"
        )
    with launch() as browser:
        yield browser.new_context(viewport={"width": 1366, "height": 768}, permissions=permissions)


@pytest.fixture(scope="module")
def server():
    with live.server() as started:
        yield started
        assert "Traceback" not in started.log(), started.log()


@pytest.fixture
def page(context):
    """It fails the test on a script error, or on a request to anywhere but loopback."""
    opened, faults = context.new_page(), []
    opened.on("pageerror", lambda error: faults.append(error))
    opened.on("request", lambda r: r.url.startswith(("http://127.0.0.1:", "blob:", "data:")) or faults.append(r.url))
    opened.add_init_script(WIRETAP)
    yield opened
    opened.close()
    assert faults == []


@pytest.fixture
def visit(page, server):
    def go(path="/"):
        page.goto(server.url + path)
        wait_until_live(page)
        live.settle(page)
        return page

    return go
