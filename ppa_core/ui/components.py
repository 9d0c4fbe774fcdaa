"""The three parts that run in the browser: sliders that report while dragged, charts that update in place, a link."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit.components.v2 import component

from ..parameters import SYMBOLS
from ..plots import Figure
from ..plots.figure import INK
from . import state
from .settings import FILE, OPTIONS

WEB = Path(__file__).with_name("web")


@cache
def _text(*names: str) -> str:
    return "\n".join((WEB / name).read_text(encoding="utf-8") for name in names)


def _mount(name: str, *scripts: str) -> Callable[..., Any]:
    """Registered on each use: the registry belongs to the runtime, which a test replaces."""
    return component(f"ppa_{name}", js=_text(*scripts, f"{name}.js"), isolate_styles=False)


def style() -> None:
    st.html(f"<style>{_text('page.css', 'parts.css')}</style>")


def sliders(rows: list[dict[str, Any]]) -> None:
    _mount("sliders")(key="sliders", data={"sliders": rows, "ack": state.visit().move_id}, on_move_change=_nothing)


def read_sliders() -> bool:
    """Apply a slider's move, if this rerun brings one."""
    now, move = state.visit(), _message("sliders", "move")
    if not isinstance(move, dict) or move.get("id") == now.move_id or move.get("name") not in list(SYMBOLS):
        return False
    state.change(**{move["name"]: move.get("value")})
    now.move_id, now.dragging = str(move.get("id")), bool(move.get("dragging"))
    return True


def charts(
    key: str, figures: Sequence[Figure], label: str, height: int = 320, scene: str | None = None, minor: bool = False
) -> None:
    """Side by side where there is room, under one legend.

    While `scene` stays the same, zoom survives an update and the axes hold still as long as the curves fit.
    A click on a cell of a map moves the sliders. `minor` charts are redrawn only once the moves pause.
    """
    data = {"figures": [vars(figure) for figure in figures], "label": label, "height": height, "scene": scene}
    data |= {"library": _plotly_address(), "ink": INK, "minor": minor, "ack": state.visit().move_id}

    def picked() -> None:
        if isinstance(values := _message(key, "pick"), dict) and values.keys() <= set(OPTIONS):
            state.change(**values)

    _mount("charts", "legend.js", "player.js")(key=key, data=data, on_pick_change=picked)


def copy_link() -> None:
    settings = state.settings()
    data = {"query": urlencode(settings.query(complete=True)), "hasFile": settings["problem"] == FILE}
    _mount("link")(key="link", data=data)


def _message(key: str, event: str) -> object:
    return (st.session_state.get(key) or {}).get(event)


def _nothing() -> None:
    """A component may send only the events that have a callback."""


def _plotly_address() -> str:
    """Plotly's own copy of its script, served by this server as if it were a component's file."""
    served = declare_component("plotly", path=Path(plotly.__file__).with_name("package_data"))
    return f"component/{served.name}/plotly.min.js"
