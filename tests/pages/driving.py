"""Drive the dashboard without a browser."""

import json
from pathlib import Path

from ppa_core.ui.settings import OPTIONS
from streamlit.testing.v1 import AppTest

ROOT = Path(__file__).parents[2]
SMALL = {"rows": 60, "features": 150, "nonzeros": 6}


PANELS = ("Problem", "Stopping", "ADMM and R-PPA", "Pins")


def open_page(page="explore", **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update({key: str(value) for key, value in (SMALL | query).items()})
    with_panels_open(app)
    return checked((app if page == "explore" else app.switch_page(f"pages/{page}.py")).run())


def checked(app):
    assert not app.exception, "\n".join([app.exception[0].message, *app.exception[0].stack_trace])
    return app


def click(app, key):
    app.button(key).click()
    return checked(with_panels_open(app).run())


def with_panels_open(app):
    """AppTest forgets an expander's state after each run."""
    for name in PANELS:
        app.session_state[f"panel {name}"] = True
    return app


def enter(app, key, value):
    if key in OPTIONS and key not in app.session_state["visit"].shown.keys() & app.session_state.keys():
        with_panels_open(app).run()
    app.get_by_key(key).set_value(value)
    return checked(with_panels_open(app).run())


def settings(app):
    return app.session_state["visit"].settings


def words(app):
    """The page's text, without Markdown's escapes."""
    parts = [
        element.value
        for kind in ("markdown", "caption", "success", "error", "warning", "info")
        for element in app.get(kind)
    ]
    tables = [element.proto.body for element in app.get("html") if 'ppa-table"' in element.proto.body]
    return "\n".join(parts + tables).replace("\\", "").replace("\u2060", "")


def figures(app, key):
    (part,) = (element for element in app.get("bidi_component") if element.proto.id.endswith(f"-{key}"))
    return json.loads(part.proto.json)["figures"]


def traces(app, key, panel=0):
    return {
        trace["meta"]["label"]: trace for trace in figures(app, key)[panel]["data"] if "label" in trace.get("meta", {})
    }
