"""The Learn page: one section's text, with places for its live parts."""

import streamlit as st

from ...frames.lesson_text import SECTIONS
from ..components import live


def show(name: str) -> None:
    section = SECTIONS[name]
    st.markdown(f"**{section.title}.** {section.text}")
    st.latex(section.formula)
    st.caption(section.symbols, text_alignment="center")
    live("experiments")
    columns = {
        "iteration": [["caption"], ["iteration", "figure"]],
        "corner": [["corner", "figure", "caption"], ["scale", "twin", "twin_caption"]],
    }.get(name, [["figure", "caption"]])
    for column, parts in zip(st.columns(len(columns)), columns, strict=True):
        with column:
            for part in parts:
                live(part)
