"""Navigation and the shared sidebar, around whichever page is open."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from time import sleep

import streamlit as st
from threadpoolctl import threadpool_limits

from . import components, state
from .jobs import running_job
from .queues import Lane
from .sidebar import sidebar
from .text import literal, sentence

PAGES = ("explore", "region", "tune", "learn", "paper", "data")
_PAINT_SECONDS = 0.2
_lane = Lane(lease=0.3)
_in_shell = ContextVar("in_shell", default=False)


def run(root: Path) -> None:
    """`root` is the folder that holds `pages/`."""
    _limit_threads()
    with _lane.entered():
        slid = _run(root)
    # Writing the address makes the browser redraw the whole app, so it waits until the curves are painted.
    # A next move in that time supersedes this rerun, which also keeps the browser's history short.
    if slid and not state.visit().dragging:
        sleep(_PAINT_SECONDS)
    state.write_address()


def _run(root: Path) -> bool:
    """Returns whether a slider caused this rerun."""
    st.set_page_config("P-PPA Explorer", components.WEB / "icon.svg", "wide", 330)
    pages = [st.Page(root / "pages" / f"{name}.py", title=name.title(), default=name == "explore") for name in PAGES]
    current = st.navigation(pages, position="top")
    components.style()
    state.read_history()
    state.read_widgets()
    slid = components.read_sliders()
    sidebar(with_problem=current.title in ("Explore", "Region", "Tune"))
    with st.container():
        for notice in state.visit().notices:
            st.warning(literal(notice), icon=":material/warning:")
    token = _in_shell.set(True)
    try:
        with running_job(when_slow=state.write_address):
            current.run()
    finally:
        _in_shell.reset(token)
    return slid


@contextmanager
def page(script: str) -> Iterator[None]:
    """Wrap a page's script. A cold server runs a page that is linked to without app.py, so this starts the shell."""
    if not _in_shell.get():
        run(Path(script).resolve().parents[1])
        st.stop()
    try:
        yield
    except ValueError as error:
        st.error(f"This cannot be computed: {sentence(error)}", icon=":material/error:")
    except MemoryError:
        st.error("The server has too little memory for this. Choose a smaller problem.", icon=":material/error:")


def link(name: str, label: str, **settings: object) -> None:
    """A button that opens another page, with these settings changed."""
    if st.button(label, key=f"to_{name}", icon=":material/arrow_forward:", on_click=state.change, kwargs=settings):
        st.switch_page(f"pages/{name}.py", query_params=state.settings().query(complete=False))


@cache
def _limit_threads() -> None:
    """Visitors already run in threads of their own, and BLAS threads on top of those fight for the cores."""
    threadpool_limits(1)
