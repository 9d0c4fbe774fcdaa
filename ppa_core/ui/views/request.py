"""Long work that starts on a click and can be cancelled."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from .. import state


@dataclass
class Request:
    """It stays `running` across reruns, until it is finished or cancelled or its inputs change."""

    inputs: Hashable
    running: bool = False
    finished: bool = False
    cancelled: bool = False
    result: Any = None

    def finish(self) -> None:
        self.running, self.finished = False, True
        st.rerun()  # to turn Cancel back into the button that starts it


def _toggle(key: str, running: bool) -> None:
    """By key, as Streamlit keeps a callback, and a request may hold a visitor's data."""
    if wanted := state.memory().get(key):
        wanted.running, wanted.cancelled, wanted.finished = running, not running, False


def request(key: str, label: str, inputs: Hashable) -> Request:
    """Draws the one button that starts or cancels the work."""
    memory = state.memory()
    if key not in memory or memory[key].inputs != inputs:
        memory[key] = Request(inputs)
    wanted: Request = memory[key]
    label, icon = ("Cancel", "stop") if wanted.running else (label, "play_arrow")
    st.button(
        label, key=key, type="primary", icon=f":material/{icon}:", on_click=_toggle, args=(key, not wanted.running)
    )
    if wanted.cancelled:
        st.caption("Cancelled. Start it again to go on.", width="content")
    return wanted
