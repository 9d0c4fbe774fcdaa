"""A slice of the parameter space to click in, and the matrix behind it."""

import streamlit as st

from ppa_core.ui.components import live
from ppa_core.ui.views import region

live("brief")
region.toolbar()
left, right = st.columns([3, 2])
with left:
    live("map")
    live("legend")
with right:
    live("beside")
    live("outcome")
region.matrix()
region.measure_more()
