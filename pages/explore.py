"""Move the parameters; see the verdict, then P-PPA converge beside ADMM."""

import streamlit as st

from ppa_core.ui.components import live
from ppa_core.ui.views import explore, pins

live("verdict")
explore.toolbar()
live("curves")
live("headline")
pins.manager()
left, right = st.columns(2)
with left:
    live("table")
    explore.downloads()
with right:
    explore.solution()
