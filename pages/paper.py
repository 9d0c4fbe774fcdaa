"""The paper's tables and figure, recomputed beside the published numbers."""

import streamlit as st

from ppa_core.ui import state
from ppa_core.ui.views import paper

with st.container(horizontal=True, vertical_alignment="center"):
    choice = state.control("table", "buttons", label_visibility="collapsed")
    paper.source()
if choice == "figure":
    paper.figure_one()
else:
    paper.paper_table(int(choice))
