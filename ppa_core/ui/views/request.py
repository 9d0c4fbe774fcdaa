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

    def toggle(self, running: bool) -> None:
        self.running, self.cancelled, self.finished = running, not running, False


def request(key: str, label: str, inputs: Hashable) -> Request:
    """Draws the one button that starts or cancels the work."""
    memory = state.memory()
    if key not in memory or memory[key].inputs != inputs:
        memory[key] = Request(inputs)
    wanted: Request = memory[key]
    label, icon = ("Cancel", "stop") if wanted.running else (label, "play_arrow")
    st.button(
        label, key=key, type="primary", icon=f":material/{icon}:", on_click=wanted.toggle, args=(not wanted.running,)
    )
    if wanted.cancelled:
        st.caption("Cancelled. Start it again to go on.", width="content")
    return wanted
