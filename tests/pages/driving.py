"""Drive the dashboard without a browser."""

import json
from pathlib import Path

from streamlit.testing.v1 import AppTest

ROOT = Path(__file__).parents[2]
SMALL = {"rows": 60, "features": 150, "nonzeros": 6}


def open_page(page="explore", **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update({key: str(value) for key, value in (SMALL | query).items()})
    return checked((app if page == "explore" else app.switch_page(f"pages/{page}.py")).run())


def checked(app):
    assert not app.exception, "\n".join([app.exception[0].message, *app.exception[0].stack_trace])
    return app


def click(app, key):
    return checked(app.button(key).click().run())


def enter(app, key, value):
    return checked(app.get_by_key(key).set_value(value).run())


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
