"""One visitor's settings, kept in step with their widgets and their address bar."""

from dataclasses import dataclass, field
from typing import Any, Literal

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from ..models.catalogue import Recipe
from ..models.instance import Source
from ..readers.dataset import FileSource
from .settings import FILE, OPTIONS, Settings, from_query
from .text import literal
from .workspace import Pin

NO_FILE = "A link or a workspace cannot carry a file, so the generated lasso is shown. Upload it on the Data page."


@dataclass
class Visit:
    settings: Settings
    notices: list[str]  # shown until the next change
    shown: dict[str, Any] = field(default_factory=dict)  # what each widget was last given
    file: FileSource | None = None
    pins: list[Pin] = field(default_factory=list)
    moved: str | None = None  # the last parameter that a slider or its box changed
    move_id: str = ""  # of the last slider message, which the browser waits to see again
    dragging: bool = False
    memory: dict[str, Any] = field(default_factory=dict)  # what a page keeps between reruns


def visit() -> Visit:
    """The address is read only here and on Back: during a quick run of changes the browser's copy lags."""
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit(Settings(), [])
        _open_address()
    return st.session_state["visit"]


def _open_address() -> None:
    replace_settings(*from_query(st.query_params.to_dict()))


def read_history() -> None:
    """On the browser's Back or Forward, take the settings in that address."""
    # Streamlit marks the rerun that it starts for these, though not in its public interface.
    if not getattr(get_script_run_ctx(), "is_history_navigation", False):
        return
    _open_address()
    # The widgets' values may be from before an earlier Back, so they are not edits, and each is sent afresh.
    shown = visit().shown
    for key in list(shown):
        st.session_state.pop(key, None)
    shown.clear()


def replace_settings(settings: Settings, notices: list[str]) -> None:
    now = visit()
    now.settings, now.notices = settings, notices
    if now.settings["problem"] == FILE and now.file is None:
        now.settings = now.settings.changed({"problem": "lasso"})
        now.notices.append(NO_FILE)


def settings() -> Settings:
    return visit().settings


def source() -> Source:
    now = visit()
    if now.settings["problem"] == FILE and (file := now.file):
        return FileSource(file.fingerprint, now.settings["nu_ratio"], file.dataset, file.files, file.choices)
    return Recipe.of(now.settings["problem"], **now.settings)


def change(**changes: Any) -> None:
    """Apply all the changes, or none and a notice."""
    read_widgets()
    _apply(changes)


def read_widgets() -> None:
    """Take in what was edited. Unlike a widget's callback, this is not lost when a rerun is cut short."""
    now = visit()
    edits = {key: value for key, old in list(now.shown.items()) if (value := st.session_state.get(key, old)) != old}
    now.shown.update(edits)
    if edits:
        _apply({key: value for key, value in edits.items() if value is not None})


def _apply(changes: dict[str, Any]) -> None:
    now = visit()
    try:
        if changes.get("problem") == FILE and now.file is None:
            raise ValueError("there is no file yet; upload one on the Data page")
        now.settings, now.notices = now.settings.changed(changes), []
    except ValueError as error:
        now.notices = [f"Not changed: {error}."]
        st.toast(literal(now.notices[0]), icon=":material/warning:")  # the top of the page may be out of sight
    now.moved, now.dragging = next(iter(changes)) if len(changes) == 1 else None, False


def write_address() -> None:
    """Not during a drag, as each write is an entry in the browser's history."""
    now = visit()
    query = now.settings.query(complete=False)
    unchanged = from_query(st.query_params.to_dict()) == (now.settings, [])
    if not now.dragging and not unchanged:
        st.query_params.from_dict(query)


def control(key: str, kind: Literal["usual", "buttons", "toggle", "slider"] = "usual", **look: Any) -> Any:
    """The widget for one option. Returns the option's value."""
    now, option = visit(), OPTIONS[key]
    value = now.settings[key]
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    now.shown[key] = value
    look = {"label": option.label, "key": key, "help": option.help or None} | look
    if option.choices is not None:
        look |= {"options": list(option.choices), "format_func": option.choices.get}
        if kind == "buttons":
            st.segmented_control(required=True, **look)
        else:
            st.selectbox(filter_mode=None, **look)
    elif isinstance(value, bool):
        (st.toggle if kind == "toggle" else st.checkbox)(**look)
    elif kind == "slider":
        st.slider(min_value=type(value)(option.low), max_value=type(value)(option.high), **look)
    elif isinstance(value, int):
        st.number_input(step=look.pop("step", 1), **look)
    else:
        st.number_input(format="%g", step=0.1 if abs(option.default) >= 0.5 else option.default / 2 or 0.1, **look)
    return value
