"""A link for a class: what it shows, and its QR code."""

from dataclasses import replace
from urllib.parse import urlencode, urlsplit

import segno
import streamlit as st

from ...frames.markup import tag
from ...workspace import linked_pins
from ...workspace.link import PINS, to_query
from ...workspace.settings import OPTIONS, Settings
from .. import state

_THIS_MACHINE = ("127.0.0.1", "localhost", "::1")


def query(settings: Settings) -> str:
    """With the visitor's pins."""
    pins = state.current().pins
    return urlencode(to_query(settings) | ({PINS: linked_pins.packed(pins)} if pins else {}), safe=",")


def button(label: str) -> None:
    if st.button(label, key="share", icon=":material/qr_code_2:"):
        _dialog()


@st.dialog("A link for a class", width="large")
def _dialog() -> None:
    picture, side = st.columns([3, 2])
    choices = OPTIONS["controls"].choices or {}
    chosen = side.multiselect(
        "Controls in the link",
        list(choices),
        format_func=choices.__getitem__,
        placeholder="all",
        key="link_controls",
        persist_state="session",
    )
    side.caption("With any chosen, the page shows nothing else to set: a one-slider exercise, or one to embed.")
    present = side.checkbox("Open it in the presenter's view", key="link_present", persist_state="session")
    address = f"{st.context.url or ''}?{query(replace(state.settings(), controls=','.join(chosen), present=present))}"
    side.code(address, language=None, wrap_lines=True)
    if urlsplit(address).hostname in _THIS_MACHINE:
        side.info("Other devices cannot reach this address. Serve on the network, and open this page by that address.")
    with picture:
        _code(address)


def _code(address: str) -> None:
    try:
        code = segno.make_qr(address, error="l")
    except segno.DataOverflowError:
        st.warning("This link is too long for a QR code. Delete some pins.")
    else:
        picture = code.svg_data_uri(dark="#000", light="#fff", border=4, omitsize=True)
        st.html(tag("img.ppa-qr", src=picture, alt="QR code of the link"))
