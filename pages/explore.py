"""Move the parameters; see the verdict, then P-PPA converge beside ADMM."""

import streamlit as st

from ppa_core.ui.components import live
from ppa_core.ui.views import explore, pins

opening = st.container(key="opening")
live("verdict")  # first, as it needs no run
with opening:
    live("intro")
explore.toolbar()
live("curves")
live("headline")
live("advice")
with st.container():
    explore.self_tuning()
pins.manager()
left, right = st.columns(2)
with left:
    live("table")
    explore.downloads()
with right:
    explore.solution()
